import { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { counted, describe } from "../../../data/describe";
import { invalidData } from "../../../data/matrix";
import { DesignMatrix } from "../../../optimize/design-matrix";
import { type Knowledge, type Lesson, defineLearning } from "../../online/learner/learning";
import type { ProximalSettings } from "./options";
import { type Statistics, planesOf, statisticsOf } from "./statistics";

const LOST_DIGITS =
  "Rounding has cancelled most digits of the rows' sums, so the model may be far from the optimum. " +
  "Centre and scale the features, leave out any that repeat others, or lower C.";

/** The knowledge with the lesson's statistics added, or with a sign of −1 taken away. */
function* combined({ engine, data, knowledge }: Lesson, { bias }: ProximalSettings, sign: number): Steps<Knowledge> {
  const x = yield* DesignMatrix.of(engine, engine.memory, data, bias);
  const tables = yield* statisticsOf(engine, x, data);
  for (const [name, table] of Object.entries(tables)) {
    const before = knowledge.tables[name];
    for (let i = 0; i < table.length; i++) table[i] = before[i] + sign * table[i];
  }
  return { numbers: knowledge.numbers, tables };
}

export const proximalLearning = defineLearning<ProximalSettings>({
  ignores: ["tolerance", "leaveOneOut"],
  refuses({ kernel, multiclass, refine, balanceSides }) {
    const needs = kernel !== "linear" ? "a kernel" : refine ? "refine" : balanceSides ? "balanceSides" : undefined;
    if (needs) return `keeps only sums over its rows, which are not enough for ${needs}. Train on all rows at once`;
    return multiclass === "ovo" ? 'keeps one matrix for all classes, so it needs multiclass "ovr"' : undefined;
  },
  plan: () => ({
    scheme: "ovr",
    numbers: {},
    tables: {
      products: ["feature", "feature"],
      sums: ["feature", "machine"],
      totals: ["machine"],
      counts: ["machine"],
    },
    mostFeatures: 8192,
  }),
  learn: (lesson, settings) => combined(lesson, settings, 1),
  *retire(lesson, settings) {
    const knowledge = yield* combined(lesson, settings, -1);
    const { counts } = knowledge.tables;
    const place = counts.findIndex((count) => count < 0);
    if (place < 0) return { knowledge, rowsByClass: counts };
    const held = lesson.knowledge.tables.counts[place];
    throw invalidData(
      `${lesson.data.name} would retire ${counted(held - counts[place], "row")} of class ${describe(lesson.data.classes[place])}, ` +
        `but the learner has ${held}. Retire only rows that it was given, and each once.`,
    );
  },
  conclude({ tables }, { C }) {
    const engine = new Engine();
    const { machines, objective, isReliable } = engine.finish(planesOf(engine, tables as Statistics, C));
    if (!Number.isFinite(objective)) throw invalidData("The model overflowed. Scale the features down, or lower C.");
    const outcome = isReliable ? { objective } : { converged: false, warnings: [LOST_DIGITS] };
    return { machines, iterations: machines.length, ...outcome };
  },
});
