import { describe } from "../../../data/describe";
import { isRecord } from "../../../models/file/guards";
import {
  type Given,
  type OptionTable,
  type Resolved,
  alternatives,
  invalidOption,
  oneOf,
  option,
  wholeNumber,
} from "../../options/option";
import { valuesOf } from "../../options/resolve";
import { C, universal } from "../../options/shared";
import { suggestion } from "../../options/suggest";
import { streamOptions } from "../../stream/options";
import { sdmSpec } from "../sdm";

const { maxSeconds, seed } = universal;
const maxRounds = option(wholeNumber(1), { summary: "the most times to choose the latent values", default: 50 });
const solver = option(oneOf("auto", "sdm", "stream"), {
  summary: '"auto" is "sdm"',
  default: "auto",
});
const SHARED = { solver, C, maxRounds, maxSeconds, seed };
const TABLES = { sdm: { ...SHARED, ...sdmSpec.options }, stream: { ...SHARED, ...streamOptions } };

type Tables = typeof TABLES;

export type StructuredOptions = Given<Tables["sdm"] & Tables["stream"]>;

export type StructuredSettings = {
  [Name in keyof Tables]: Resolved<Tables[Name]> & { readonly solver: Name };
}[keyof Tables];

export function checkStructuredOptions(raw: unknown, isLatent: boolean): StructuredSettings {
  if (!isRecord(raw))
    throw invalidOption(`The options must be an object such as { C: 10 }, but they are ${describe(raw)}.`);
  const given = new Map(Object.entries(raw).filter(([, value]) => value !== undefined));
  const strangerTo = (table: OptionTable): string | undefined =>
    [...given.keys()].find((name) => !Object.hasOwn(table, name));
  const [unknown, streamsOwn] = [strangerTo(TABLES.stream), strangerTo(TABLES.sdm)];
  if (unknown !== undefined) {
    const names = Object.keys(TABLES.stream);
    throw invalidOption(
      `trainStructured has no option ${describe(unknown)}.${suggestion(unknown, names)} It takes ${alternatives(names, "and")}.`,
    );
  }
  const name = raw.solver === "stream" ? "stream" : "sdm";
  const values = valuesOf(TABLES[name], given);
  if (typeof values === "string") throw invalidOption(values);
  if (streamsOwn !== undefined && name === "sdm")
    throw invalidOption(`Solver "sdm" would ignore the option "${streamsOwn}". Solver "stream" takes it.`);
  if (given.has("maxRounds") && !isLatent)
    throw invalidOption(
      'Option "maxRounds" would be ignored: the problem has no function "complete" for latent values.',
    );
  return { ...values, solver: name } as StructuredSettings;
}
