import { counted, describe } from "../../../data/describe";
import type { NumericColumn } from "../../../data/pipeline";
import type { FitContext } from "../../definition";
import { invalidOption } from "../../options/option";
import { suggestion } from "../../options/suggest";
import { categoryCondition, tableOf } from "./categories";
import { type Column, type Inequality, inequalitiesOf, parseCondition, placeNamed } from "./conditions";
import type { KnowledgeSet } from "./options";
import { classOf } from "./examples";

/** {x: faces·x ≤ limits}, as the machines see it. */
export interface Region {
  /** Its class's place. */
  readonly target: number;
  readonly faces: readonly Float64Array[];
  readonly limits: readonly number[];
}

export interface Regions {
  /** The features that some set mentions, ascending. Faces have an entry for each. */
  readonly features: readonly number[];
  readonly regions: readonly Region[];
}

function findColumn({ data, pipeline }: FitContext, column: Column, place: string): NumericColumn {
  if (typeof column === "object") return column;
  const { columns, indexBase } = data.x.shape;
  const named = typeof column === "string" ? pipeline?.numericColumn?.(column) : undefined;
  if (named) return named;
  const feature = typeof column === "string" ? placeNamed(column, indexBase ?? 1) : column;
  if (pipeline && pipeline.kind !== "scaling") {
    const names = (tableOf(pipeline)?.settings.columns ?? []).map(({ name }) => name);
    throw invalidOption(
      `${place}: the fit uses no column ${describe(column)} of numbers.${suggestion(
        column,
        names.filter((name) => name !== column),
      )} Compare such columns by name in "when", or one of categories as in "colour = red".`,
    );
  }
  if (feature === undefined || feature < 0 || feature >= columns) {
    const first = indexBase ?? 1;
    throw invalidOption(
      `${place}: ${data.name} has no column ${describe(column)}. Its columns are x${first} to x${first + columns - 1}, or x[0] to x[${columns - 1}].`,
    );
  }
  const found = pipeline ? pipeline.numericColumn?.(feature) : { feature, centre: 0, factor: 1 };
  if (found) return found;
  throw invalidOption(
    `${place}: column ${describe(column)} is constant in ${data.name}, so scaling drops it. Set scale to "none".`,
  );
}

function checkWidths({ data, pipeline }: FitContext, set: KnowledgeSet, at: number): void {
  const { columns } = data.x.shape;
  const odd = "A" in set ? set.A.findIndex((row) => row.length !== columns) : -1;
  if (!("A" in set) || odd < 0 || (pipeline && pipeline.kind !== "scaling")) return;
  throw invalidOption(
    `knowledge[${at}].A[${odd}] has ${counted(set.A[odd].length, "number")} but ${data.name} has ${counted(columns, "feature")}. Give one for each feature.`,
  );
}

/** Takes the sets from the user's columns and units to the features of the fit. */
export function regionsOf(context: FitContext, sets: readonly KnowledgeSet[]): Regions {
  const read = (text: string, place: string): Inequality[] =>
    categoryCondition(context.pipeline, text, place) ?? parseCondition(text, place);
  const translated = sets.map((set, at) => {
    checkWidths(context, set, at);
    return inequalitiesOf(set, at, read).map(({ terms, limit, place }) => {
      const own = [...terms].map(([column, value]) => ({ value, ...findColumn(context, column, place) }));
      // A kernel sees a face as a point, so scaling the data should not change the face's length.
      const length = (size: (term: (typeof own)[number]) => number): number =>
        Math.sqrt(own.reduce((total, term) => total + size(term) ** 2, 0));
      const stretch = length(({ value }) => value) / length(({ value, factor }) => value / factor) || 1;
      return {
        entries: own.map(({ feature, value, factor }) => [feature, (stretch * value) / factor]),
        limit: stretch * own.reduce((rest, { value, centre }) => rest - value * centre, limit),
      };
    });
  });
  const mentioned = translated.flat().flatMap(({ entries }) => entries.map(([feature]) => feature));
  const features = [...new Set(mentioned)].sort((a, b) => a - b);
  if (features.length === 0)
    throw invalidOption("The knowledge sets mention no feature. Give A a number other than 0.");
  const places = new Map(features.map((feature, place) => [feature, place]));
  const regions = translated.map((inequalities, at) => ({
    target: classOf(sets[at].label, context.data.classes),
    faces: inequalities.map(({ entries }) => {
      const face = new Float64Array(features.length);
      for (const [feature, value] of entries) face[places.get(feature) as number] += value;
      return face;
    }),
    limits: inequalities.map(({ limit }) => limit),
  }));
  return { features, regions };
}
