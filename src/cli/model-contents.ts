import { counted, describe, rounded } from "../data/describe";
import { forEachEntry } from "../data/entries";
import { isSparse } from "../data/matrix";
import { describeColumns, featureNames, showName, tableSettingsOf } from "../data/table/names";
import type { KernelFunction } from "../kernel/kernel-function";
import type { ChainModel } from "../models/chain-model";
import type { KernelParts } from "../models/kernel-model";
import type { LinearModel } from "../models/linear-model";
import type { Model } from "../models/load";
import type { Task } from "../models/task";
import type { TreeModel } from "../models/tree-model";

const STRONGEST_FEATURES = 10;
const STRONGEST_TRANSITIONS = 10;
const MOST_MACHINES_SHOWN = 30;

/** What one kind of model holds, for people and for programs. */
export interface Contents {
  /** In a few words. */
  readonly size: string;
  lines(): string[][];
  facts(): object;
}

function describeKernel({ kind, gamma, degree, coef0 }: KernelFunction): string {
  const parts: string[] = [kind];
  if (kind !== "linear" && kind !== "precomputed")
    parts.push(typeof gamma === "number" ? `gamma ${rounded(gamma, 6)}` : "a gamma for each feature");
  if (kind === "poly") parts.push(`degree ${degree}`);
  if (kind === "poly" || kind === "sigmoid") parts.push(`coef0 ${coef0}`);
  return parts.join(", ");
}

function kernelContents({ kernel, precision, supportIndices, bias }: KernelParts): Contents {
  return {
    size: counted(supportIndices.length, "support vector"),
    lines: () => [["kernel", `${describeKernel(kernel)}, in ${precision}`]],
    facts: () => ({ kernel, precision, supportVectors: supportIndices.length, bias: [...bias] }),
  };
}

function treeContents({ ceiling, C, splits, leaves, machines }: TreeModel): Contents {
  const count = splits.columns.length + 1;
  const sizes = (starts: Int32Array): Int32Array => starts.subarray(1).map((end, leaf) => end - starts[leaf]);
  const pureLeaves = sizes(leaves.classStarts).filter((classes) => classes === 1).length;
  const mostSupportVectors = sizes(leaves.supportStarts).reduce((most, size) => Math.max(most, size));
  const depths = new Int32Array(count).fill(1, 0, count - 1);
  splits.children.forEach((child, at) => child >= 0 && (depths[child] = depths[at >> 1] + 1));
  const depth = depths.reduce((most, own) => Math.max(most, own));
  const inLeaves = kernelContents(machines);
  return {
    size: `${counted(count, "leaf", "leaves")} with ${inLeaves.size}`,
    lines: () => [
      ["tree", `depth ${depth}, ceiling ${ceiling}, ${counted(pureLeaves, "leaf", "leaves")} of one class`],
      ["leaves", `C ${rounded(C, 6)}, at most ${counted(mostSupportVectors, "support vector")} in one`],
      ...inLeaves.lines(),
    ],
    facts: () => ({ leaves: count, pureLeaves, depth, ceiling, C, mostSupportVectors, ...inLeaves.facts() }),
  };
}

export function machineNames(task: Task): string[] {
  if (task.kind !== "classification") return ["the score"];
  const names = task.classes.map(describe);
  if (names.length === 2) return [`${names[1]} over ${names[0]}`];
  if (task.scheme === "ovr") return names;
  return names.flatMap((earlier, place) => names.slice(place + 1).map((later) => `${later} over ${earlier}`));
}

/** The function that gives a feature its name in a table or, in a matrix, its number in the training file. */
export function featureNamer(model: Model): (column: number) => number | string {
  const settings = tableSettingsOf(model);
  const names = settings && featureNames(settings);
  return (column) => names?.[column] ?? column + (model.input.indexBase ?? 0);
}

export function strongestFeatures(model: LinearModel, machine: number): { feature: number | string; weight: number }[] {
  const nameOf = featureNamer(model);
  const features: { feature: number | string; weight: number }[] = [];
  forEachEntry(model.weights, machine, (column, weight) => features.push({ feature: nameOf(column), weight }));
  return features.sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight)).slice(0, STRONGEST_FEATURES);
}

function countZeros(values: Float64Array): number {
  let zeros = 0;
  for (let i = 0; i < values.length; i++) if (values[i] === 0) zeros++;
  return zeros;
}

function linearContents(model: LinearModel): Contents {
  const { values } = model.weights;
  const nonZeroWeights = isSparse(model.weights) ? values.length : values.length - countZeros(values);
  const { features } = model;
  const listing = (machine: number): string =>
    strongestFeatures(model, machine)
      .map(({ feature, weight }) => `${showName(String(feature))}:${rounded(weight)}`)
      .join(" ") || "none";
  return {
    size: `${counted(nonZeroWeights, "non-zero weight")} on ${counted(features.length, "feature")}`,
    lines: () =>
      machineNames(model.task)
        .slice(0, MOST_MACHINES_SHOWN)
        .map((name, machine) => [machine === 0 ? "strongest" : "", `for ${name}: ${listing(machine)}`]),
    facts: () => ({
      nonZeroWeights,
      keptFeatures: Array.from(features, featureNamer(model)),
      strongestFeatures: Array.from(model.bias, (_, machine) => strongestFeatures(model, machine)),
      bias: [...model.bias],
    }),
  };
}

function chainContents({ emissions, transitions, classes }: ChainModel): Contents {
  const nonZeroEmissions = emissions.values.length - countZeros(emissions.values);
  const { length } = classes;
  const { values } = transitions;
  const strongest = (): string[] =>
    [...values.keys()]
      .sort((a, b) => values[b] - values[a])
      .slice(0, STRONGEST_TRANSITIONS)
      .map(
        (at) =>
          `${describe(classes[Math.floor(at / length)])} then ${describe(classes[at % length])}: ${rounded(values[at])}`,
      );
  return {
    size: `${counted(nonZeroEmissions, "non-zero emission")} and ${length} × ${length} transitions`,
    lines: () => strongest().map((text, place) => [place === 0 ? "strongest" : "", text]),
    facts: () => ({
      nonZeroEmissions,
      transitions: classes.map((_, from) => [...values.subarray(from * length, (from + 1) * length)]),
    }),
  };
}

function machineContents(model: Model): Contents {
  switch (model.kind) {
    case "chain":
      return chainContents(model);
    case "kernel":
      return kernelContents(model);
    case "linear":
      return linearContents(model);
    case "tree":
      return treeContents(model);
  }
}

/** The machines of a model and, if it was trained on a table, the columns that it reads. */
export function contentsOf(model: Model): Contents {
  const [machines, settings] = [machineContents(model), tableSettingsOf(model)];
  if (!settings) return machines;
  const { label, columns } = settings;
  return {
    size: machines.size,
    lines: () => [...machines.lines(), ...(label ? [["label", showName(label)]] : []), ...describeColumns(settings)],
    facts: () => ({ ...machines.facts(), label, columns }),
  };
}
