import { runStarts } from "../../data/conll/runs";
import { TokenWindow } from "../../data/conll/window";
import type { Dataset } from "../../data/dataset";
import type { Label } from "../../data/labels";
import { invalidData } from "../../data/matrix";
import type { Model } from "../../models/load";
import { comparableLabels } from "./classification";
import { Confusion, type ConfusionFigures } from "./confusion";
import { Mean, type Tally } from "./tally";

export interface ChunkFigures {
  /** The number of chunks in the labels. */
  readonly support: number;
  /** The share of the predicted chunks whose type, start and end are all right; 0 if none is predicted. */
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
}

/** The figures of `ConfusionFigures` count tokens. */
export interface SequenceFigures extends ConfusionFigures {
  /** The share of sequences with every token right. */
  readonly sequenceAccuracy: number;
  /** If the classes are chunk tags: the F1 of whole chunks, as the CoNLL shared tasks measure it. */
  readonly chunkF1?: number;
  readonly chunkPrecision?: number;
  readonly chunkRecall?: number;
  /** The same for each type of chunk, ascending. */
  readonly perChunk?: readonly (ChunkFigures & { readonly type: string })[];
}

/** Begin, inside, end or last, single or unit; then the type, if there are several. */
const CHUNK_TAG = /^([BIELSU])(?:-(.*))?$/s;

interface Chunk {
  readonly type: string;
  readonly first: number;
  last: number;
}

/** The chunks of one sequence. A tag that cannot go on from the one before starts a chunk, so IOB1 reads as well. */
function chunksOf(labels: ArrayLike<Label>, first: number, end: number): Chunk[] {
  const chunks: Chunk[] = [];
  let open: Chunk | undefined;
  for (let row = first; row < end; row++) {
    const [, role, type = ""] = CHUNK_TAG.exec(String(labels[row])) ?? [];
    if (role === undefined) open = undefined;
    else if (open?.type === type && "IEL".includes(role)) open.last = row;
    else chunks.push((open = { type, first: row, last: row }));
    if (role !== "B" && role !== "I") open = undefined;
  }
  return chunks;
}

interface Counts {
  labelled: number;
  predicted: number;
  right: number;
}

function chunkFigures({ labelled, predicted, right }: Counts): ChunkFigures {
  const share = (of: number): number => right && right / of;
  return {
    support: labelled,
    precision: share(predicted),
    recall: share(labelled),
    f1: share((labelled + predicted) / 2),
  };
}

/** Chunks that were labelled, predicted and both, by type. */
class ChunkCounts {
  private readonly all: Counts = { labelled: 0, predicted: 0, right: 0 };
  private readonly byType = new Map<string, Counts>();

  add(labelled: readonly Chunk[], predicted: readonly Chunk[], weight: number): void {
    const starting = new Map(labelled.map((chunk) => [chunk.first, chunk]));
    for (const { type } of labelled) this.count(type, "labelled", weight);
    for (const { type, first, last } of predicted) {
      this.count(type, "predicted", weight);
      const match = starting.get(first);
      if (match?.type === type && match.last === last) this.count(type, "right", weight);
    }
  }

  figures(): Partial<SequenceFigures> {
    const { precision, recall, f1 } = chunkFigures(this.all);
    const types = [...this.byType].sort(([a], [b]) => (a < b ? -1 : 1));
    const perChunk = types.map(([type, counts]) => ({ type, ...chunkFigures(counts) }));
    return { chunkF1: f1, chunkPrecision: precision, chunkRecall: recall, perChunk };
  }

  private count(type: string, field: keyof Counts, weight: number): void {
    let counts = this.byType.get(type);
    if (!counts) this.byType.set(type, (counts = { labelled: 0, predicted: 0, right: 0 }));
    counts[field] += weight;
    this.all[field] += weight;
  }
}

/** A file's last column is read as its labels even if it has none, and they would all count as wrong. */
function checkHasLabels({ pipeline }: Model, { x, y, source }: Dataset<unknown>): void {
  if (!source || !(pipeline instanceof TokenWindow)) return;
  const tokens = x as string[][];
  if (tokens.every((token, row) => token.length === pipeline.columns && token.at(-1) === y?.[row]))
    throw invalidData(`${source.name} has only the columns that the model reads. Add the labels as a last column.`);
}

/** A sequence, and each of its chunks, counts by the mean weight of its rows. */
export function sequenceTally(model: Model): Tally<SequenceFigures> {
  const { classes } = model;
  const [tokens, wholes] = [new Confusion(classes), new Mean()];
  const chunks = classes.every((label) => label === "O" || CHUNK_TAG.test(String(label)))
    ? new ChunkCounts()
    : undefined;
  return {
    add({ data, weights, predictions }) {
      checkHasLabels(model, data);
      const y = comparableLabels(model, data);
      const starts = runStarts(weights.length, data.groups);
      for (let run = 1; run < starts.length; run++) {
        const [first, end] = [starts[run - 1], starts[run]];
        let [total, isRight] = [0, true];
        for (let row = first; row < end; row++) {
          tokens.add(y[row], predictions[row], weights[row]);
          total += weights[row];
          isRight &&= y[row] === predictions[row] || weights[row] === 0;
        }
        if (total === 0) continue;
        wholes.add(Number(isRight), total / (end - first));
        chunks?.add(chunksOf(y, first, end), chunksOf(predictions, first, end), total / (end - first));
      }
    },
    figures: () => ({ ...tokens.figures(), sequenceAccuracy: wholes.value, ...chunks?.figures() }),
  };
}
