import { WidemarginError } from "../../bindings/errors";
import { type Dataset, classLabels, numericLabels, rowWeights } from "./dataset";
import { counted, describe } from "./describe";
import { type Label, MOST_CLASSES, compareLabels, regressionHint } from "./labels";
import { invalidData } from "./matrix";

/** A weight for each label, by its text; or weights that give every class the same total. */
export type ClassWeights = Readonly<Record<string, number>> | "balanced";

/** The rows that take part in a fit, in the order that solvers see them. Each array has an entry per example. */
export interface Examples {
  /** The example's row of the matrix. Rows of weight 0 are not here. */
  readonly rows: Int32Array;
  /** Its number, or its class's place in `classes`. */
  readonly targets: Float64Array;
  /** What multiplies C: its row weight times its class weight. */
  readonly weights: Float64Array;
  readonly rowWeights: Float64Array;
  /** Ascending; empty unless the task is classification. */
  readonly classes: readonly Label[];
  /** Examples are sorted by class: class c has those from classStarts[c] up to classStarts[c + 1]. */
  readonly classStarts: Int32Array;
}

export function noWeight(): Error {
  return invalidData("Every row has weight 0. Give some rows a positive weight.");
}

function examplesWithoutClasses(data: Dataset, rowCount: number, y: ArrayLike<number> | undefined): Examples {
  const given = rowWeights(data, rowCount);
  const count = given.reduce((kept, weight) => kept + Number(weight > 0), 0);
  if (count === 0) throw noWeight();
  const rows = new Int32Array(count);
  const targets = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let row = 0, example = 0; row < rowCount; row++) {
    if (given[row] === 0) continue;
    rows[example] = row;
    targets[example] = y ? y[row] : 0;
    weights[example++] = given[row];
  }
  return { rows, targets, weights, rowWeights: weights, classes: [], classStarts: new Int32Array(1) };
}

export function regressionExamples(data: Dataset, rowCount: number): Examples {
  return examplesWithoutClasses(data, rowCount, numericLabels(data));
}

export function unlabelledExamples(data: Dataset, rowCount: number): Examples {
  return examplesWithoutClasses(data, rowCount, undefined);
}

interface Tally {
  rows: number;
  total: number;
  classWeight: number;
  /** Its number in the order that labels first occur. */
  arrival: number;
  place: number;
}

/** The labels in `certain` are classes even if they have no example. */
export function classExamples(
  data: Dataset,
  rowCount: number,
  classWeights: ClassWeights | undefined,
  certain: readonly Label[] = [],
): Examples {
  const y = classLabels(data);
  const given = rowWeights(data, rowCount);
  const newTally = (arrival: number): Tally => ({ rows: 0, total: 0, classWeight: 1, arrival, place: -1 });
  const tallies = new Map([...new Set(certain)].map((label, arrival) => [label, newTally(arrival)]));
  const arrivals = new Int32Array(rowCount);
  for (let row = 0; row < rowCount; row++) {
    let tally = tallies.get(y[row]);
    if (!tally) tallies.set(y[row], (tally = newTally(tallies.size)));
    tally.rows += Number(given[row] > 0);
    tally.total += given[row];
    arrivals[row] = tally.arrival;
  }
  const arrived = [...tallies.values()];
  if (classWeights === "balanced") balance(arrived);
  else if (classWeights) applyClassWeights(tallies, classWeights);

  const kept = [...tallies]
    .filter(([label, tally]) => (tally.rows > 0 || certain.includes(label)) && tally.classWeight > 0)
    .sort(([a], [b]) => compareLabels(a, b));
  const classes = kept.map(([label]) => label);
  checkClassCount(classes, data.source?.name ?? "y");
  const classStarts = new Int32Array(classes.length + 1);
  kept.forEach(([, tally], place) => {
    tally.place = place;
    classStarts[place + 1] = classStarts[place] + tally.rows;
  });

  const count = classStarts[classes.length];
  const [rows, next] = [new Int32Array(count), classStarts.slice()];
  const [targets, weights, ownWeights] = [new Float64Array(count), new Float64Array(count), new Float64Array(count)];
  for (let row = 0; row < rowCount; row++) {
    const { place, classWeight } = arrived[arrivals[row]];
    if (place < 0 || given[row] === 0) continue;
    const example = next[place]++;
    rows[example] = row;
    targets[example] = place;
    weights[example] = given[row] * classWeight;
    ownWeights[example] = given[row];
  }
  return { rows, targets, weights, rowWeights: ownWeights, classes, classStarts };
}

function balance(tallies: Tally[]): void {
  const present = tallies.filter((tally) => tally.total > 0);
  const share = present.reduce((sum, tally) => sum + tally.total, 0) / present.length;
  for (const tally of present) tally.classWeight = share / tally.total;
}

function applyClassWeights(tallies: Map<Label, Tally>, classWeights: Readonly<Record<string, number>>): void {
  for (const [key, weight] of Object.entries(classWeights)) {
    const asOtherType = key === "true" ? true : key === "false" ? false : key.trim() ? Number(key) : NaN;
    const matches = [tallies.get(key), tallies.get(asOtherType)].filter((tally) => tally !== undefined);
    if (matches.length === 0) throw unknownLabel(key, [...tallies.keys()]);
    for (const tally of matches) tally.classWeight = weight;
  }
}

export function unknownLabel(key: string, labels: Label[]): Error {
  return new WidemarginError(
    "INVALID_OPTION",
    `classWeights names the label ${describe(key)}, which no row has. The labels are ${describe(labels.sort(compareLabels))}.`,
  );
}

export function checkClassCount(classes: Label[], where: string): void {
  if (classes.length === 0) throw noWeight();
  if (classes.length === 1) {
    throw invalidData(
      `${where} has only one class, ${describe(classes[0])}, among its rows of positive weight. ` +
        'Add rows of another class, or use method "one-class" to find outliers.',
    );
  }
  if (classes.length > MOST_CLASSES) {
    const found = counted(classes.length, "class", "classes");
    throw new WidemarginError(
      "LIMIT_EXCEEDED",
      `${where} has ${found}, and the limit is 65,535. Merge some.${regressionHint(classes)}`,
    );
  }
}
