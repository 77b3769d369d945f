import { describe } from "../../data/describe";
import type { Pipeline } from "../../data/pipeline";
import { Scaling } from "../../data/scaling/scaling";
import { isTableSettings } from "../../data/table/apply/columns";
import { TablePipeline } from "../../data/table/apply/pipeline";
import { readTokenWindow } from "../chain-window";
import type { Input } from "../scoring";
import type { ContentsReader } from "./contents-reader";
import { tooNew } from "./guards";

function readScaling(file: ContentsReader, { columns: width, indexBase }: Input): Scaling {
  const columns = file.ascending("pipeline.columns", width);
  const [centres, factors] = ["centres", "factors"].map((name) => file.numbers(`pipeline.${name}`, [columns.length]));
  return new Scaling({ columns, centres, factors, indexBase });
}

function readTablePipeline(file: ContentsReader, { columns }: Input): TablePipeline {
  return new TablePipeline(file.setting("table", (value) => isTableSettings(value, columns)));
}

/** By kind. A reader gets the pipeline's own settings; its arrays are the tensors named "pipeline.…". */
const READERS = new Map<unknown, (file: ContentsReader, input: Input) => Pipeline>([
  ["scaling", readScaling],
  ["table", readTablePipeline],
  ["tokens", readTokenWindow],
]);

export function readPipeline(file: ContentsReader, input: Input): Pipeline {
  const kind = file.setting("kind", (value) => typeof value === "string");
  const read = READERS.get(kind);
  if (!read) throw tooNew(`a pipeline of the kind ${describe(kind)}`);
  return read(file, input);
}
