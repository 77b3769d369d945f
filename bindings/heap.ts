import { WidemarginError } from "./errors";

const PAGE_BYTES = 65536;
const MOST_PAGES = 65536;
export const MEMORY_LIMIT = PAGE_BYTES * MOST_PAGES;
/** Ends a message about that limit. */
export const PAST_MEMORY =
  "For more data than that, train a linear model with --solver stream, or over several processes with MPI (--solver bqo).";
/** The module's constant tables lie below this. */
const FIRST_ADDRESS = 16384;
/** A cache line, so that two threads' blocks never share one. */
const ALIGNMENT = 64;
/** SIMD loops may run up to two vectors past the end of a block. */
const OVERRUN = 32;

export interface Extent {
  address: number;
  bytes: number;
}

function gibibytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(2)} GiB`;
}

/** One WASM memory and its allocator. Pages cost nothing until they are written. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** Replaced when the memory grows, which is how views learn that they are stale. */
  buffer!: ArrayBuffer;
  fields!: DataView;
  /** Every buffer that a shared memory has had: their views all stay valid. */
  readonly sharedBuffers = new WeakSet<ArrayBufferLike>();
  /** Free extents below `top`, by address. */
  private readonly holes: Extent[] = [];
  private top = FIRST_ADDRESS;
  /** Memory from here up has never been handed out, so it is zero. */
  private untouched = FIRST_ADDRESS;

  constructor(private readonly shared: boolean) {
    try {
      this.memory = new WebAssembly.Memory({ initial: 16, maximum: MOST_PAGES, shared });
    } catch (cause) {
      const message = "The system has no memory for WebAssembly. Run fewer fits at once, or raise the process's limit.";
      throw new WidemarginError("OUT_OF_MEMORY", message, { cause });
    }
    this.refresh();
  }

  /** The most that was ever allocated at once. */
  get usedBytes(): number {
    return this.untouched;
  }

  /** The most that one more allocation can have. */
  get available(): number {
    return MEMORY_LIMIT - this.top - 2 * ALIGNMENT;
  }

  /** Throws if so many more bytes would pass the limit. */
  ensureRoom(bytes: number): void {
    const end = this.top + bytes;
    if (!(end < MEMORY_LIMIT)) {
      throw new WidemarginError(
        "LIMIT_EXCEEDED",
        `The data and working memory need at least ${gibibytes(end)}, and the limit is 4 GiB. ` +
          `Use fewer rows or features, or a smaller cacheMB. ${PAST_MEMORY}`,
      );
    }
  }

  allocate(wanted: number, zeroed: boolean): Extent {
    const bytes = Math.ceil((wanted + OVERRUN) / ALIGNMENT) * ALIGNMENT;
    const address = this.takeHole(bytes) ?? this.extend(bytes);
    const used = Math.min(bytes, this.untouched - address);
    if (zeroed && used > 0) new Uint8Array(this.buffer, address, used).fill(0);
    this.untouched = Math.max(this.untouched, address + bytes);
    return { address, bytes };
  }

  free({ address, bytes }: Extent): void {
    let at = 0;
    while (at < this.holes.length && this.holes[at].address < address) at++;
    const hole = { address, bytes };
    if (at < this.holes.length && this.holes[at].address === address + bytes)
      hole.bytes += this.holes.splice(at, 1)[0].bytes;
    if (at > 0 && this.holes[at - 1].address + this.holes[at - 1].bytes === address) {
      const [before] = this.holes.splice(--at, 1);
      hole.address = before.address;
      hole.bytes += before.bytes;
    }
    if (hole.address + hole.bytes === this.top) this.top = hole.address;
    else this.holes.splice(at, 0, hole);
  }

  private refresh(): void {
    this.buffer = this.memory.buffer;
    this.fields = new DataView(this.buffer);
    if (this.shared) this.sharedBuffers.add(this.buffer);
  }

  private takeHole(bytes: number): number | undefined {
    const at = this.holes.findIndex((hole) => hole.bytes >= bytes);
    if (at < 0) return undefined;
    const hole = this.holes[at];
    hole.address += bytes;
    hole.bytes -= bytes;
    if (hole.bytes === 0) this.holes.splice(at, 1);
    return hole.address - bytes;
  }

  private extend(bytes: number): number {
    const end = this.top + bytes;
    this.ensureRoom(bytes);
    if (end > this.buffer.byteLength) this.grow(end);
    this.top = end;
    return end - bytes;
  }

  private grow(end: number): void {
    const pages = this.buffer.byteLength / PAGE_BYTES;
    const needed = Math.ceil(end / PAGE_BYTES);
    // Each growth may start a garbage collection, so take a generous step.
    const roomy = Math.min(MOST_PAGES, needed + Math.min(needed, 2048));
    try {
      this.memory.grow(roomy - pages);
    } catch {
      this.growExactly(needed - pages, end);
    }
    this.refresh();
  }

  private growExactly(pages: number, end: number): void {
    try {
      this.memory.grow(pages);
    } catch (cause) {
      const message = `The system refused ${gibibytes(end)} of memory. Use fewer rows or features, or a smaller cacheMB.`;
      throw new WidemarginError("OUT_OF_MEMORY", message, { cause });
    }
  }
}
