import type { Command } from "commander";
import { type Method, optionsOf } from "../methods/definition";
import { type Option, alternatives } from "../methods/options/option";
import { findMethod } from "../methods/options/resolve";
import { METHOD_LIST } from "../methods/registry";
import { defaultOf, flagOf } from "./fit-flags";
import { print, printJson, table } from "./io";

interface OptionEntry {
  readonly name: string;
  readonly flag: string;
  readonly summary: string;
  readonly values: string;
  readonly default: string;
  /** The solvers that take it with this meaning. */
  readonly solvers: string[];
}

export interface MethodEntry extends Pick<Method, "summary" | "objective" | "task"> {
  readonly name: string;
  readonly solvers: { name: string; summary: string; citation: string }[];
  readonly options: OptionEntry[];
}

function describeOption(name: string, spec: Option): Omit<OptionEntry, "solvers"> {
  const { onlyWith } = spec;
  const condition = onlyWith
    ? `; only with ${onlyWith.option} ${alternatives(onlyWith.values.map((value) => JSON.stringify(value)))}`
    : "";
  return {
    name,
    flag: flagOf(name),
    summary: spec.summary + condition,
    values: spec.expects,
    default: defaultOf(spec),
  };
}

/** A method as plain data, for this command and for the reference page. */
function describeMethod(name: string, method: Method): MethodEntry {
  const options = new Map<string, OptionEntry>();
  for (const [solverName, solver] of Object.entries(method.solvers)) {
    for (const [optionName, spec] of Object.entries(optionsOf(method, solver))) {
      const entry = describeOption(optionName, spec);
      const key = JSON.stringify(entry);
      options.set(key, { ...entry, solvers: [...(options.get(key)?.solvers ?? []), solverName] });
    }
  }
  const solvers = Object.entries(method.solvers).map(([solverName, { summary, citation }]) => ({
    name: solverName,
    summary,
    citation,
  }));
  return {
    name,
    summary: method.summary,
    objective: method.objective,
    task: method.task,
    solvers,
    options: [...options.values()],
  };
}

function overview(methods: readonly MethodEntry[]): string {
  const rows = methods.map(({ name, summary, solvers }) => [
    name,
    summary,
    solvers.map((solver) => solver.name).join(", "),
  ]);
  return `${table([["METHOD", "FOR", "SOLVERS"], ...rows])}\n\nRun \`widemargin methods NAME\` for a method's objective and options.`;
}

function details({ name, summary, objective, solvers, options }: MethodEntry): string {
  const solverRows = solvers.flatMap((solver) => [
    [solver.name, solver.summary],
    ["", solver.citation],
  ]);
  const optionRows = options.flatMap((entry) => [
    [entry.flag, entry.summary + (entry.solvers.length < solvers.length ? ` (${entry.solvers.join(", ")})` : "")],
    ["", `${entry.values}; default: ${entry.default}`],
  ]);
  return `${name}: ${summary}\nMinimises ${objective}.\n\nSolvers:\n${table(solverRows, "  ")}\n\nOptions:\n${table(optionRows, "  ")}`;
}

export function addCommand(program: Command): void {
  program
    .command("methods")
    .description("list the methods, or one method's solvers and options")
    .argument("[name]", "a method")
    .option("--json", "print them as JSON")
    .action((name: string | undefined, { json }: { json?: boolean }) => {
      if (name === undefined) {
        const methods = [...METHOD_LIST].map((entry) => describeMethod(...entry));
        return json ? printJson(methods) : print(overview(methods));
      }
      const method = describeMethod(name, findMethod(name));
      return json ? printJson(method) : print(details(method));
    });
}
