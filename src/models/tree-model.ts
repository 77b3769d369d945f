import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { ContentsReader } from "./file/contents-reader";
import type { ModelContents } from "./file/encode";
import { isWhole } from "./file/guards";
import { type KernelParts, kernelPartsContents, readKernelParts } from "./kernel-model";
import { BaseModel, type ModelHeader } from "./model";
import type { Scorer } from "./scoring";
import { machineCount } from "./task";
import { type TreeLeaves, type TreeParts, type TreeSplits, machineStarts } from "./tree-parts";
import { treeScorer } from "./tree-scorer";

/** A row goes down `splits` to a leaf, and gets the leaf's only class or the verdict of the leaf's own machines. */
export class TreeModel extends BaseModel implements TreeParts {
  readonly kind = "tree";
  /** Zeros: the leaves' biases are in `machines`. */
  readonly bias: Float64Array;
  readonly ceiling: number;
  readonly C: number;
  readonly splits: TreeSplits;
  readonly leaves: TreeLeaves;
  readonly machines: KernelParts;

  /** @internal */
  constructor(header: ModelHeader, parts: TreeParts) {
    super(header);
    this.bias = new Float64Array(machineCount(header.task));
    this.ceiling = parts.ceiling;
    this.C = parts.C;
    this.splits = parts.splits;
    this.leaves = parts.leaves;
    this.machines = parts.machines;
    this.seal();
  }

  /** @internal */
  static read(header: ModelHeader, file: ContentsReader): TreeModel {
    const { task, input } = header;
    file.expect(task.kind === "classification", "task");
    const splits = readSplits(file, input.columns);
    const leaves = readLeaves(file, splits.columns.length + 1, task.classes.length);
    const starts = machineStarts(task, leaves);
    const machines = readKernelParts(file, input.columns, starts[starts.length - 1]);
    file.expect(machines.kernel.kind !== "precomputed", "kernel");
    file.expect(keepsToOwnVectors(machines, leaves, starts), "leaves.supportStarts");
    const ceiling = file.setting("ceiling", (value) => isWhole(value));
    const C = file.setting("C", (value) => typeof value === "number");
    return new TreeModel(header, { ceiling, C, splits, leaves, machines });
  }

  /** @internal */
  scorer(engine: Engine): Steps<Scorer> {
    return treeScorer(engine, engine.memory, this, this);
  }

  /** @internal */
  contents(): ModelContents {
    const { settings, tensors } = kernelPartsContents(this.machines);
    const { splits, leaves } = this;
    return {
      settings: { ...settings, ceiling: this.ceiling, C: this.C },
      tensors: {
        ...tensors,
        "splits.columns": { values: splits.columns },
        "splits.thresholds": { values: splits.thresholds },
        "splits.children": { values: splits.children },
        "leaves.classes": { values: leaves.classes },
        "leaves.classStarts": { values: leaves.classStarts },
        "leaves.supportStarts": { values: leaves.supportStarts },
      },
    };
  }
}

function readSplits(file: ContentsReader, columnCount: number): TreeSplits {
  const [columns, children] = [file.integers("splits.columns"), file.integers("splits.children")];
  const count = columns.length;
  file.expect(
    columns.every((column) => column >= 0 && column < columnCount),
    "splits.columns",
  );
  // A child comes after its parent, so that every path ends.
  const isChild = (child: number, at: number): boolean =>
    child < 0 ? ~child <= count : child > at >> 1 && child < count;
  file.expect(children.length === 2 * count && children.every(isChild), "splits.children");
  return { columns, thresholds: file.numbers("splits.thresholds", [count]), children };
}

function readStarts(file: ContentsReader, name: string, leaves: number, leastStep: number): Int32Array {
  const starts = file.integers(name);
  const follows = (start: number, i: number): boolean => (i === 0 ? start === 0 : start >= starts[i - 1] + leastStep);
  file.expect(starts.length === leaves + 1 && starts.every(follows), name);
  return starts;
}

function readLeaves(file: ContentsReader, count: number, classCount: number): TreeLeaves {
  const classes = file.integers("leaves.classes");
  const classStarts = readStarts(file, "leaves.classStarts", count, 1);
  file.expect(classStarts[count] === classes.length, "leaves.classes");
  for (let leaf = 0; leaf < count; leaf++) {
    const own = classes.subarray(classStarts[leaf], classStarts[leaf + 1]);
    file.expect(
      own.every((place, i) => place > (i ? own[i - 1] : -1) && place < classCount),
      "leaves.classes",
    );
  }
  return { classes, classStarts, supportStarts: readStarts(file, "leaves.supportStarts", count, 0) };
}

function keepsToOwnVectors({ coefficients }: KernelParts, { supportStarts }: TreeLeaves, starts: Int32Array): boolean {
  const { indices, rowStarts, columns } = coefficients;
  for (let leaf = 0; leaf + 1 < starts.length; leaf++) {
    const own = indices.subarray(rowStarts[starts[leaf]], rowStarts[starts[leaf + 1]]);
    if (own.some((vector) => vector < supportStarts[leaf] || vector >= supportStarts[leaf + 1])) return false;
  }
  return supportStarts[starts.length - 1] === columns;
}
