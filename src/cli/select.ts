import type { Command } from "commander";
import {
  type SelectionOptions,
  selectForLabelling,
  selectionOptions,
} from "../methods/programming/select/select-for-labelling";
import { type ReadDatasetOptions, readDataset } from "../node/read-dataset";
import { DATA_HELP, addDataFlags, warnOfTable } from "./data-flags";
import { defaultOf, flagOf } from "./fit-flags";
import { parseScalar, threadsFlag } from "./flags";
import { print, printJson } from "./io";

interface Flags extends SelectionOptions {
  readonly threads?: number;
  readonly json?: boolean;
}

const EXAMPLES = `
Example:
  widemargin select pool.svm --count 30
  (label those lines, and leave ? for the label of the others)
  widemargin train pool.svm -o model.wm --method semi-supervised`;

async function run(
  path: string,
  reading: ReadDatasetOptions,
  { count, share, scale, seed, threads, json }: Flags,
): Promise<void> {
  const data = await readDataset(path === "-" ? process.stdin : path, { ...reading, keepUnlabelled: true, threads });
  const rows = await selectForLabelling(data, { count, share, scale, seed }, { threads });
  warnOfTable(data);
  const lines = rows.map((row) => data.source?.lines[row] ?? row + 1);
  if (json) printJson({ rows, lines });
  else print(lines.join("\n"));
}

export function addCommand(program: Command): void {
  const command = program
    .command("select")
    .description("print the line numbers of the rows most worth labelling")
    .argument("<data>", `${DATA_HELP}; labels are not needed`);
  for (const [name, spec] of Object.entries(selectionOptions))
    command.option(`${flagOf(name)} <value>`, `${spec.summary} (default: ${defaultOf(spec)})`, parseScalar);
  command
    .addOption(threadsFlag())
    .option("--json", 'print { "rows": [...], "lines": [...] }; rows count from 0')
    .addHelpText("after", EXAMPLES);
  const reading = addDataFlags(command, "fit");
  command.action((path: string, flags: Flags) => run(path, reading(), flags));
}
