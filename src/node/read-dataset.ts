import { WidemarginError } from "../../bindings/errors";
import type { TokenDataset } from "../data/conll/read";
import {
  type FileDataset,
  type ReadOptions,
  type TextSource,
  readLibsvm,
  readLibsvmBatches,
} from "../data/libsvm/read";
import type { Expectation, TableDataset } from "../data/table/dataset";
import { FORMATS, type Format, isTableFormat, sniff } from "../data/table/format";
import { checkReadOptions } from "../data/table/options";
import type { TableReadOptions } from "../data/table/read/read";
import { type DataLocation, fromText } from "./open-text";

export type { DataLocation };

export interface ReadDatasetOptions extends TableReadOptions {
  /** By default, it is told from the content and the file's name. */
  readonly format?: Format | undefined;
}

/** What a file of any format gives. */
export type AnyDataset = FileDataset | TableDataset | TokenDataset;

/** How the commands steer the reading. The functions are called only if the format calls for them, so they may wait for a model. */
export interface ReadContext extends Pick<ReadOptions, "engine" | "inPlace"> {
  readonly inBatches?: boolean;
  /** The format to assume if the file leaves it in doubt, or undefined for a guess. By default, it is LIBSVM's. */
  readonly likely?: () => Promise<Format | undefined> | Format | undefined;
  /** For a table: the options to read it with, and what a model expects of it. */
  readonly forTable?: () => Promise<[TableReadOptions, Expectation]>;
}

const OPTIONS_OF_ALL_FORMATS = ["format", "signal", "threads", "keepUnlabelled"];

function tableOptionIn(options: ReadDatasetOptions): string | undefined {
  return Object.entries(options).find(
    ([name, value]) => value !== undefined && !OPTIONS_OF_ALL_FORMATS.includes(name),
  )?.[0];
}

/** Each format's reader is loaded only when a file needs it. */
async function* readAs(
  format: Format,
  text: TextSource,
  options: ReadDatasetOptions,
  { engine, inPlace, inBatches, forTable }: ReadContext,
): AsyncGenerator<AnyDataset, void, void> {
  if (isTableFormat(format)) {
    const { readTableBatches, readWholeTable } = await import("../data/table/read/read");
    const [own, expected] = (await forTable?.()) ?? [options, {}];
    if (inBatches) return yield* readTableBatches(text, format, own, expected);
    return yield await readWholeTable(text, format, own, expected);
  }
  const misplaced = tableOptionIn(options);
  if (misplaced) {
    const message = `The option "${misplaced}" is for tables, but ${text.name} is in the format ${format}. Leave it out, or give --format csv.`;
    throw new WidemarginError("INVALID_OPTION", message);
  }
  const { signal, threads } = options;
  if (format === "conll") {
    const { readConll, readConllBatches } = await import("../data/conll/read");
    if (inBatches) yield* readConllBatches(text, { signal });
    else yield await readConll(text, { signal });
  } else if (inBatches) yield* readLibsvmBatches(text, { signal, threads });
  else yield await readLibsvm(text, { signal, threads, ...(engine && { engine, inPlace: Boolean(inPlace) }) });
}

/** The data in a file of any format: one data set, or with `inBatches` any number. */
export function datasetsIn(
  location: DataLocation,
  options: ReadDatasetOptions,
  context: ReadContext = {},
): AsyncGenerator<AnyDataset, void, void> {
  checkReadOptions(options, FORMATS);
  const likely = async (): Promise<Format | undefined> =>
    tableOptionIn(options) ? "csv" : context.likely ? context.likely() : "libsvm";
  return fromText(location, async function* (source) {
    const [format, text] = options.format ? [options.format, source] : await sniff(source, likely);
    yield* readAs(format, text, options, context);
  });
}

/** The first item. Whatever was opened for it is closed. */
export async function firstOf<Item>(items: AsyncGenerator<Item, void, void>): Promise<Item> {
  const { value } = await items.next();
  await items.return();
  return value as Item;
}

/** Opens a file or a stream, gzipped or not, for the length of `read`. */
export function withText<Result>(location: DataLocation, read: (text: TextSource) => Promise<Result>): Promise<Result> {
  return firstOf(
    fromText(location, async function* (text) {
      yield await read(text);
    }),
  );
}

/** The type of data that the options promise. With none, it is typed as LIBSVM-format data, which needs none. */
export type DatasetFor<Options> = Options extends { readonly format: "conll" }
  ? TokenDataset
  : Options extends { readonly format: "libsvm" }
    ? FileDataset
    : Options extends { readonly label: string } | { readonly format: Exclude<Format, "libsvm" | "conll"> }
      ? TableDataset
      : FileDataset;

/** Reads LIBSVM-format data, a table or CoNLL columns, plain or gzipped. */
export async function readDataset<const Options extends ReadDatasetOptions = object>(
  location: DataLocation,
  options: Options = {} as Options,
): Promise<DatasetFor<Options>> {
  return (await firstOf(datasetsIn(location, options))) as DatasetFor<Options>;
}
