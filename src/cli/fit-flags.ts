import { type Command, Option as Flag } from "commander";
import { type Option, accepts } from "../methods/options/option";
import { allOptions } from "../methods/registry";
import { parseScalar } from "./flags";
import { jsonObjectArgument } from "./json-argument";

const OPTIONS_RULE = `--options must be a JSON object such as '{"C": 10}', or @FILE with one in it`;

/** "cacheMB" is "--cache-mb", and "C" is "-C". */
export function flagOf(name: string): string {
  return name === "C" ? "-C" : `--${name.replace(/(?<=[a-z])[A-Z]+/g, "-$&").toLowerCase()}`;
}

export function defaultOf(spec: Option): string {
  return spec.defaultText ?? JSON.stringify(spec.default);
}

function isSwitch(specs: readonly Option[]): boolean {
  return specs.some(({ choices }) => choices?.includes(true));
}

/** Lets an option that can be true or false be written `--name`, `--no-name` or `--name VALUE`. */
export function spellOutSwitches(args: readonly string[]): string[] {
  const switches = new Map(
    [...allOptions()].filter(([, specs]) => isSwitch(specs)).map(([name, specs]) => [flagOf(name), specs]),
  );
  return args.map((arg, at) => {
    const negated = arg.replace(/^--no-/, "--");
    if (negated !== arg && switches.has(negated)) return `${negated}=false`;
    const next = parseScalar(args[at + 1] ?? "");
    // A number that the option refuses is still meant as its value, and gets the error that says so.
    const isValue = (spec: Option): boolean => typeof next === "number" || accepts(spec, next);
    return switches.get(arg)?.some(isValue) === false ? `${arg}=true` : arg;
  });
}

/** A flag's text as a value: a number, a word, JSON, a list such as 1,2,3 or a map such as a=1,b=2. */
function parseValue(text: string, specs: readonly Option[]): unknown {
  const items = text.split(",");
  const pairs = items.map((item) => /^(.*)[=:]([^=:]*)$/.exec(item));
  const map = pairs.every((pair) => pair !== null)
    ? Object.fromEntries(pairs.map(([, key, value]) => [key, parseScalar(value)]))
    : undefined;
  const scalar = parseScalar(text);
  const readings = [scalar, ...(items.length > 1 ? [items.map(parseScalar)] : []), map];
  return readings.find((value) => value !== undefined && specs.some((spec) => accepts(spec, value))) ?? scalar;
}

/** Gives a command a flag for every option of every method. Returns the function that reads them after parsing. */
export function addFitFlags(command: Command): () => Record<string, unknown> {
  command
    .optionsGroup("What to fit (`widemargin methods NAME` lists the options that a method takes):")
    .option("--method <name>", 'the problem to solve (default: "svc")')
    .option("--solver <name>", 'the algorithm for it (default: "auto")')
    .option("--options <json>", "options as a JSON object, or @FILE with one; flags override them");
  const flags = [...allOptions()].map(([name, specs]) => {
    const shared = (text: (spec: Option) => string): string | undefined =>
      new Set(specs.map(text)).size === 1 ? text(specs[0]) : undefined;
    const values = shared(({ expects }) => expects);
    const facts = [values, `default: ${shared(defaultOf) ?? "by method"}`].filter((fact) => fact !== undefined);
    const summary =
      shared((spec) => spec.summary) ?? `depends on the method or solver; for example, ${specs[0].summary}`;
    const flag = new Flag(`${flagOf(name)} <value>`, `${summary} (${facts.join("; ")})`);
    command.addOption(flag);
    return { name, specs, attribute: flag.attributeName() };
  });
  return () => {
    const given = command.opts<Record<string, string | undefined>>();
    const options = given.options === undefined ? {} : jsonObjectArgument(given.options, OPTIONS_RULE);
    for (const name of ["method", "solver"]) if (given[name] !== undefined) options[name] = given[name];
    for (const { name, specs, attribute } of flags)
      if (given[attribute] !== undefined) options[name] = parseValue(given[attribute], specs);
    return options;
  };
}
