import { LAYOUTS, type Structs } from "./generated/assembly";
import type { Heap } from "./heap";

export type StructName = keyof Structs;

type Storage = "bool" | "i32" | "f64";
type FieldLayouts = Readonly<Record<PropertyKey, readonly [offset: number, storage: Storage]>>;
type NumberField<Fields> = { [Key in keyof Fields]: Fields[Key] extends number ? Key : never }[keyof Fields];

export function writeFields(memory: DataView, address: number, layouts: FieldLayouts, values: object): void {
  for (const field in values) {
    const layout = layouts[field];
    const at = address + layout[0];
    const value = Number(values[field as never]);
    if (layout[1] === "f64") memory.setFloat64(at, value, true);
    else if (layout[1] === "bool") memory.setUint8(at, value);
    else memory.setInt32(at, value, true);
  }
}

/** An instance of an unmanaged class of assembly/. */
export class Struct<Name extends StructName> {
  private readonly layouts: FieldLayouts;

  constructor(
    private readonly heap: Heap,
    readonly name: Name,
    readonly address: number,
  ) {
    this.layouts = LAYOUTS[name].fields;
  }

  get(field: NumberField<Structs[Name]>): number {
    const [offset, storage] = this.layouts[field];
    const at = this.address + offset;
    return storage === "f64" ? this.heap.fields.getFloat64(at, true) : this.heap.fields.getInt32(at, true);
  }

  set(values: Partial<Structs[Name]>): this {
    writeFields(this.heap.fields, this.address, this.layouts, values);
    return this;
  }

  valueOf(): number {
    return this.address;
  }
}
