import { describe } from "../../../data/describe";
import type { Pipeline } from "../../../data/pipeline";
import { type TablePipeline, spellingFinder } from "../../../data/table/apply/pipeline";
import { nameKey } from "../../../data/table/apply/values";
import { invalidOption } from "../../options/option";
import { suggestion } from "../../options/suggest";
import type { Inequality } from "./conditions";

/** Each category is a face of the set. */
const MOST_CATEGORIES = 1000;

export function tableOf(pipeline: Pipeline | undefined): TablePipeline | undefined {
  return pipeline?.kind === "table" ? (pipeline as TablePipeline) : undefined;
}

function unquoted(text: string): string {
  return text.trim().replace(/^(["'`])(.*)\1$/, "$2");
}

/** "colour = red", if the column is one of categories: that category's feature is 1, and the others' are 0. */
export function categoryCondition(
  pipeline: Pipeline | undefined,
  text: string,
  place: string,
): Inequality[] | undefined {
  const [table, sides] = [tableOf(pipeline), /^([^=]*)==?(.*)$/.exec(text)?.slice(1).map(unquoted)];
  if (!table || !sides) return undefined;
  const at = table.settings.columns.findIndex(({ name }) => nameKey(name) === nameKey(sides[0]));
  const column = table.settings.columns[at];
  if (at < 0 || !("categories" in column)) return undefined;
  const { name, categories } = column;
  const chosen = spellingFinder(categories)(sides[1]);
  if (chosen < 0) {
    throw invalidOption(
      `${place}: column ${describe(name)} has no category ${describe(sides[1])}.${suggestion(sides[1], categories)} Use one of ${describe(categories)}.`,
    );
  }
  if (categories.length > MOST_CATEGORIES)
    throw invalidOption(
      `${place}: a rule's column may have at most 1,000 categories. Merge some of ${describe(name)}.`,
    );
  const [first, end] = table.firstFeatures.slice(at);
  return Array.from({ length: end - first }, (_, own) =>
    [1, -1].map((sign) => ({
      terms: new Map([[{ feature: first + own, centre: 0, factor: 1 }, sign]]),
      limit: own === chosen ? sign : 0,
      place,
    })),
  ).flat();
}
