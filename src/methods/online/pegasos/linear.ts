import type { Steps } from "../../../../bindings/job";
import { rounded } from "../../../data/describe";
import { DesignMatrix } from "../../../optimize/design-matrix";
import { LossTerms } from "../../../optimize/loss";
import { PegasosSteps } from "../../../optimize/pegasos-steps";
import { Vector } from "../../../optimize/vector";
import { type LinearSettings, type PerFeature, lossOf } from "../../linear/options";
import { inUsedColumns, listsByMachine } from "../../linear/per-feature";
import { type Knowledge, type Lesson, type Plan, defineLearning, mapTables } from "../learner/learning";
import { refuseListsByClass } from "../learner/refusals";
import { picked } from "../learner/rows";
import { contests, twoClassMachines } from "../machines";
import { Tail, tailMean } from "../tail";

const TAIL_SHARES = { tail: 0.2, all: 1, none: 1 };

type Settings = LinearSettings & {
  readonly signs: PerFeature | undefined;
  readonly batchSize: number;
  readonly average: keyof typeof TAIL_SHARES;
};

function planOf(settings: Settings): Plan {
  const [weights, one] = [["machine", "feature"], ["machine"]] as const;
  return {
    scheme: "multiclass" in settings ? settings.multiclass : "ovr",
    // Over all rows so far: their number, and the sum of weight·‖x‖².
    numbers: { rows: 0, squaredSizes: 0 },
    tables: {
      ...{ weights, older: weights, recent: weights },
      ...{ steps: one, olderStarts: one, recentStarts: one, populations: one, squaredRadii: one },
    },
  };
}

/** Each machine's examples, and their targets. */
function* problemsOf({ data }: Lesson, scheme: Plan["scheme"]): Generator<[Int32Array, Float64Array]> {
  const { classes, rows, targets } = data;
  if (classes.length === 0) yield [rows, targets];
  for (const { positive, negative } of contests(scheme, classes.length)) {
    const own = negative === undefined ? rows : rows.filter((i) => targets[i] === positive || targets[i] === negative);
    yield [own, picked(targets, own).map((target) => (target === positive ? 1 : -1))];
  }
}

/** Takes the solver's steps through the batch, on the objective of all the rows so far. */
function* learn(lesson: Lesson, settings: Settings): Steps<Knowledge> {
  const { engine, data, knowledge } = lesson;
  const plan = planOf(settings);
  const tables = mapTables(plan, (name) => knowledge.tables[name].slice());
  const all = yield* DesignMatrix.of(engine, engine.memory, data, settings.bias !== false);
  const allNorms = (yield* all.squaredNorms(engine.memory)).toArray();
  const list = listsByMachine("signs", settings.signs, data, settings)(0);
  const signs = Vector.of(engine, engine.memory, list ? inUsedColumns(list, data, all.dimension, 0) : 0);

  function* teach(machine: number, examples: Int32Array, targets: Float64Array): Steps {
    const scope = engine.scope();
    const x = new DesignMatrix(engine, scope, all.storage, examples, all.hasBias);
    const own = [tables.weights, tables.older, tables.recent].map((table) =>
      table.subarray(machine * x.dimension, (machine + 1) * x.dimension),
    );
    const [direction, older, recent] = own.map((values) => Vector.of(engine, scope, values));
    const share = TAIL_SHARES[settings.average];
    const tail = new Tail(share, older, recent, tables.olderStarts[machine], tables.recentStarts[machine]);
    // The batch's rows stand for all rows so far.
    const multiple = (tables.populations[machine] += x.examples) / x.examples;
    const weights = picked(data.weights, examples);
    const terms = new LossTerms(engine, scope, lossOf(settings), targets, weights, settings.C * multiple);
    tables.squaredRadii[machine] += (yield* terms.total(terms.costs.zeros(scope))) / multiple;

    const pegasos = new PegasosSteps(engine, scope, x, terms, {
      norms: scope.f64(picked(allNorms, examples)),
      signs,
      hasSigns: list !== undefined,
      batchSize: settings.batchSize,
      squaredRadius: tables.squaredRadii[machine],
      direction,
      sum: recent,
      steps: tables.steps[machine],
    });
    for (let place = 0, end; place < x.examples; place = end) {
      end = Math.min(x.examples, place + pegasos.batchSize * tail.room(pegasos.steps));
      yield* pegasos.take(place, end);
      pegasos.settle();
      tail.review(pegasos.steps);
    }
    // Rounding may leave a sum on the wrong side of 0.
    if (list) for (const sum of [older, recent]) sum.keepSigns(sum, signs);

    [direction, older, recent].forEach((vector, i) => own[i].set(vector.view));
    tables.steps[machine] = pegasos.steps;
    [tables.olderStarts[machine], tables.recentStarts[machine]] = [tail.olderStart, tail.recentStart];
    scope.release();
  }

  let machine = 0;
  for (const [examples, targets] of problemsOf(lesson, plan.scheme)) {
    if (examples.length > 0) yield* teach(machine, examples, targets);
    machine++;
  }
  const { rows, squaredSizes } = knowledge.numbers;
  const added = allNorms.reduce((total, norm, example) => total + data.weights[example] * norm, 0);
  return { numbers: { rows: rows + all.examples, squaredSizes: squaredSizes + added }, tables };
}

/** On rows that come once, a step is about C times a row's pull. A squared loss's pull has no bound, so it can run away. */
function overshootWarnings({ numbers }: Knowledge, settings: Settings): string[] {
  const mostC = numbers.rows / numbers.squaredSizes;
  if (lossOf(settings).cap < Infinity || settings.C <= mostC) return [];
  return [
    `With loss "${settings.loss}", steps overshoot on rows this long, so the model may be poor. ` +
      `Lower C to under ${rounded(mostC)}, or use a loss that is not squared.`,
  ];
}

/** Pegasos of `linear` and `linear-svr`, as a learner. */
export const linearPegasosLearning = defineLearning<Settings>({
  ignores: ["tolerance", "maxIterations"],
  refuses: refuseListsByClass,
  plan: planOf,
  learn,
  conclude(knowledge, settings, classes) {
    const { tables } = knowledge;
    const { steps, olderStarts } = tables;
    const dimension = tables.weights.length / steps.length;
    const machines = Array.from(steps, (taken, machine) => {
      const own = (table: Float64Array): Float64Array => table.subarray(machine * dimension, (machine + 1) * dimension);
      if (settings.average === "none") return own(tables.weights);
      return tailMean(own(tables.older), own(tables.recent), taken - olderStarts[machine]);
    });
    const warnings = overshootWarnings(knowledge, settings);
    const iterations = Math.round(steps.reduce((total, taken) => total + taken, 0));
    return { machines: twoClassMachines(machines, planOf(settings).scheme, classes), iterations, warnings };
  },
});
