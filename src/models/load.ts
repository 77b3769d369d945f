import { describe } from "../data/describe";
import { ChainModel } from "./chain-model";
import { ContentsReader } from "./file/contents-reader";
import { FORMAT, FORMAT_VERSIONS } from "./file/encode";
import { notAModel, tooNew } from "./file/guards";
import { readHeader } from "./file/header";
import { decodeContainer, parseObject } from "./file/safetensors";
import { KernelModel } from "./kernel-model";
import { LinearModel } from "./linear-model";
import type { ModelHeader } from "./model";
import { TreeModel } from "./tree-model";

/** A trained model; `kind` says which. */
export type Model = ChainModel | KernelModel | LinearModel | TreeModel;

const READERS = new Map<unknown, (header: ModelHeader, file: ContentsReader) => Model>([
  ["chain", (header, file) => ChainModel.read(header, file)],
  ["kernel", (header, file) => KernelModel.read(header, file)],
  ["linear", (header, file) => LinearModel.read(header, file)],
  ["tree", (header, file) => TreeModel.read(header, file)],
]);

/** The model takes the bytes over. They must start at a multiple of eight in their buffer. */
export function decodeModel(bytes: Uint8Array<ArrayBuffer>): Model {
  const { metadata, tensors } = decodeContainer(bytes);
  if (metadata.format !== FORMAT) throw notAModel();
  if (!FORMAT_VERSIONS.includes(metadata.version as string))
    throw tooNew(`format version ${describe(metadata.version)}`);
  const model = parseObject(metadata.model);
  const read = READERS.get(model.kind);
  if (!read) throw tooNew(`the kind ${describe(model.kind)}`);
  const common = new ContentsReader(model, tensors);
  return read(readHeader(common), common.section("settings"));
}
