import { Option as Flag } from "commander";
import type { CheckpointFlags } from "../cluster/checkpoint/store";
import { describe } from "../data/describe";
import { invalidOption } from "../methods/options/option";
import { parseScalar } from "./flags";

export interface CheckpointArguments {
  readonly checkpoint?: string;
  readonly checkpointSeconds?: number;
}

export function checkpointFlag(): Flag {
  return new Flag("--checkpoint <folder>", "keep the work so far in this folder, and resume from it if it has any");
}

/** What a checkpoint has to say goes to standard error. */
function tell(line: string): void {
  process.stderr.write(`${line}\n`);
}

export function checkpointOf(flags: CheckpointArguments): CheckpointFlags | undefined {
  const { checkpoint: folder, checkpointSeconds: seconds } = flags;
  if (folder === "") throw invalidOption("--checkpoint is empty. Give it a folder's name.");
  if (folder !== undefined) return { folder, seconds, tell };
  if (seconds === undefined) return undefined;
  throw invalidOption("--checkpoint-seconds would be ignored. Give --checkpoint a folder too.");
}

function parseSeconds(text: string): number {
  const seconds = parseScalar(text);
  if (typeof seconds === "number" && seconds >= 0) return seconds;
  throw invalidOption(`--checkpoint-seconds must be a number from 0 up, but it is ${describe(seconds)}.`);
}

export function checkpointSecondsFlag(): Flag {
  return new Flag(
    "--checkpoint-seconds <seconds>",
    "the time between checkpoints (default: a tenth of the time so far, from 0.5 to 60)",
  ).argParser(parseSeconds);
}
