/**
 * A typed pointer into linear memory. It has no length and owns nothing: the bindings allocate,
 * and leave room after every block for a vector that runs past its end.
 */
@unmanaged
export class Span<Item> {
  @inline get address(): usize {
    return changetype<usize>(this);
  }

  @inline addressOf(index: i32): usize {
    return changetype<usize>(this) + ((<usize>index) << alignof<Item>());
  }

  @inline @operator("[]") get(index: i32): Item {
    return load<Item>(this.addressOf(index));
  }

  @inline @operator("[]=") set(index: i32, value: Item): void {
    store<Item>(this.addressOf(index), value);
  }

  @inline vector(index: i32): v128 {
    return v128.load(this.addressOf(index));
  }

  @inline setVector(index: i32, value: v128): void {
    v128.store(this.addressOf(index), value);
  }

  /** Two neighbouring floats of either width, as f64x2. */
  @inline widePair(index: i32): v128 {
    if (sizeof<Item>() == 8) return this.vector(index);
    return f64x2.promote_low_f32x4(v128.load64_zero(this.addressOf(index)));
  }

  /** `widePair(2)`, with the offset in the instruction. */
  @inline nextWidePair(): v128 {
    if (sizeof<Item>() == 8) return v128.load(this.address, 16);
    return f64x2.promote_low_f32x4(v128.load64_zero(this.address, 8));
  }

  @inline from(index: i32): Span<Item> {
    return changetype<Span<Item>>(this.addressOf(index));
  }

  @inline cast<Other>(): Span<Other> {
    return changetype<Span<Other>>(this);
  }

  @inline clear(count: i32): void {
    memory.fill(this.address, 0, (<usize>count) << alignof<Item>());
  }

  @inline copy(source: Span<Item>, count: i32): void {
    memory.copy(this.address, source.address, (<usize>count) << alignof<Item>());
  }
}

export type Bytes = Span<u8>;
export type I32s = Span<i32>;
export type F32s = Span<f32>;
export type F64s = Span<f64>;
/** f32 or f64 values, as the routine's other arguments say; `cast` before use. */
export type Reals = Span<u8>;
/** Working memory that belongs to the calling thread for the length of one call. */
export type Scratch = Span<u8>;
