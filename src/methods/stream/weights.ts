import type { F64s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import type { Struct } from "../../../bindings/struct";
import { GrowingTable } from "./table";

/** For one block: the regulariser is Σ (w − mean)²/(2·variance), and each weight has its sign unless that is 0. */
export type BlockPrior = Readonly<Record<"means" | "variances" | "signs", Float64Array>>;

/** The weights of a streamed fit: a block for each machine or class. Both may grow while the stream is read. */
export class StreamWeights {
  readonly struct: Struct<"StreamWeights">;
  private readonly weights: GrowingTable;
  private readonly spare: GrowingTable;
  private prior: Readonly<Record<keyof BlockPrior | "sums", GrowingTable>> | undefined;

  constructor(private readonly engine: Engine) {
    this.struct = engine.memory.struct("StreamWeights", {});
    this.weights = new GrowingTable(engine);
    this.spare = new GrowingTable(engine);
    this.grow(1, 0);
  }

  get blocks(): number {
    return this.weights.rows;
  }

  /** All the blocks, one after another. Growing moves them. */
  get all(): F64s {
    return this.weights.block;
  }

  /** The distance between blocks: at least the length that was asked for. */
  get stride(): number {
    return this.weights.columns;
  }

  /** New weights are 0. With a prior, `setPrior` must follow. */
  grow(blocks: number, length: number): void {
    const stride = length > this.stride ? Math.max(length, Math.ceil(1.5 * this.stride)) : this.stride;
    for (const table of [this.weights, ...Object.values(this.prior ?? {})]) table.grow(blocks, stride);
    this.spare.grow(1, stride);
    const { sums = this.weights, means, variances, signs } = this.prior ?? {};
    this.struct.set({ blocks, stride, weights: this.all, sums: sums.block, spare: this.spare.block });
    if (means && variances && signs)
      this.struct.set({ hasPrior: true, means: means.block, variances: variances.block, signs: signs.block });
  }

  /** `write` changes what it needs to in a prior of means 0, variances 1 and no signs. */
  setPrior(write: (block: number, prior: BlockPrior) => void): void {
    const prior = this.prior ?? this.startPrior();
    prior.means.block.view.fill(0);
    prior.variances.block.view.fill(1);
    prior.signs.block.view.fill(0);
    for (let block = 0; block < this.blocks; block++) {
      const [means, variances, signs] = [prior.means, prior.variances, prior.signs].map(
        (table) => table.row(block).view,
      );
      write(block, { means, variances, signs });
    }
    this.engine.call.followStreamSums(this.struct);
  }

  /** Gives the second block the multipliers of the first, negated. */
  mirror(): void {
    (this.prior?.sums ?? this.weights).mirror();
  }

  /** The regulariser R(w), and its conjugate at the sums, which is sums·w − R(w). */
  values(): { penalty: number; conjugate: number } {
    const { call } = this.engine;
    const { prior, all, stride } = this;
    if (!prior) {
      const penalty = call.vectorDot(all, all, all.length) / 2;
      return { penalty, conjugate: penalty };
    }
    const penalty = call.streamPenalty(this.struct);
    return { penalty, conjugate: call.vectorDot(prior.sums.block, all, this.blocks * stride) - penalty };
  }

  release(): void {
    for (const table of [this.weights, this.spare, ...Object.values(this.prior ?? {})]) table.release();
  }

  private startPrior(): NonNullable<typeof this.prior> {
    const [sums, means, variances, signs] = Array.from({ length: 4 }, () => new GrowingTable(this.engine));
    this.prior = { sums, means, variances, signs };
    this.grow(this.blocks, this.stride);
    sums.block.view.set(this.all.view);
    return this.prior;
  }
}
