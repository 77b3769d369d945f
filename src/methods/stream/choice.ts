import type { Solver } from "../definition";
import { alternatives, invalidOption } from "../options/option";
import { type Candidate, type Request, type Values, checkOptions } from "../options/resolve";
import { METHOD_LIST } from "../registry";

/** The option, if any, that calls for a look at all rows before the first is learnt from. */
function needsAllRows({ probability, classWeights }: Values): string | undefined {
  if (classWeights === "balanced") return 'classWeights "balanced"';
  return probability ? "probability" : undefined;
}

/** Whether the options call for a solver that is made for streams, and for nothing that a stream cannot give. */
export function asksToStream(given: object): boolean {
  return checkOptions(given).candidates.every(({ solver, options }) => solver.streaming && !needsAllRows(options));
}

/** Whether the options call for a solver that keeps only sums over the rows, and so loses nothing by batches. */
export function keepsOnlySums(given: object): boolean {
  return checkOptions(given).candidates.every(({ solver: { learning }, options }) => {
    if (!learning?.retire || learning.refuses?.(options) || needsAllRows(options)) return false;
    return !["maxSeconds", ...learning.ignores].some((name) => name in given);
  });
}

function cannotStream({ methodName, method, candidates }: Request): Error {
  const takesBatches = (solver: Solver): boolean => Boolean(solver.streaming ?? solver.learning);
  const offers = [...METHOD_LIST].flatMap(([name, { solvers }]) => {
    const able = Object.keys(solvers).filter((solver) => takesBatches(solvers[solver]));
    return able.length ? [`"${name}" (${able.join(", ")})`] : [];
  });
  const who = Object.values(method.solvers).some(takesBatches)
    ? `Solver "${candidates[0].name}", which these options call for,`
    : `Method "${methodName}"`;
  return invalidOption(
    `${who} needs all rows at once. Give them as one { x, y }, or use a method and solver that take batches: ${alternatives(offers)}.`,
  );
}

/** The solver for data in batches: one that streams, or else one that can learn batch by batch. */
export function chooseForBatches(request: Request): Candidate {
  const { candidates } = request;
  const chosen = candidates.find(({ solver }) => solver.streaming) ?? candidates.find(({ solver }) => solver.learning);
  if (!chosen) throw cannotStream(request);
  const needy = needsAllRows(chosen.options);
  if (needy) throw invalidOption(`Option ${needy} needs all rows at once. Leave it out, or give them as one { x, y }.`);
  return chosen;
}
