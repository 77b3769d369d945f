import { WidemarginError } from "../../../bindings/errors";
import { checksum } from "./checksum";
import { damaged, isRecord, isWhole, notAModel } from "./guards";

/** The last three are for quantized models. */
const TYPES = { F64: Float64Array, I32: Int32Array, F32: Float32Array, U16: Uint16Array, U8: Uint8Array };

export interface Tensor {
  readonly values: Float64Array | Int32Array | Float32Array | Uint16Array | Uint8Array;
  /** A list, by default. */
  readonly shape?: readonly number[];
}

export interface Container {
  readonly metadata: Readonly<Record<string, unknown>>;
  readonly tensors: ReadonlyMap<string, Required<Tensor>>;
}

const LENGTH_BYTES = 8;
/** Every header starts so. Eight hexadecimal digits follow: the checksum of all the bytes after them. */
const OPENING = '{"__metadata__":{"checksum":"';
const CHECKSUM_START = LENGTH_BYTES + OPENING.length;
const CHECKSUM_END = CHECKSUM_START + 8;
const MOST_HEADER_BYTES = 64 * 2 ** 20;
const MOST_DEPTH = 32;

function headerTooLong(): WidemarginError {
  return new WidemarginError(
    "LIMIT_EXCEEDED",
    "The model's metadata is past the limit of 64 MiB. Use shorter labels or smaller options.",
  );
}

/** The file in pieces: its header, then views of the tensors. */
export function encodeContainer(metadata: Record<string, string>, tensors: Record<string, Tensor>): Uint8Array[] {
  // The widest first, so that every tensor is aligned with no gaps, which the format forbids.
  const ordered = Object.entries(tensors).sort(
    ([, a], [, b]) => b.values.BYTES_PER_ELEMENT - a.values.BYTES_PER_ELEMENT,
  );
  const header: Record<string, unknown> = { __metadata__: { checksum: "00000000", ...metadata } };
  let dataBytes = 0;
  for (const [name, { values, shape = [values.length] }] of ordered) {
    const dtype = Object.entries(TYPES).find(([, type]) => values instanceof type)?.[0];
    header[name] = { dtype, shape, data_offsets: [dataBytes, (dataBytes += values.byteLength)] };
  }
  const text = new TextEncoder().encode(JSON.stringify(header));
  const headerBytes = Math.ceil(text.length / 8) * 8;
  if (headerBytes > MOST_HEADER_BYTES) throw headerTooLong();

  const head = new Uint8Array(LENGTH_BYTES + headerBytes);
  new DataView(head.buffer).setUint32(0, headerBytes, true);
  head.fill(" ".charCodeAt(0), LENGTH_BYTES).set(text, LENGTH_BYTES);
  const data = ordered.map(([, { values }]) => new Uint8Array(values.buffer, values.byteOffset, values.byteLength));
  head.set(new TextEncoder().encode(checksum([head.subarray(CHECKSUM_END), ...data])), CHECKSUM_START);
  return [head, ...data];
}

/** Checks the file. Its tensors are views of `bytes`, which must start at a multiple of eight. */
export function decodeContainer(bytes: Uint8Array<ArrayBuffer>): Container {
  const text = (first: number, end: number): string => new TextDecoder().decode(bytes.subarray(first, end));
  if (text(LENGTH_BYTES, CHECKSUM_START) !== OPENING) throw notAModel();
  const headerBytes = Number(new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(0, true));
  if (LENGTH_BYTES + headerBytes > bytes.length) throw damaged("it ends inside its header");
  if (headerBytes > MOST_HEADER_BYTES) throw headerTooLong();
  if (text(CHECKSUM_START, CHECKSUM_END) !== checksum([bytes.subarray(CHECKSUM_END)])) {
    throw damaged("its checksum does not match, so it was cut short or altered");
  }
  const { __metadata__: metadata, ...entries } = parseObject(text(LENGTH_BYTES, LENGTH_BYTES + headerBytes));
  if (!isRecord(metadata)) throw notAModel();
  const data = bytes.subarray(LENGTH_BYTES + headerBytes);
  const tensors = new Map<string, Required<Tensor>>();
  let at = 0;
  for (const [name, entry] of Object.entries(entries)) {
    const tensor = readTensor(entry, data, at);
    if (!tensor) throw damaged(`the type, shape or place of its tensor ${JSON.stringify(name.slice(0, 40))} is wrong`);
    tensors.set(name, tensor);
    at += tensor.values.byteLength;
  }
  if (at !== data.length) throw damaged("it has bytes after its last tensor");
  return { metadata, tensors };
}

function readTensor(entry: unknown, data: Uint8Array<ArrayBuffer>, start: number): Required<Tensor> | undefined {
  if (!isRecord(entry)) return undefined;
  const { dtype, shape, data_offsets: offsets } = entry;
  const type = TYPES[dtype as keyof typeof TYPES] as Uint8ArrayConstructor | undefined;
  if (
    !type?.BYTES_PER_ELEMENT ||
    !Array.isArray(shape) ||
    !shape.every((size) => isWhole(size)) ||
    !Array.isArray(offsets)
  )
    return undefined;
  const length = shape.reduce((product, size) => product * size, 1);
  const end = start + length * type.BYTES_PER_ELEMENT;
  if (offsets[0] !== start || offsets[1] !== end || end > data.length) return undefined;
  const offset = data.byteOffset + start;
  return offset % type.BYTES_PER_ELEMENT ? undefined : { values: new type(data.buffer, offset, length), shape };
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return depth === 0 || Object.values(value).some((child) => isDeeperThan(child, depth - 1));
}

export function parseObject(text: unknown): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(String(text));
  } catch {
    throw damaged("its header is not JSON");
  }
  if (!isRecord(value)) throw damaged("its header is not a JSON object");
  if (isDeeperThan(value, MOST_DEPTH)) throw damaged("its metadata is nested past the limit of 32 levels");
  return value;
}
