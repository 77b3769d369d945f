import type { Dataset } from "../../data/dataset";
import { type SparseMatrix, isRowList } from "../../data/matrix";
import { checksum } from "../../models/file/checksum";

function bytesOf(list: ArrayLike<unknown> | undefined): Uint8Array {
  if (ArrayBuffer.isView(list)) return new Uint8Array(list.buffer, list.byteOffset, list.byteLength);
  return new TextEncoder().encode(JSON.stringify(list ?? null));
}

/** The checksum of the data as it was parsed, so that it outlasts a change of the file's name, place or packing. */
export function fingerprint({ x, y, weights, groups }: Dataset): string {
  const { values, indices, rowStarts } = x as Partial<SparseMatrix>;
  const features = isRowList(x) ? x : [[x.rows, x.columns], values, indices, rowStarts];
  return checksum([...features, y, weights, groups].map(bytesOf));
}
