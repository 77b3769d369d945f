import { IS_LIGHT } from "../lanes";
import { weightedSum } from "../linalg/vector";
import { Matrix } from "../matrix/matrix";
import { F64s, Scratch, Span } from "../span";
import { KernelBlock } from "./blocks";
import { Tile } from "./kernel";
import { addLinesTile1x6 } from "./sparse-products";

/** Targets whose sums are taken at once, a lane each. */
const LINE_TARGETS = Tile.SpreadBytes / 8;
/** With fewer targets, turning their strip over does not pay. */
const FEWEST_TURNED = 6;

/**
 * scores[target][machine] += Σ K(target, slot)·coefficients[machine][slot]. Outside the light build, the scratch
 * holds a strip and then Tile.SpreadBytes for each slot and one more.
 */
export function addBlockScores(
  first: i32,
  end: i32,
  scratch: Scratch,
  block: KernelBlock,
  coefficients: Matrix,
  scores: F64s,
): void {
  for (let at = first; at < end; at += Tile.StripRows) {
    if (block.kernel.wide) addStripScores<f64>(at, end, scratch.cast<f64>(), block, coefficients, scores);
    else addStripScores<f32>(at, end, scratch.cast<f32>(), block, coefficients, scores);
  }
}

function addStripScores<T>(
  first: i32,
  end: i32,
  strip: Span<T>,
  block: KernelBlock,
  coefficients: Matrix,
  scores: F64s,
): void {
  const count = block.strip<T>(first, end, strip);
  const machines = coefficients.rows;
  const width = block.panel.paddedCount;
  const turns = !IS_LIGHT && count >= FEWEST_TURNED && machines > 1;
  for (let i = 0; i < count && turns; i += LINE_TARGETS) {
    const lines = strip.from(Tile.StripRows * width).cast<f64>();
    const targets = min(LINE_TARGETS, count - i);
    turnOver<T>(strip.from(i * width), targets, width, lines);
    addTurnedScores(lines, targets, block, coefficients, scores.from((first + i) * machines));
  }
  for (let machine = 0; machine < machines; machine++) {
    const length = coefficients.lengthOf(machine);
    const isFull = length == block.panel.count;
    if (length == 0 || (turns && !isFull)) continue;
    const weights = coefficients.valuesOf(machine);
    const slots = coefficients.columnsOf(machine);
    const out = scores.from(first * machines + machine);
    for (let i = 0; i < count; i++) {
      const values = strip.from(i * width);
      let sum = isFull ? weightedSum<T>(values, weights, length) : 0;
      // One term after another, as a lane adds them: a score must not depend on the rows beside it.
      for (let at = 0; at < length && !isFull; at++) sum += <f64>values[slots[at]] * weights[at];
      out[i * machines] += sum;
    }
  }
}

/** lines[slot][i] = rows[i][slot]. The lanes past `count` repeat the last row. */
function turnOver<T>(rows: Span<T>, count: i32, width: i32, lines: F64s): void {
  for (let i = 0; i < LINE_TARGETS; i += 2) {
    const upper = rows.from(min(i, count - 1) * width);
    const lower = rows.from(min(i + 1, count - 1) * width);
    for (let slot = 0, to = lines.from(i); slot < width; slot += 2, to = to.from(2 * LINE_TARGETS)) {
      const above = upper.widePair(slot);
      const below = lower.widePair(slot);
      to.setVector(0, v128.shuffle<i64>(above, below, 0, 2));
      to.setVector(LINE_TARGETS, v128.shuffle<i64>(above, below, 1, 3));
    }
  }
}

/** For the machines that use only some of the panel's slots. */
function addTurnedScores(lines: F64s, count: i32, block: KernelBlock, coefficients: Matrix, scores: F64s): void {
  const machines = coefficients.rows;
  const sums = lines.from(block.panel.paddedCount * LINE_TARGETS);
  for (let machine = 0; machine < machines; machine++) {
    const length = coefficients.lengthOf(machine);
    if (length == 0 || length == block.panel.count) continue;
    for (let i = 0; i < LINE_TARGETS; i += 2) sums.setVector(i, f64x2.splat(0));
    addLinesTile1x6<f64>(coefficients.columnsOf(machine), coefficients.valuesOf(machine), length, lines, sums);
    for (let i = 0, out = scores.from(machine); i < count; i++, out = out.from(machines)) out[0] += sums[i];
  }
}
