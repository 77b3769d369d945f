import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import { Gram } from "../../kernel/gram";
import type { KernelSpace, Points } from "../../kernel/space";
import { type Products, WholeGram, productsOf, wholeGramBytes } from "../../kernel/whole-gram";

/** Whatever cacheMB allows, the fits need some of the engine's 4 GiB too. */
const MOST_KEPT_BYTES = 2.5 * 2 ** 30;
/** It takes this many fits to repay computing every value, where one fit would need only its support vectors' rows. */
const FEWEST_FITS = 3;
/** With a cheap kernel and more points than this, too few of the rows are ever read. */
const MOST_CHEAP_POINTS = 8192;

/** What a Gram matrix is wanted for. */
export interface GramUse {
  /** Names the points: it is equal for those of the same rows, through the same pipeline. */
  readonly source: string;
  readonly fits: number;
  /** Whether the same points are likely to be wanted at another gamma. */
  readonly variesGamma: boolean;
  readonly segments: number;
  readonly cacheMB: number;
}

/** Makes the Gram matrices of a search, and keeps the products from which RBF kernels follow at any gamma. */
export class GramStore {
  /** Undefined while they are being computed. */
  private readonly products = new Map<string, Products | undefined>();
  private readonly scope: Scope;
  private keptBytes = 0;

  constructor(engine: Engine) {
    this.scope = engine.scope();
  }

  *gram(scope: Scope, space: KernelSpace, points: Points, use: GramUse): Steps<Gram> {
    const { kind, gamma } = space.kernelFunction;
    const bytes = wholeGramBytes(points.count, space.valueBytes);
    const room = Math.min(use.cacheMB * 2 ** 20, MOST_KEPT_BYTES) - this.keptBytes;
    const key = `${space.valueBytes} ${use.source}`;
    const mayShare = use.variesGamma && kind === "rbf" && typeof gamma === "number" && !space.layout.hasLargeColumns;
    const shares = mayShare && (this.products.has(key) || 2 * bytes <= room);
    const pays = space.isCheap
      ? use.fits >= FEWEST_FITS && points.count <= MOST_CHEAP_POINTS
      : use.fits >= FEWEST_FITS || shares;
    if (!pays || bytes > room) return new Gram(space, scope, points, room / 2 ** 20, use.segments);
    if (shares && !this.products.has(key)) {
      this.products.set(key, undefined);
      this.keptBytes += bytes;
      this.products.set(key, yield* productsOf(this.scope, space, points));
    }
    // Another fold, side by side with this one, may be at work on them.
    while (shares && !this.products.get(key)) yield [];
    return yield* WholeGram.of(scope, space, points, use.cacheMB, shares ? this.products.get(key) : undefined);
  }
}
