/** ONNX's numbers for the types of a tensor's elements. */
export const enum Element {
  Float = 1,
  Int64 = 7,
  String = 8,
  Bool = 9,
  Double = 11,
}

const INTEGER_ATTRIBUTE = 2;

/** The name of a tensor in a graph. */
export type Value = string;
/** A size, or the name of one that is left open. */
type Dimension = number | string;

function port(name: string, element: Element, shape: readonly Dimension[]): object {
  const dimensions = shape.map((size) => (typeof size === "number" ? { size } : { name: size }));
  return { name, type: { tensor: { element, shape: { dimensions } } } };
}

/** An ONNX graph in the making. Each method adds to it, and gives the value that it made. */
export class Graph {
  readonly nodes: object[] = [];
  readonly constants: object[] = [];
  readonly inputs: object[] = [];
  readonly outputs: object[] = [];

  input(name: string, element: Element, shape: readonly Dimension[]): Value {
    this.inputs.push(port(name, element, shape));
    return name;
  }

  output(name: string, element: Element, shape: readonly Dimension[], value: Value): void {
    this.nodes.push({ operator: "Identity", inputs: [value], outputs: [name] });
    this.outputs.push(port(name, element, shape));
  }

  /** A number among the inputs stands for that constant. */
  apply(operator: string, given: readonly (Value | number)[], settings: Readonly<Record<string, number>> = {}): Value {
    const inputs = given.map((input) => (typeof input === "number" ? this.numbers([input], []) : input));
    const output = `${operator}_${this.nodes.length}`;
    const attributes = Object.entries(settings).map(([name, integer]) => ({ name, integer, type: INTEGER_ATTRIBUTE }));
    this.nodes.push({ operator, inputs, outputs: [output], attributes });
    return output;
  }

  cast(value: Value, to: Element): Value {
    return this.apply("Cast", [value], { to });
  }

  /** The entries at `places` along an axis, which `shape` replaces. */
  gather(value: Value, axis: number, places: ArrayLike<number>, shape = [places.length]): Value {
    return this.apply("Gather", [value, this.integers(places, shape)], { axis });
  }

  sum(value: Value, axis: number, keeps: boolean): Value {
    return this.apply("ReduceSum", [value, this.integers([axis])], { keepdims: Number(keeps) });
  }

  numbers(values: ArrayLike<number>, shape = [values.length]): Value {
    const array = values instanceof Float64Array ? values : Float64Array.from(values);
    return this.constant(Element.Double, shape, {
      data: new Uint8Array(array.buffer, array.byteOffset, array.byteLength),
    });
  }

  integers(values: ArrayLike<number>, shape = [values.length]): Value {
    return this.constant(Element.Int64, shape, { data: new Uint8Array(BigInt64Array.from(values, BigInt).buffer) });
  }

  strings(values: readonly string[]): Value {
    return this.constant(Element.String, [values.length], {
      strings: values.map((text) => new TextEncoder().encode(text)),
    });
  }

  private constant(type: Element, shape: readonly number[], contents: object): Value {
    const name = `constant_${this.constants.length}`;
    this.constants.push({ name, type, shape, ...contents });
    return name;
  }
}
