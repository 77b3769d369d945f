import type { Engine } from "../../../bindings/engine";
import { counted, describe } from "../describe";
import type { Features, Groups } from "../features";
import { hashOf } from "../hash";
import { type Rows, invalidData } from "../matrix";
import type { Pipeline, StoredPipeline } from "../pipeline";
import { runStarts } from "./runs";

/** What a feature sees of a cell. Model files name these, so their meanings are fixed. */
export const VIEWS = {
  text: (cell: string) => cell,
  lower: (cell: string) => cell.toLowerCase(),
  prefix: (cell: string) => cell.slice(0, 3).toLowerCase(),
  ending: (cell: string) => cell.slice(-2).toLowerCase(),
  suffix: (cell: string) => cell.slice(-3).toLowerCase(),
  /** "McCain-3" is "AaAa-0". */
  shape: (cell: string) =>
    cell
      .replace(/\p{Lu}+/gu, "A")
      .replace(/[^\P{L}A]+/gu, "a")
      .replace(/\p{N}+/gu, "0"),
};

/** A view of a column of the token that is `offset` places on. */
export type Cell = readonly [column: number, view: keyof typeof VIEWS, offset: number];

/** One feature of every token: some cells, hashed together into 2^bits columns that no other template uses. */
export type Template = readonly [bits: number, ...cells: Cell[]];

function hashColumn(tokens: readonly (readonly string[])[], [column, view]: Cell): Int32Array {
  const known = new Map<string, number>();
  const hashes = new Int32Array(tokens.length);
  for (let row = 0; row < tokens.length; row++) {
    const cell = tokens[row][column];
    let hash = known.get(cell);
    if (hash === undefined) known.set(cell, (hash = hashOf(VIEWS[view](cell))));
    hashes[row] = hash;
  }
  return hashes;
}

/** Turns tokens into sparse rows of length 1, with a feature for each template. No feature looks past its sequence. */
export class TokenWindow implements Pipeline {
  readonly kind = "tokens";

  /** @internal */
  constructor(
    /** The columns of a token. One more, such as a label, is passed over. */
    readonly columns: number,
    readonly templates: readonly Template[],
  ) {}

  /** The number of columns that it hashes into. */
  get features(): number {
    return this.templates.reduce((total, [bits]) => total + 2 ** bits, 0);
  }

  /** @internal */
  apply(_: Engine, x: Features, groups: Groups | undefined): Rows {
    return this.rowsOf(x, groups);
  }

  /** @internal */
  rowsOf(x: Features, groups: Groups | undefined): Rows {
    const tokens = this.checked(x);
    const [rows, width] = [tokens.length, this.templates.length];
    const starts = runStarts(rows, groups);
    const indices = new Int32Array(rows * width);
    const hashed: Record<string, Int32Array> = {};
    let base = 0;
    this.templates.forEach(([bits, ...cells], place) => {
      const hashes = new Int32Array(rows);
      for (const cell of cells)
        mixIn(hashes, (hashed[cell[0] + cell[1]] ??= hashColumn(tokens, cell)), cell[2], starts);
      for (let row = 0; row < rows; row++) indices[row * width + place] = base + (hashes[row] >>> (32 - bits));
      base += 2 ** bits;
    });
    const rowStarts = new Int32Array(rows + 1).map((_, row) => row * width);
    return {
      rows,
      columns: base,
      values: new Float64Array(rows * width).fill(1 / Math.sqrt(width)),
      indices,
      rowStarts,
    };
  }

  /** @internal */
  stored(): StoredPipeline {
    return { settings: { columns: this.columns, templates: this.templates }, arrays: {} };
  }

  private checked(x: Features): readonly (readonly string[])[] {
    const tokens = Array.isArray(x) ? (x as unknown[]) : [x];
    const fault = tokens.findIndex(
      (token) =>
        !Array.isArray(token) ||
        (token.length !== this.columns && token.length !== this.columns + 1) ||
        token.some((cell, column) => column < this.columns && typeof cell !== "string"),
    );
    if (fault < 0) return tokens as string[][];
    throw invalidData(
      `x, row ${fault}: expected a token as ${counted(this.columns, "column")} of text but found ${describe(tokens[fault])}. ` +
        "Give each token the columns that training had; a label may follow them.",
    );
  }
}

/** Mixes into each token's hash that of its neighbour, or 0 where the sequence has none. */
function mixIn(hashes: Int32Array, cells: Int32Array, offset: number, starts: Int32Array): void {
  for (let run = 1; run < starts.length; run++) {
    const [first, end] = [starts[run - 1], starts[run]];
    for (let row = first; row < end; row++) {
      const mixed = hashes[row] ^ (row + offset >= first && row + offset < end ? cells[row + offset] : 0);
      hashes[row] = Math.imul(mixed ^ (mixed >>> 15), 0x9e3779b1);
    }
  }
}
