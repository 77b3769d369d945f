import { type Steps, together } from "../../../../bindings/job";
import { kernelErrors } from "../../../kernel/rounding";
import type { Task } from "../../../models/task";
import { type TreeLeaves, type TreeParts, machineStarts } from "../../../models/tree-parts";
import type { Certificate, FitContext, TrainingSet } from "../../definition";
import { warnOfUselessKernel } from "../../kernel/diagnostics";
import { type SolvedDual, solveDuals } from "../../kernel/dual/fit-duals";
import { kernelParts } from "../../kernel/expansion";
import { type Attempt, withKernel } from "../../kernel/kernel-fit";
import { buildGram } from "../../kernel/setup";
import { smoWith } from "../../kernel/smo/solver";
import { svcDuals } from "../../kernel/svc";
import { subsetOf } from "../subset";
import { type Tree, cutTree } from "./grow";
import type { LeafOptions } from "./options";

/** It is fixed, so that results do not depend on the number of threads. */
const LEAVES_AT_ONCE = 8;

export interface TreeFit {
  readonly task: Task;
  readonly parts: TreeParts;
  readonly certificates: readonly Certificate[];
}

/** An `svc` on a leaf's rows, with a Gram matrix of its own, so that leaves need not take turns with one cache. */
function* fitLeaf(context: FitContext, attempt: Attempt, options: LeafOptions): Steps<SolvedDual[]> {
  if (context.data.classes.length === 1 || attempt.isTooRough) return [];
  const scope = context.engine.scope();
  const { kernelFunction: kernel, layout, wide } = attempt.gram.space;
  const gram = yield* buildGram(context, scope, { kernel, layout, cacheMB: options.cacheMB }, wide ? "f64" : "f32");
  const errors = scope.f64(kernelErrors(gram.space, gram.points));
  const judge = (scoreError: number): boolean => attempt.judge(scoreError);
  const machines = yield* solveDuals(context, { gram, errors, judge }, svcDuals(context, options), smoWith(options));
  scope.release();
  return machines;
}

function runningTotals(counts: readonly number[]): Int32Array {
  const totals = new Int32Array(counts.length + 1);
  counts.forEach((count, i) => (totals[i + 1] = totals[i] + count));
  return totals;
}

function countSupportVectors({ rows }: TrainingSet, machines: readonly SolvedDual[]): number {
  const isUsed = new Uint8Array(rows.length);
  for (const { examples } of machines) for (const example of examples) isUsed[example] = 1;
  return isUsed.reduce((count, used) => count + used, 0);
}

/** Cuts the tree at `options.ceiling`, and fits an `svc` in each leaf that has more than one class. */
export function fitLeaves(context: FitContext, tree: Tree, options: LeafOptions): Steps<TreeFit> {
  const { data, supervisor } = context;
  const { ceiling, C, multiclass } = options;
  const task: Task = { kind: "classification", classes: data.classes, scheme: multiclass };
  const { splits, leaves: members } = cutTree(tree, ceiling);
  const sets = members.map((examples) => subsetOf(data, examples));
  const classStarts = runningTotals(sets.map(({ classes }) => classes.length));
  const classes = Int32Array.from(
    sets.flatMap((set, leaf) => set.classes.map((_, place) => data.targets[members[leaf][set.classStarts[place]]])),
  );
  // Support vectors are gathered from the rows in this order, which keeps each leaf's together.
  const offsets = runningTotals(members.map(({ length }) => length));
  const rows = new Int32Array(data.rows.length);
  sets.forEach((set, leaf) => rows.set(set.rows, offsets[leaf]));
  const mixedLeaves = sets.filter((set) => set.classes.length > 1).length;
  const leafOptions = { ...options, cacheMB: options.cacheMB / Math.min(LEAVES_AT_ONCE, mixedLeaves) };

  return withKernel<TreeFit>(context, { ...options, cacheMB: 0 }, function* (attempt) {
    supervisor.expect(Math.max(1, machineStarts(task, { classStarts })[sets.length]));
    const fits = sets.map((set) => fitLeaf({ ...context, data: set }, attempt, leafOptions));
    const solved = yield* together(fits, LEAVES_AT_ONCE);
    if (attempt.isTooRough) return undefined;

    // Many classes make thousands of machines, and gathering them in one go would hold up the event loop.
    const [all, supportCounts]: [SolvedDual[], number[]] = [[], []];
    for (const [leaf, own] of solved.entries()) {
      for (const machine of own)
        all.push({ ...machine, examples: machine.examples.map((example) => example + offsets[leaf]) });
      supportCounts.push(countSupportVectors(sets[leaf], own));
      yield [];
    }
    const { kernelFunction, wide } = attempt.gram.space;
    const machines = kernelParts({ ...data, rows }, kernelFunction, wide ? "f64" : "f32", all);
    if (mixedLeaves > 0) warnOfUselessKernel(context, attempt.sample, machines.supportIndices.length / rows.length);
    yield [];
    const leaves: TreeLeaves = { classes, classStarts, supportStarts: runningTotals(supportCounts) };
    return { task, parts: { ceiling, C, splits, leaves, machines }, certificates: all };
  });
}
