// The engine of widemargin/predict: one thread, a stack for memory, and only the routines that prediction calls.
import type { ArrayType, Numbers } from "./block";
import { WidemarginError, cannotCompile } from "./errors";
import { LAYOUTS, type Routines, type SplitRoutines, type Structs } from "./generated/assembly";
import { DEFLATED } from "./generated/light-binary";
import { type StructName, writeFields } from "./struct";

const PAGE_BYTES = 65536;
/** The module's constant tables lie below this. */
const FIRST_ADDRESS = 16384;
/** SIMD loops may run up to two vectors past the end of a block. */
const OVERRUN = 32;

/** An array or a struct in the engine's memory. */
export type Place = number & { readonly place: unique symbol };

type Placed<Values> = { [Key in keyof Values]: Values[Key] extends object ? Place : Values[Key] };
type Range = [first: number, end: number];
/** Those that work on a range take it first, and then their scratch memory if they use any. */
type LightRoutines = {
  [Name in keyof Routines]: (...args: Placed<Parameters<Routines[Name]>>) => number;
} & {
  [Name in keyof SplitRoutines]: (
    ...args: [...Range, ...([] | [scratch: Place]), ...Placed<Parameters<SplitRoutines[Name]>>]
  ) => void;
};

let module: WebAssembly.Module | undefined;

/** Must have settled before an engine is made. The binary is kept deflated, since gzip does badly on base64. */
export async function compileLightModule(): Promise<void> {
  try {
    const deflated = new Blob([Uint8Array.from(atob(DEFLATED), (char) => char.charCodeAt(0))]).stream();
    module ??= await WebAssembly.compile(
      await new Response(deflated.pipeThrough(new DecompressionStream("deflate"))).arrayBuffer(),
    );
  } catch (cause) {
    throw cannotCompile(cause);
  }
}

export class LightEngine {
  private readonly memory = new WebAssembly.Memory({ initial: 1, maximum: PAGE_BYTES });
  readonly call = new WebAssembly.Instance(module as WebAssembly.Module, { env: { memory: this.memory } })
    .exports as unknown as LightRoutines;
  private top = FIRST_ADDRESS;

  /** So many zeros, or a copy of the values. */
  array<T extends Numbers>(type: ArrayType<T>, contents: number | ArrayLike<number>): Place {
    const isCount = typeof contents === "number";
    const length = isCount ? contents : contents.length;
    const place = this.top as Place;
    this.top += 16 * Math.ceil((length * type.BYTES_PER_ELEMENT + OVERRUN) / 16);
    const missing = this.top - this.memory.buffer.byteLength;
    try {
      if (missing > 0) this.memory.grow(Math.ceil((missing + this.top / 4) / PAGE_BYTES));
    } catch (cause) {
      throw new WidemarginError("OUT_OF_MEMORY", "There is no memory for this model. Use a smaller one.", { cause });
    }
    const view = this.view(type, place, length);
    if (isCount) view.fill(0);
    else view.set(contents);
    return place;
  }

  i32(contents: number | ArrayLike<number>): Place {
    return this.array(Int32Array, contents);
  }

  f64(contents: number | ArrayLike<number>): Place {
    return this.array(Float64Array, contents);
  }

  /** Valid until the next allocation. */
  view<T extends Numbers>(type: ArrayType<T>, place: Place, length: number): T {
    return new type(this.memory.buffer, place, length);
  }

  /** Fields that are not given are zero, or stay as they are in the struct at `place`. */
  struct<Name extends StructName>(
    name: Name,
    fields: Partial<Placed<Structs[Name]>>,
    place = this.array(Uint8Array, LAYOUTS[name].bytes),
  ): Place {
    writeFields(new DataView(this.memory.buffer), place, LAYOUTS[name].fields, fields);
    return place;
  }

  /** Releases what `work` allocates. */
  passing<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }
}
