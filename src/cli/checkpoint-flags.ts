import { Option as Flag } from "commander";
import { describe } from "../data/describe";
import { invalidOption } from "../methods/options/option";
import { parseScalar } from "./flags";

export function checkpointFlag(): Flag {
  return new Flag("--checkpoint <folder>", "keep the work so far in this folder, and resume from it if it has any");
}

/** What a checkpoint has to say goes to standard error. */
export function tell(line: string): void {
  process.stderr.write(`${line}\n`);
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
