import type { Dataset } from "../../data/dataset";
import { type Features, isRawRows } from "../../data/features";
import { type SparseMatrix, isRowList } from "../../data/matrix";
import type { Request } from "../../methods/options/resolve";
import { prepare } from "../../methods/prepare";
import { checksum } from "../../models/file/checksum";

function bytesOf(list: ArrayLike<unknown> | undefined): Uint8Array {
  if (ArrayBuffer.isView(list)) return new Uint8Array(list.buffer, list.byteOffset, list.byteLength);
  return new TextEncoder().encode(JSON.stringify(list ?? null));
}

/** The checksum of the data as it was parsed, so that it outlasts a change of the file's name, place or packing. */
export function fingerprint(data: Dataset<Features>, request: Request): string {
  const { x, y, weights, groups } = isRawRows(data.x) ? prepare(data, request).data : (data as Dataset);
  const { values, indices, rowStarts } = x as Partial<SparseMatrix>;
  const features = isRowList(x) ? x : [[x.rows, x.columns], values, indices, rowStarts];
  return checksum([...features, y, weights, groups].map(bytesOf));
}
