import { type Template, TokenWindow, VIEWS } from "../data/conll/window";
import type { ContentsReader } from "./file/contents-reader";
import { isWhole } from "./file/guards";
import type { Input } from "./scoring";

/** The token window of a model file. */
export function readTokenWindow(file: ContentsReader, input: Input): TokenWindow {
  const columns = file.setting("columns", isWhole);
  const isCell = (cell: unknown): boolean =>
    Array.isArray(cell) &&
    isWhole(cell[0], columns - 1) &&
    Object.hasOwn(VIEWS, cell[1] as string) &&
    Number.isInteger(cell[2]);
  const isTemplate = (template: unknown): boolean =>
    Array.isArray(template) && isWhole(template[0] - 1, 29) && template.slice(1).every(isCell);
  const templates = file.setting(
    "templates",
    (list): list is Template[] => Array.isArray(list) && list.every(isTemplate),
  );
  const window = new TokenWindow(columns, templates);
  file.expect(window.features === input.columns, "templates");
  return window;
}
