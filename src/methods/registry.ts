import { type Method, type UniversalOptions, optionsOf } from "./definition";
import { acceleratedMethods } from "./accelerated";
import { algebraMethods } from "./algebra";
import { geometricMethods } from "./geometric";
import { kernelMethods } from "./kernel";
import { linearMethods } from "./linear";
import { multiclassMethods } from "./multiclass";
import { onlineMethods } from "./online";
import { programmingMethods } from "./programming";
import { rankingMethods } from "./ranking";
import { reductionMethods } from "./reduction";
import { slackMethods } from "./slack";
import { sparseMethods } from "./sparse";
import { structuredMethods } from "./structured";
import type { Given, Option } from "./options/option";
import type { forClassifiers } from "./options/shared";

/** Every method. Validation, types, flags, help and the reference page all derive from this. */
const METHODS = {
  ...kernelMethods,
  ...geometricMethods,
  ...reductionMethods,
  ...linearMethods,
  ...acceleratedMethods,
  ...multiclassMethods,
  ...sparseMethods,
  ...rankingMethods,
  ...structuredMethods,
  ...slackMethods,
  ...algebraMethods,
  ...programmingMethods,
  ...onlineMethods,
};

export const DEFAULT_METHOD = "svc";
export const METHOD_LIST: ReadonlyMap<string, Method> = new Map<string, Method>(Object.entries(METHODS));

type Methods = typeof METHODS;
export type MethodName = keyof Methods;

type SolverOptions<Solvers> = {
  [Name in keyof Solvers]: Solvers[Name] extends { options: infer Own }
    ? { readonly solver?: Name | "auto" | undefined } & Given<Own>
    : never;
}[keyof Solvers];

/** The options of one method. */
export type OptionsOf<Name extends MethodName> = (Name extends typeof DEFAULT_METHOD
  ? { readonly method?: Name | undefined }
  : { readonly method: Name }) &
  Given<Methods[Name]["options"] & UniversalOptions> &
  (Methods[Name]["task"] extends "classification" ? Given<typeof forClassifiers> : unknown) &
  SolverOptions<Methods[Name]["solvers"]>;

/** Plain JSON, so that options can cross threads, processes and files. */
export type TrainOptions = { [Name in MethodName]: OptionsOf<Name> }[MethodName];

/** Every option name, with each of its meanings. */
export function allOptions(): Map<string, Option[]> {
  const all = new Map<string, Option[]>();
  for (const method of METHOD_LIST.values()) {
    for (const solver of Object.values(method.solvers)) {
      for (const [name, spec] of Object.entries(optionsOf(method, solver)))
        all.set(name, [...(all.get(name) ?? []), spec]);
    }
  }
  return all;
}
