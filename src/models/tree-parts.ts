import type { StoredSparseMatrix } from "../data/matrix";
import type { KernelParts } from "./kernel-model";
import type { Task } from "./task";

/** Split s sends a row to children[2s] if its value in columns[s] is below thresholds[s], or else to children[2s + 1]. */
export interface TreeSplits {
  readonly columns: Int32Array;
  readonly thresholds: Float64Array;
  /** A later split, or ~leaf. The root is split 0 or, if there is none, leaf 0. */
  readonly children: Int32Array;
}

export interface TreeLeaves {
  /** Leaf l holds the classes from classStarts[l] up to classStarts[l + 1], as ascending places in the model's classes. */
  readonly classes: Int32Array;
  readonly classStarts: Int32Array;
  /** Its support vectors are those from supportStarts[l] up to supportStarts[l + 1]. */
  readonly supportStarts: Int32Array;
}

export interface TreeParts {
  /** The ceiling and the C that were used: those given, or those that the search chose. */
  readonly ceiling: number;
  readonly C: number;
  readonly splits: TreeSplits;
  readonly leaves: TreeLeaves;
  /** Leaf after leaf, the machines that a kernel model of the leaf's classes would have. */
  readonly machines: KernelParts;
}

export function isPaired(task: Task): boolean {
  return task.kind === "classification" && (task.scheme === "ovo" || task.classes.length === 2);
}

/** Where each leaf's machines start, and where the last one's end. */
export function machineStarts(task: Task, { classStarts }: Pick<TreeLeaves, "classStarts">): Int32Array {
  const starts = new Int32Array(classStarts.length);
  for (let leaf = 1; leaf < starts.length; leaf++) {
    const classes = classStarts[leaf] - classStarts[leaf - 1];
    starts[leaf] = starts[leaf - 1] + (isPaired(task) || classes <= 2 ? (classes * (classes - 1)) / 2 : classes);
  }
  return starts;
}

/** The rows of the coefficients that are one leaf's machines. */
export function leafCoefficients({ coefficients }: KernelParts, starts: Int32Array, leaf: number): StoredSparseMatrix {
  const rowStarts = coefficients.rowStarts.subarray(starts[leaf], starts[leaf + 1] + 1);
  return { ...coefficients, rows: rowStarts.length - 1, rowStarts };
}

/** The rows that reached each leaf, for the leaves that any did. */
export function rowsByLeaf(leafOfRow: Int32Array): Map<number, number[]> {
  const groups = new Map<number, number[]>();
  leafOfRow.forEach((leaf, row) => groups.get(leaf)?.push(row) ?? groups.set(leaf, [row]));
  return groups;
}
