import { describe } from "../../data/describe";
import { isRecord } from "../../models/file/guards";
import type { Json } from "../../models/model";
import { type Method, type Solver, optionsOf } from "../definition";
import { DEFAULT_METHOD, METHOD_LIST, allOptions } from "../registry";
import { type Option, type OptionTable, accepts, alternatives, invalidOption, refusedEntry } from "./option";
import { suggestion } from "./suggest";

export type Values = Readonly<Record<string, Json | undefined>>;

/** A solver that can do what was asked, and the options that it would get. */
export interface Candidate {
  readonly name: string;
  readonly solver: Solver;
  readonly options: Values;
}

export interface Request {
  readonly methodName: string;
  readonly method: Method;
  /** Never empty. The data decides between them. */
  readonly candidates: readonly Candidate[];
}

const RUNTIME_FIELDS = ["signal", "onProgress", "threads"];

function quoted(words: readonly Json[], conjunction?: string): string {
  return alternatives(
    words.map((word) => JSON.stringify(word)),
    conjunction,
  );
}

export function findMethod(name: unknown): Method {
  const method = METHOD_LIST.get(name as string);
  if (method) return method;
  const names = [...METHOD_LIST.keys()];
  throw invalidOption(
    `There is no method ${describe(name)}.${suggestion(name, names)} The methods are ${quoted(names, "and")}.`,
  );
}

/** The solvers that "auto" may take. One that streams is for data in batches, unless the method has no other. */
function automaticSolvers({ solvers }: Method, inBatches: boolean): string[] {
  const names = Object.keys(solvers);
  const suited = names.filter((name) => inBatches || !solvers[name].streaming);
  return suited.length > 0 ? suited : names;
}

/** Checks options before any data is read. Everything past here sees checked options only. */
export function checkOptions(raw: unknown, { inBatches = false } = {}): Request {
  if (!isRecord(raw)) {
    throw invalidOption(
      `The options must be an object such as { method: "svc", C: 10 }, but they are ${describe(raw)}.`,
    );
  }
  const {
    method: methodName = DEFAULT_METHOD,
    solver: solverName = "auto",
    ...rest
  } = raw as { method?: string; solver?: unknown };
  const given = new Map(Object.entries(rest).filter(([, value]) => value !== undefined));
  const method = findMethod(methodName);
  const solverNames = Object.keys(method.solvers);
  const wanted =
    solverName === "auto" ? automaticSolvers(method, inBatches) : solverNames.filter((name) => name === solverName);
  if (wanted.length === 0) {
    throw invalidOption(
      `Method "${methodName}" has no solver ${describe(solverName)}.${suggestion(solverName, solverNames)} Use ${quoted([...solverNames, "auto"])}.`,
    );
  }
  for (const name of given.keys()) checkKnown(name, methodName, method);

  const attempts = new Map(solverNames.map((name) => [name, attempt(method, name, given)]));
  const candidates = wanted
    .map((name) => attempts.get(name))
    .filter((result) => result !== undefined && "solver" in result);
  if (candidates.length > 0) return { methodName, method, candidates };
  // The solver that came furthest has the most telling complaint.
  const refusals = wanted.map((name) => attempts.get(name) as Refusal).sort((a, b) => b.stage - a.stage);
  const able = solverNames.filter((name) => "solver" in (attempts.get(name) as Candidate | Refusal));
  throw invalidOption(refusals[0].message + (able.length ? ` Solver ${quoted(able)} takes these options.` : ""));
}

function checkKnown(name: string, methodName: string, method: Method): void {
  const namesOf = (of: Method): string[] =>
    Object.values(of.solvers).flatMap((solver) => Object.keys(optionsOf(of, solver)));
  const known = [...new Set(namesOf(method))];
  if (known.includes(name)) return;
  if (RUNTIME_FIELDS.includes(name))
    throw invalidOption(
      `"${name}" is not an option of the fit. Pass it in the last argument: train(data, options, { ${name} }).`,
    );
  const listing = `Method "${methodName}" takes ${alternatives(known, "and")}.`;
  if (!allOptions().has(name))
    throw invalidOption(
      `There is no option ${describe(name)}.${suggestion(name, ["method", "solver", ...known]) || ` ${listing}`}`,
    );
  const takers = [...METHOD_LIST].filter(([, other]) => namesOf(other).includes(name)).map(([otherName]) => otherName);
  throw invalidOption(`Option "${name}" would be ignored: it belongs to method ${quoted(takers)}. ${listing}`);
}

interface Refusal {
  readonly stage: number;
  readonly message: string;
}

function attempt(method: Method, name: string, given: ReadonlyMap<string, unknown>): Candidate | Refusal {
  const solver = method.solvers[name];
  const table = optionsOf(method, solver);
  const ignored = [...given.keys()].find((key) => !Object.hasOwn(table, key));
  if (ignored !== undefined) return { stage: 0, message: `Solver "${name}" would ignore the option "${ignored}".` };

  const options = valuesOf(table, given);
  if (typeof options === "string") return { stage: 2, message: options };
  for (const key of given.keys()) {
    const { onlyWith } = table[key];
    if (!onlyWith || applies(table[key], options)) continue;
    const message = `Option "${key}" would be ignored with ${onlyWith.option} ${describe(options[onlyWith.option])}. Leave it out, or set ${onlyWith.option} to ${quoted(onlyWith.values)}.`;
    return { stage: 3, message };
  }
  const reason = solver.refuses?.(options);
  return reason ? { stage: 1, message: `Solver "${name}" ${reason}.` } : { name, solver, options };
}

/** The given values with the table's defaults; or what is wrong with one of them. */
export function valuesOf(table: OptionTable, given: ReadonlyMap<string, unknown>): Values | string {
  const options: Record<string, Json | undefined> = {};
  for (const [key, spec] of Object.entries(table)) {
    const value = given.has(key) ? plainValue(given.get(key)) : spec.default;
    if (given.has(key) && !accepts(spec, value)) return wrongValue(key, spec, value);
    // A copy, so that the caller's later changes reach neither the fit nor the model.
    options[key] = structuredClone(value) as Json | undefined;
  }
  return options;
}

function plainValue(value: unknown): unknown {
  return ArrayBuffer.isView(value) && "length" in value ? Array.from(value as Float64Array) : value;
}

function describeEntry(entry: unknown): string {
  return isRecord(entry) ? `an object with the keys ${describe(Object.keys(entry))}` : describe(entry);
}

function wrongValue(name: string, spec: Option, value: unknown): string {
  const at = refusedEntry(spec, value);
  if (at !== undefined)
    return `Option "${name}" must be ${spec.expects}, but ${name}[${at}] does not fit: it is ${describeEntry((value as unknown[])[at])}.`;
  const words = spec.choices?.filter((choice) => typeof choice === "string") ?? [];
  return `Option "${name}" must be ${spec.expects}, but it is ${describe(value)}.${suggestion(value, words)}`;
}

function applies({ onlyWith }: Option, options: Values): boolean {
  return !onlyWith || onlyWith.values.some((value) => value === options[onlyWith.option]);
}

/** The options that had an effect, as a model keeps them. */
export function effectiveOptions(table: OptionTable, options: Values): Record<string, Json> {
  const kept = Object.entries(options).filter(([name, value]) => value !== undefined && applies(table[name], options));
  return Object.fromEntries(kept) as Record<string, Json>;
}
