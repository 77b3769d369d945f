// The command lines of LIBSVM's and LIBLINEAR's tools: flags with one dash, each value a word of its own, then files.
import type { Command } from "commander";
import { WidemarginError } from "../../../bindings/errors";
import { describe } from "../../data/describe";
import { checkRuntime } from "../../data/runtime";
import { checkWritable, isSameFile } from "../../node/files";
import { parseScalar } from "../flags";
import { print, table } from "../io";

export interface Tool {
  readonly name: string;
  readonly summary: string;
  /** The files that it takes; those in square brackets may be left out. */
  readonly files: readonly string[];
  /** By the flag and the names of its values, as in "-y lower upper": what it does, a line at a time. */
  readonly flags: Readonly<Record<string, string | readonly string[]>>;
  run(this: void, flags: Flags, files: readonly string[]): Promise<void>;
}

/** What a number must be, and the test of it. */
export type Range = readonly [description: string, accepts: (value: number) => boolean];

export const ANY: Range = ["a number", () => true];
export const POSITIVE: Range = ["a number above 0", (value) => value > 0];
export const NON_NEGATIVE: Range = ["a number from 0 up", (value) => value >= 0];

export function among(choices: readonly number[]): Range {
  return [`one of ${choices.join(", ")}`, (value) => choices.includes(value)];
}

export function wholeFrom(least: number): Range {
  return [`a whole number from ${least} up`, (value) => Number.isInteger(value) && value >= least];
}

/** The flag that carries a label in its name, as in -w1 or -w-1. */
export const WEIGHT_FLAG = "-wLABEL";
export const QUIET_FLAG = { "-q": "print no progress" };
export const THREADS_FLAG = { "--threads count": "the most threads to use (default: one for each core)" };

export function badUsage(message: string): WidemarginError {
  return new WidemarginError("INVALID_OPTION", message);
}

function numberIn(flag: string, text: string, [description, accepts]: Range): number {
  const value = parseScalar(text);
  if (typeof value === "number" && Number.isFinite(value) && accepts(value)) return value;
  throw badUsage(`${flag} takes ${description}, but it was given ${describe(text)}.`);
}

/** The flags that were given. Of one that is repeated, the last counts. */
export class Flags {
  constructor(private readonly given: readonly (readonly string[])[]) {}

  get threads(): number | undefined {
    const threads = this.number("--threads", ANY);
    checkRuntime({ threads });
    return threads;
  }

  /** Per label. Weights for the same label multiply. */
  get classWeights(): Map<number, number> {
    const weights = new Map<number, number>();
    for (const [flag, text] of this.given.filter(([name]) => name.startsWith("-w"))) {
      const label = numberIn("-w", flag.slice(2), ["a whole label right after it, as in -w1 5", Number.isInteger]);
      weights.set(label, (weights.get(label) ?? 1) * numberIn(flag, text, NON_NEGATIVE));
    }
    return weights;
  }

  has(flag: string): boolean {
    return this.given.some(([name]) => name === flag);
  }

  text(flag: string, place = 0): string | undefined {
    return this.given.filter(([name]) => name === flag).at(-1)?.[place + 1];
  }

  number(flag: string, range: Range, place = 0): number | undefined {
    const text = this.text(flag, place);
    return text === undefined ? undefined : numberIn(flag, text, range);
  }

  /** Prints, unless -q was given. */
  inform(text: string): void {
    if (!this.has("-q")) print(text);
  }
}

/** Refuses, before any work is done, an output that cannot be written or that would replace an input. */
export function checkOutputFile(output: string, inputs: readonly string[]): void {
  if (inputs.some((input) => isSameFile(input, output)))
    throw badUsage(`${output} is both an input and the output. Check the order of the files.`);
  checkWritable(output);
}

function usageOf({ name, files }: Tool): string {
  return `Usage: widemargin ${name} [flags] ${files.join(" ")}`;
}

function helpOf(tool: Tool): string {
  const rows = Object.entries(tool.flags).flatMap(([flag, lines]) =>
    [lines].flat().map((line, i) => [i === 0 ? flag : "", line]),
  );
  return `${usageOf(tool)}\n\n${tool.summary}\n\nFlags:\n${table(rows, "  ")}\n`;
}

export async function runTool(tool: Tool, args: readonly string[]): Promise<void> {
  const misuse = (cause: string): Error => badUsage(`${cause}\n${usageOf(tool)}\nAdd --help to see the flags.`);
  if (args.includes("--help")) return void process.stdout.write(helpOf(tool));
  if (args.length === 0) throw badUsage(`${tool.name} needs a file.\n\n${helpOf(tool)}`);
  const known = Object.keys(tool.flags).map((usage) => usage.split(" "));
  const [given, rest] = [[] as string[][], [...args]];
  while (/^-./.test(rest[0] ?? "")) {
    const usage = known.find(([flag]) => flag === (rest[0].startsWith("-w") ? WEIGHT_FLAG : rest[0]));
    if (!usage) throw misuse(`${tool.name} has no flag ${describe(rest[0])}.`);
    if (rest.length < usage.length) throw misuse(`${rest[0]} needs its value: ${usage.join(" ")}.`);
    given.push(rest.splice(0, usage.length));
  }
  const missing = tool.files.find((file, place) => place >= rest.length && !file.startsWith("["));
  if (missing) throw misuse(`${missing} is missing.`);
  const extra = rest.find((word, place) => place >= tool.files.length || /^-./.test(word));
  if (extra !== undefined) throw misuse(`Nothing takes ${describe(extra)} here. Flags go before the files.`);
  await tool.run(new Flags(given), rest);
}

interface ToolCommand {
  addCommand(this: void, program: Command): void;
  prepareArguments(this: void, args: readonly string[]): string[];
}

/** A tool as a subcommand, whose words all reach it as they were typed. */
export function asCommand(tool: Tool): ToolCommand {
  return {
    addCommand(program) {
      const command = program.command(tool.name).summary(tool.summary).argument("[arguments...]");
      command.configureHelp({ formatHelp: () => helpOf(tool) }).action((args: string[]) => runTool(tool, args));
    },
    prepareArguments: ([name, ...args]) => [name, "--", ...args],
  };
}
