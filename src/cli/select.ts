import type { Command } from "commander";
import { hasTokens } from "../data/conll/fit-window";
import { invalidData } from "../data/matrix";
import {
  type SelectionOptions,
  selectForLabelling,
  selectionOptions,
} from "../methods/programming/select/select-for-labelling";
import { type ReadDatasetOptions, datasetsIn, firstOf } from "../node/read-dataset";
import { DATA_HELP, addDataFlags, locationOf, warnOfTable } from "./data-flags";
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
  const data = await firstOf(
    datasetsIn(locationOf(path), { ...reading, keepUnlabelled: true, threads }, { likely: () => undefined }),
  );
  if (hasTokens(data))
    throw invalidData(
      "The data has CoNLL columns, whose tokens are not labelled one by one. Give a table or LIBSVM's format.",
    );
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
