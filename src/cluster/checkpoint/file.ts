// A checkpoint is a safetensors file, like a model, with a format name and a version of its own.
import { WidemarginError } from "../../../bindings/errors";
import { describe } from "../../data/describe";
import { isRecord } from "../../models/file/guards";
import { type Container, decodeContainer, encodeContainer, parseObject } from "../../models/file/safetensors";

const CHECKPOINT_FORMAT = "widemargin-checkpoint";
const CHECKPOINT_VERSION = "1";

/** Which run a checkpoint belongs to. */
export interface Identity {
  readonly command: "train" | "tune";
  readonly ranks: number;
  /** The checksum of the rank's rows and labels. */
  readonly data: string;
  readonly options: Readonly<Record<string, unknown>>;
  /** Options that a checkpoint need not name, since it may be of a release that did not have them. */
  readonly atDefault?: readonly string[];
}

export interface Contents {
  /** The solvers' states, as "problem.field". */
  readonly arrays: ReadonlyMap<string, Float64Array>;
  /** A search's trials. */
  readonly trials: readonly unknown[];
}

export function refusal(path: string, reason: string): WidemarginError {
  return new WidemarginError(
    "INVALID_DATA",
    `Cannot resume from ${path}: ${reason}. Give --checkpoint another folder, or delete this one to start again.`,
  );
}

export function encodeCheckpoint(identity: Identity, { arrays, trials }: Contents): Uint8Array[] {
  const checkpoint = JSON.stringify({ identity: { ...identity, atDefault: undefined }, trials });
  const tensors = Object.fromEntries([...arrays].map(([name, values]) => [name, { values }]));
  return encodeContainer({ format: CHECKPOINT_FORMAT, version: CHECKPOINT_VERSION, checkpoint }, tensors);
}

function difference(found: Record<string, unknown>, identity: Identity): string | undefined {
  const { command, ranks, data, options, atDefault = [] } = identity;
  if (found.command !== command) return `it is of the command ${describe(found.command)}`;
  if (found.ranks !== ranks) return `its number of ranks is ${describe(found.ranks)}, and this run's is ${ranks}`;
  const kept = isRecord(found.options) ? found.options : {};
  const shown = (value: unknown): string => JSON.stringify(value)?.slice(0, 60) ?? "not set";
  const name = Object.keys({ ...options, ...kept }).find(
    (key) => (key in kept || !atDefault.includes(key)) && JSON.stringify(kept[key]) !== JSON.stringify(options[key]),
  );
  if (name) return `it is of other options: ${name} was ${shown(kept[name])}, and is now ${shown(options[name])}`;
  return found.data === data ? undefined : "it is of other data";
}

function open(path: string, bytes: Uint8Array<ArrayBuffer>): [Record<string, unknown>, Container["tensors"]] {
  let container: Container;
  try {
    container = decodeContainer(bytes);
  } catch {
    throw refusal(path, "it was cut short or altered, or is not a checkpoint");
  }
  const { format, version, checkpoint } = container.metadata;
  if (format !== CHECKPOINT_FORMAT) throw refusal(path, "it is not a checkpoint");
  if (version !== CHECKPOINT_VERSION)
    throw refusal(path, `its format has version ${describe(version)}, which needs a later release of widemargin`);
  return [parseObject(checkpoint), container.tensors];
}

/** Refuses a file that is damaged, or of any other run than `identity`. `path` is for messages. */
export function decodeCheckpoint(path: string, bytes: Uint8Array<ArrayBuffer>, identity: Identity): Contents {
  const [{ identity: found, trials }, tensors] = open(path, bytes);
  if (!isRecord(found) || !Array.isArray(trials)) throw refusal(path, "its header is incomplete");
  const reason = difference(found, identity);
  if (reason) throw refusal(path, reason);
  return { arrays: new Map([...tensors].map(([name, { values }]) => [name, Float64Array.from(values)])), trials };
}
