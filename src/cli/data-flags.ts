// The flags that say how to read DATA, and the reading itself, for every command that takes data.
import { type Command, Option as Flag } from "commander";
import { WidemarginError } from "../../bindings/errors";
import type { Dataset } from "../data/dataset";
import { type Features, countRows, isRawRows } from "../data/features";
import type { Expectation } from "../data/table/dataset";
import { FORMATS, type Format } from "../data/table/format";
import { tableSettingsOf } from "../data/table/names";
import type { Table } from "../data/table/table";
import type { Model } from "../models/load";
import { sizeOf } from "../node/files";
import { loadModel } from "../node/model-files";
import {
  type DataLocation,
  type ReadContext,
  type ReadDatasetOptions,
  datasetsIn,
  firstOf,
} from "../node/read-dataset";
import { warn } from "./io";

const MOST_BYTES_READ_WHOLE = 2 ** 25;

export const DATA_HELP =
  "LIBSVM format, CSV, TSV, JSON, JSON Lines, Parquet or CoNLL columns, plain or gzipped; - for standard input";

/** Whether a command fits to the data, measures a model on it, or only predicts. */
export type Purpose = "fit" | "evaluate" | "predict";

const collect = (name: string, earlier: string[] = []): string[] => [...earlier, name];

function columnFlags(purpose: Purpose): Flag[] {
  const list = (flag: string, description: string): Flag =>
    new Flag(`${flag} <columns>`, description).argParser(collect);
  const fallback = purpose === "fit" ? "" : " (default: as in training)";
  const flags = [
    new Flag("--label <column>", `the column to predict, by its name or its position from 1${fallback}`),
    new Flag("--group <column>", `the column that names each row's query or other group${fallback}`),
    list("--ignore", "columns to leave out, between commas"),
  ];
  if (purpose !== "predict") flags.push(new Flag("--weight <column>", "the column of row weights"));
  if (purpose !== "fit") return flags;
  return [
    ...flags,
    list("--categorical", "columns of categories, even if they look like numbers or identifiers"),
    list("--text", "columns of prose, to become the TF-IDF of their hashed words"),
    list("--numeric", "columns of numbers, even if they look like identifiers"),
  ];
}

function fileFlags(): Flag[] {
  return [
    new Flag("--format <name>", "the format of the data").choices(FORMATS),
    new Flag("--delimiter <character>", 'what parts the cells; "tab" for a tab').argParser((text) =>
      text === "tab" || text === "\\t" ? "\t" : text,
    ),
    new Flag("--header", "the first row names the columns"),
    new Flag("--no-header", "the first row is data"),
    new Flag("--decimal <mark>", "the decimal mark, for numbers such as 1,234").choices([".", ","]),
    new Flag("--date-order <order>", "for dates such as 01/02/2024").choices(["dmy", "mdy"]),
    new Flag("--encoding <name>", "the code page, such as windows-1250"),
  ];
}

/** Gives a command the flags for its data. Returns the function that reads them after parsing. */
export function addDataFlags(command: Command, purpose: Purpose): () => ReadDatasetOptions {
  const groups = {
    "The columns of a table:": columnFlags(purpose),
    "How the data is written (by default, all of it is worked out from the file):": fileFlags(),
  };
  for (const [heading, flags] of Object.entries(groups))
    for (const flag of flags) command.addOption(flag.helpGroup(heading));
  const names = Object.values(groups).flatMap((flags) => flags.map((flag) => flag.attributeName()));
  return () => Object.fromEntries(names.map((name) => [name, command.getOptionValue(name)]));
}

export function locationOf(path: string): DataLocation {
  return path === "-" ? process.stdin : path;
}

/** Readers of files give no other raw rows. Asking so spares other formats the loading of the table code. */
function tableIn({ x }: Dataset<Features>): Table | undefined {
  return isRawRows(x) ? (x as Table) : undefined;
}

/** Prints what has had to be assumed about a table since the last call. Call it after a fit, too. */
export function warnOfTable(data: Dataset<Features>): void {
  tableIn(data)?.takeWarnings().forEach(warn);
}

type FitOptions = Readonly<Record<string, unknown>>;

function fitReading(flags: ReadDatasetOptions, { method }: FitOptions): [ReadDatasetOptions, ReadContext] {
  return [
    { ...flags, keepUnlabelled: method === "semi-supervised" },
    { likely: () => (method === "sequence" ? "conll" : undefined) },
  ];
}

function checkLabelled(data: Dataset<Features>, { method, pairs }: FitOptions): void {
  const table = tableIn(data);
  warnOfTable(data);
  if (!table || data.y || method === "one-class" || pairs) return;
  throw new WidemarginError(
    "INVALID_OPTION",
    `Give --label the column of ${table.name} to predict. ${table.describeHeader()}`,
  );
}

/**
 * Reads the data to fit to. Returns it with the options to fit it with, which name the method if they did not and a
 * table's labels are continuous.
 */
export async function readTrainingData<Options extends FitOptions>(
  path: string,
  flags: ReadDatasetOptions,
  options: Options,
  context: Pick<ReadContext, "engine" | "inPlace"> = {},
): Promise<[Dataset<Features>, Options]> {
  const [reading, steering] = fitReading(flags, options);
  const data = await firstOf(datasetsIn(locationOf(path), reading, { ...steering, ...context }));
  checkLabelled(data, options);
  if (!tableIn(data)) return [data, options];
  const { withMethodFor } = await import("../data/table/prepare");
  const chosen = withMethodFor(data, options);
  if (chosen !== options) {
    const { C, epsilon } = chosen as Readonly<Record<string, number>>;
    process.stderr.write(
      `The labels look continuous, so this is regression: svr, with C ${C} and epsilon ${epsilon}. For classes, give --method svc.\n`,
    );
  }
  return [data, chosen];
}

/** The same data a batch at a time. A repeat is silent, since the first reading gave its warnings. */
export async function* readTrainingBatches(
  path: string,
  flags: ReadDatasetOptions,
  options: FitOptions,
  { isRepeat = false } = {},
): AsyncGenerator<Dataset<Features>, void, void> {
  const [reading, steering] = fitReading(flags, options);
  for await (const data of datasetsIn(locationOf(path), reading, { ...steering, inBatches: true })) {
    if (!isRepeat) checkLabelled(data, options);
    yield data;
    if (!isRepeat) warnOfTable(data);
  }
}

/** What training made of a table, in a few lines; none for other data. */
export async function describeTraining(data: Dataset<Features>, model: Model): Promise<string[]> {
  const [table, settings] = [tableIn(data), tableSettingsOf(model)];
  if (!table || !settings) return [];
  const { describeTable } = await import("../data/table/summary");
  return describeTable(table, settings, model.options.scale);
}

function likelyFormat(model: Model): Format | undefined {
  if (tableSettingsOf(model)) return "csv";
  return model.pipeline && model.pipeline.kind !== "scaling" ? "conll" : undefined;
}

/** Prediction reads no label, so that no row is left out and no label can be at fault. */
function tableReading(model: Model, flags: ReadDatasetOptions, purpose: Purpose): [ReadDatasetOptions, Expectation] {
  const settings = tableSettingsOf(model);
  const { kind } = model.task;
  const usesGroups = kind === "sequence" || (kind === "ranking" && purpose === "evaluate");
  const group = flags.group ?? (usesGroups ? settings?.group : undefined);
  const expected = { settings, classes: model.classes };
  if (purpose === "evaluate") return [{ ...flags, group, label: flags.label ?? settings?.label }, expected];
  const ignore = settings ? undefined : [flags.ignore ?? [], flags.label ?? []].flat();
  return [{ ...flags, group, label: undefined, ignore }, expected];
}

/**
 * Reads a small file whole, at the same time as the model; anything else a batch at a time. A bad model is reported
 * first, without waiting for a stream to end.
 */
export async function readModelAndBatches(
  modelPath: string,
  dataPath: string,
  flags: ReadDatasetOptions,
  purpose: Purpose,
  { engine }: Pick<ReadContext, "engine"> = {},
): Promise<[Model, AsyncIterable<Dataset<Features>>]> {
  const size = dataPath === "-" ? 0 : sizeOf(dataPath);
  const inBatches = size === 0 || size > MOST_BYTES_READ_WHOLE;
  const datasets = datasetsIn(locationOf(dataPath), flags, {
    ...(engine && { engine }),
    inBatches,
    likely: async () => likelyFormat(await loading),
    forTable: async () => tableReading(await loading, flags, purpose),
  });
  const loading = loadModel(modelPath);
  const whole = inBatches ? undefined : firstOf(datasets);
  // If the model is bad, nobody awaits this.
  whole?.catch(() => undefined);
  const model = await loading;
  // The reader must be done with the engine before the model is loaded into it.
  await whole;
  async function* batches(): AsyncGenerator<Dataset<Features>> {
    let rows = 0;
    for await (const data of whole ? [await whole] : datasets) {
      const table = tableIn(data);
      rows += countRows(data.x);
      if (purpose === "evaluate" && model.task.kind !== "novelty") checkLabelled(data, {});
      yield table && !likelyFormat(model) ? { ...data, x: table.toMatrix() } : data;
      warnOfTable(data);
    }
    if (rows === 0 && purpose === "predict") warn(`${dataPath === "-" ? "Standard input" : dataPath} has no rows.`);
  }
  return [model, batches()];
}
