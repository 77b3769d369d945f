// The matrix product over the dense columns. A term of type i32 is two columns of a grid, as 16-bit integers.
// The loops step their pointers, because V8 recomputes inside a loop whatever it can derive from a counter.
import { IS_LIGHT, addProduct, lanes, storePair } from "../lanes";
import { I32s, Span } from "../span";
import { Panel } from "./panel";
import { Points } from "./points";

/** So much of a panel stays in the processor's first cache while all the rows of a strip pass it. */
const CHUNK_BYTES = 16384;

/** out[i][slot] = the dense part of targets[i] · panel[slot]. Rows of `out` are panel.paddedCount long. */
export function denseProducts<T>(points: Points, targets: I32s, count: i32, panel: Panel, out: Span<T>): void {
  const values = count * panel.paddedCount;
  if (points.denseTerms == 0) {
    out.clear(values);
  } else if (!IS_LIGHT && sizeof<T>() == 4 && points.gridUnit != 0) {
    multiply<i32>(points, targets, count, panel, out.cast<i32>());
    const unit = f32x4.splat(<f32>points.gridUnit);
    for (let at = 0; at < values; at += 4) out.setVector(at, f32x4.mul(f32x4.convert_i32x4_s(out.vector(at)), unit));
  } else {
    multiply<T>(points, targets, count, panel, out);
  }
}

function multiply<T>(points: Points, targets: I32s, count: i32, panel: Panel, out: Span<T>): void {
  const stride = panel.paddedCount;
  const terms = points.denseTerms;
  const slabs = panel.dense.cast<T>();
  const slabWidth = 2 * lanes<T>();
  const chunk = slabWidth * max(1, CHUNK_BYTES / (32 * terms));
  const tiled = count & ~3;
  for (let slot = 0; slot < stride && tiled; slot += chunk) {
    for (let i = 0; i < tiled; i += 4) {
      const width = min(chunk, stride - slot);
      productTile4x2<T>(points, targets.from(i), slabs.from(slot * terms), width, out.from(i * stride + slot), stride);
    }
  }
  for (let i = tiled; i < count; i++) {
    const row = points.denseRow<T>(targets[i]);
    const line = out.from(i * stride);
    let slot = 0;
    for (; slot + 3 * slabWidth <= stride; slot += 3 * slabWidth)
      productTile1x6<T>(row, terms, slabs.from(slot * terms), line.from(slot));
    for (; slot < stride; slot += slabWidth) productTile1x2<T>(row, terms, slabs.from(slot * terms), line.from(slot));
  }
}

function addTerm<T>(sum: v128, a: v128, b: v128): v128 {
  return isInteger<T>() ? i32x4.add(sum, i32x4.dot_i16x8_s(a, b)) : addProduct<T>(sum, a, b);
}

/** Four rows by two vectors, along `width` slots: eight accumulators, the most that V8 keeps in registers. */
function productTile4x2<T>(points: Points, targets: I32s, slabs: Span<T>, width: i32, out: Span<T>, stride: i32): void {
  const rowBytes = <usize>points.denseTerms * sizeof<T>();
  const zero = v128.splat<T>(<T>0);
  let rowA = points.denseRow<T>(targets[0]).address;
  let rowB = points.denseRow<T>(targets[1]).address;
  let rowC = points.denseRow<T>(targets[2]).address;
  let rowD = points.denseRow<T>(targets[3]).address;
  let cursor = slabs.address;
  const endOfA = rowA + rowBytes;
  const endOfOut = out.from(width);
  do {
    // prettier-ignore
    let a0 = zero, a1 = zero, b0 = zero, b1 = zero, c0 = zero, c1 = zero, d0 = zero, d1 = zero;
    do {
      const left = v128.load(cursor);
      const right = v128.load(cursor, 16);
      let value = v128.load_splat<T>(rowA);
      a0 = addTerm<T>(a0, value, left);
      a1 = addTerm<T>(a1, value, right);
      value = v128.load_splat<T>(rowB);
      b0 = addTerm<T>(b0, value, left);
      b1 = addTerm<T>(b1, value, right);
      value = v128.load_splat<T>(rowC);
      c0 = addTerm<T>(c0, value, left);
      c1 = addTerm<T>(c1, value, right);
      value = v128.load_splat<T>(rowD);
      d0 = addTerm<T>(d0, value, left);
      d1 = addTerm<T>(d1, value, right);
      rowA += sizeof<T>();
      rowB += sizeof<T>();
      rowC += sizeof<T>();
      rowD += sizeof<T>();
      cursor += 32;
    } while (rowA != endOfA);
    storePair(out.address, a0, a1);
    storePair(out.addressOf(stride), b0, b1);
    storePair(out.addressOf(2 * stride), c0, c1);
    storePair(out.addressOf(3 * stride), d0, d1);
    rowA -= rowBytes;
    rowB -= rowBytes;
    rowC -= rowBytes;
    rowD -= rowBytes;
    out = out.from(2 * lanes<T>());
  } while (out != endOfOut);
}

/** One row by three slabs, for a row on its own. V8 loads all the vectors first, so a fourth would spill. */
function productTile1x6<T>(row: Span<T>, terms: i32, slabs: Span<T>, out: Span<T>): void {
  const slabBytes = <usize>terms * 32;
  const zero = v128.splat<T>(<T>0);
  // prettier-ignore
  let a0 = zero, a1 = zero, b0 = zero, b1 = zero, c0 = zero, c1 = zero;
  let slabA = slabs.address;
  let slabB = slabA + slabBytes;
  let slabC = slabB + slabBytes;
  const end = row.from(terms);
  do {
    const value = v128.load_splat<T>(row.address);
    a0 = addTerm<T>(a0, value, v128.load(slabA));
    a1 = addTerm<T>(a1, value, v128.load(slabA, 16));
    b0 = addTerm<T>(b0, value, v128.load(slabB));
    b1 = addTerm<T>(b1, value, v128.load(slabB, 16));
    c0 = addTerm<T>(c0, value, v128.load(slabC));
    c1 = addTerm<T>(c1, value, v128.load(slabC, 16));
    slabA += 32;
    slabB += 32;
    slabC += 32;
    row = row.from(1);
  } while (row != end);
  storePair(out.address, a0, a1);
  storePair(out.address + 32, b0, b1);
  storePair(out.address + 64, c0, c1);
}

function productTile1x2<T>(row: Span<T>, terms: i32, slab: Span<T>, out: Span<T>): void {
  let left = v128.splat<T>(<T>0);
  let right = left;
  for (let term = 0, cursor = slab.address; term < terms; term++, cursor += 32) {
    const value = v128.load_splat<T>(row.addressOf(term));
    left = addTerm<T>(left, value, v128.load(cursor));
    right = addTerm<T>(right, value, v128.load(cursor, 16));
  }
  storePair(out.address, left, right);
}

/** out[slot] = −½‖row − panel[slot]‖² over the dense columns, from differences. */
export function denseDistances<T>(row: Span<T>, columns: i32, panel: Panel, out: Span<T>): void {
  const minusHalf = v128.splat<T>(<T>-0.5);
  let cursor = panel.dense.address;
  for (let slot = 0; slot < panel.paddedCount; slot += 2 * lanes<T>()) {
    let left = v128.splat<T>(<T>0);
    let right = left;
    for (let column = 0; column < columns; column++, cursor += 32) {
      const value = v128.load_splat<T>(row.addressOf(column));
      const leftGap = v128.sub<T>(value, v128.load(cursor));
      const rightGap = v128.sub<T>(value, v128.load(cursor, 16));
      left = addProduct<T>(left, leftGap, leftGap);
      right = addProduct<T>(right, rightGap, rightGap);
    }
    storePair(out.addressOf(slot), v128.mul<T>(left, minusHalf), v128.mul<T>(right, minusHalf));
  }
}
