import { Command, CommanderError } from "commander";
import { WidemarginError } from "../../bindings/errors";
import { version } from "../../package.json";

const enum Exit {
  Done = 0,
  Failure = 1,
  BadUsage = 2,
}

interface CommandModule {
  addCommand(program: Command): void;
  prepareArguments?(args: readonly string[]): string[];
}

/** Loaded on demand: prediction should not wait for the solvers' code to be parsed. */
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ["train", () => import("./train")],
  ["predict", () => import("./predict")],
  ["evaluate", () => import("./evaluate")],
  ["cv", () => import("./cv")],
  ["tune", () => import("./tune")],
  ["select", () => import("./select")],
  ["inspect", () => import("./inspect")],
  ["export", () => import("./export")],
  ["methods", () => import("./methods")],
  ["svm-train", () => import("./compatible/svm-train")],
  ["svm-predict", () => import("./compatible/svm-predict")],
  ["svm-scale", () => import("./compatible/svm-scale")],
  ["liblinear-train", () => import("./compatible/liblinear-train")],
  ["liblinear-predict", () => import("./compatible/liblinear-predict")],
]);

async function run(args: readonly string[]): Promise<void> {
  const program = emptyProgram();
  const named = await COMMANDS.get(args[0])?.();
  if (named) named.addCommand(program);
  else for (const load of COMMANDS.values()) (await load()).addCommand(program);
  await program.parseAsync(named?.prepareArguments?.(args) ?? args, { from: "user" });
}

function emptyProgram(): Command {
  return new Command("widemargin")
    .description("Train support vector machines and predict with them.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(text.replace(/^error: /, "widemargin: ")) })
    .showHelpAfterError("Add --help to see the usage.")
    .addHelpText(
      "after",
      "\nExample:\n  widemargin train train.svm -o model.wm -C 10\n  widemargin evaluate model.wm test.svm",
    );
}

function reportFailure(error: unknown): Exit {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.Done : Exit.BadUsage;
  const isOurs = error instanceof WidemarginError;
  const message = isOurs ? error.message : `Something unexpected went wrong: ${String(error)}. Please report it.`;
  process.stderr.write(`widemargin: ${message}\n`);
  return isOurs && error.code === "INVALID_OPTION" ? Exit.BadUsage : Exit.Failure;
}

export async function main(args: readonly string[]): Promise<void> {
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    // A reader such as `head` may leave early.
    if (error.code !== "EPIPE") process.stderr.write(`widemargin: Cannot write the output: ${error.message}.\n`);
    process.exit(error.code === "EPIPE" ? Exit.Done : Exit.Failure);
  });
  try {
    await run(args);
  } catch (error) {
    process.exitCode = reportFailure(error);
  }
}
