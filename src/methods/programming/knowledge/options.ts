import * as v from "valibot";
import type { Label } from "../../../data/labels";
import { type Resolved, type ValueKind, nonNegative, option, wholeNumber } from "../../options/option";

/** Every x with A·x ≤ b, or that meets all the conditions in `when`, has this label. */
export type KnowledgeSet =
  | { readonly label: Label; readonly A: readonly (readonly number[])[]; readonly b: readonly number[] }
  | { readonly label: Label; readonly when: readonly string[] };

export const USUAL_SAMPLES = 100;

const finite = v.pipe(v.number(), v.finite());
const label = v.union([finite, v.string(), v.boolean()]);
const sets: ValueKind<readonly KnowledgeSet[]> = {
  schema: v.array(
    v.union([
      v.strictObject({ label, A: v.pipe(v.array(v.array(finite)), v.minLength(1)), b: v.array(finite) }),
      v.strictObject({ label, when: v.pipe(v.array(v.string()), v.minLength(1)) }),
    ]),
  ),
  expects: 'a list of { label, when: ["size >= 4", …] } or { label, A, b } with arrays of finite numbers',
};

export const knowledgeOptions = {
  knowledge: option(sets, {
    summary: "regions whose label is known: where all conditions hold, or where A·x ≤ b",
    default: undefined,
    defaultText: "none",
  }),
  knowledgeWeight: option(nonNegative, {
    summary: "the cost of a unit of violation of a knowledge set",
    default: undefined,
    defaultText: "100",
  }),
  knowledgeSamples: {
    ...option(wholeNumber(0, 100_000), {
      summary: "how many points stand for each knowledge set; 0 takes its kernelised conditions instead",
      default: undefined,
      defaultText: `0 if the model then obeys the sets and fits the rows, or else ${USUAL_SAMPLES}`,
    }),
    onlyWith: { option: "kernel", values: ["rbf", "poly", "sigmoid"] },
  },
};

export type KnowledgeSettings = Resolved<typeof knowledgeOptions>;

export function knowledgeWeightOf({ knowledgeWeight = 100 }: KnowledgeSettings): number {
  return knowledgeWeight;
}

export function knowledgeRefusal(settings: KnowledgeSettings & { readonly kernel: string }): string | undefined {
  if (settings.knowledge)
    return settings.kernel === "precomputed"
      ? "needs features for knowledge sets, not a precomputed kernel"
      : undefined;
  const idle = (["knowledgeWeight", "knowledgeSamples"] as const).find((name) => settings[name] !== undefined);
  return idle && `would ignore the option "${idle}" without the option "knowledge"`;
}
