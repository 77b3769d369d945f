import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Dataset } from "../data/dataset";
import type { Examples } from "../data/examples";
import type { Features } from "../data/features";
import type { Pipeline } from "../data/pipeline";
import type { ResidentMatrix } from "../data/resident-matrix";
import type { Model } from "../models/load";
import type { ModelHeader } from "../models/model";
import type { Task } from "../models/task";
import type { Collective } from "../optimize/collective";
import type { Checkpoint } from "./checkpoint";
import type { Learning } from "./online/learner/learning";
import type { Option, OptionTable, Resolved } from "./options/option";
import { forClassifiers, universal } from "./options/shared";
import type { StreamContext, StreamingFit } from "./stream/streaming";
import type { Supervisor } from "./supervisor";

/** The checked data of a fit, copied out of the caller's arrays. */
export interface TrainingSet extends Examples {
  readonly x: ResidentMatrix;
  /** For a precomputed kernel: per row of `x`, the column that holds the values against it. */
  readonly kernelColumns: Int32Array | undefined;
  /** For ranking, sequences and constraints, if the data has groups: each example's, numbered from 0 as they first occur. */
  readonly groups?: Int32Array | undefined;
  /** What messages call the data. */
  readonly name: string;
}

export interface FitContext {
  readonly engine: Engine;
  readonly data: TrainingSet;
  /** What made `data` of the user's rows. */
  readonly pipeline?: Pipeline | undefined;
  readonly supervisor: Supervisor;
  /** Whether a fit with the linear kernel gives its support vectors, not their sum. */
  readonly keepsSupportVectors?: boolean | undefined;
  /** Under MPI, `data` is this rank's share, in the classes and columns of all. See src/cluster for who gets it. */
  readonly ranks?: Collective | undefined;
  readonly checkpoint?: Checkpoint | undefined;
}

/** What is known about one problem's solution, in f64. */
export interface Certificate {
  readonly objective: number | null;
  /** Never above the optimum; null where the solver has no bound. */
  readonly lowerBound: number | null;
  /** Of this problem alone, from the solvers that say. */
  readonly iterations?: number;
}

export interface Fit {
  readonly task: Task;
  /** One for each problem that was solved. */
  readonly certificates: readonly Certificate[];
  build(header: ModelHeader): Model;
}

/** An algorithm for a method. `Own` are the options that it adds to the method's. */
export interface Solver<Own extends OptionTable = OptionTable> {
  readonly summary: string;
  readonly citation: string;
  readonly options: Own;
  /** Why it cannot work with these options, completing `Solver "name" …`; or undefined if it can. */
  refuses?(this: void, options: Readonly<Record<string, unknown>>): string | undefined;
  /** Loads what `fit` needs and few users do. */
  prepare?(this: void): Promise<void>;
  fit(this: void, context: FitContext, options: Readonly<Record<string, unknown>>): Steps<Fit>;
  /** How it learns batch by batch, if `createLearner` can use it. */
  readonly learning?: Learning;
  /** Starts the same fit as `fit` on data that comes in batches, if it can. */
  streaming?(this: void, context: StreamContext, options: Readonly<Record<string, unknown>>): StreamingFit;
}

/** A problem: what is minimised. */
export interface Method<
  Shared extends OptionTable = OptionTable,
  Solvers = Readonly<Record<string, Solver>>,
  Kind = Task["kind"],
> {
  readonly summary: string;
  readonly objective: string;
  readonly task: Kind;
  readonly options: Shared;
  /** "auto" takes the first that can work with the options, unless `prefer` says otherwise. */
  readonly solvers: Solvers;
  /** For a method that can do without data: rows to take the place of none, if these options allow it. */
  standIn?(this: void, options: Readonly<Record<string, unknown>>): Dataset<Features> | undefined;
  /** Which rows take part, and in what order, if not as its task has it. */
  examples?(this: void, data: Dataset, rows: number, options: Readonly<Record<string, unknown>>): Examples;
  /** Solver names, best first for this data. */
  prefer?(data: TrainingSet, options: Readonly<Record<string, unknown>>): readonly string[];
}

export type UniversalOptions = typeof universal;

interface SolverSpec<Shared extends OptionTable, Own extends OptionTable> {
  readonly summary: string;
  readonly citation: string;
  readonly options: Own;
  refuses?(this: void, options: Resolved<Shared & Own & UniversalOptions>): string | undefined;
  prepare?(this: void): Promise<void>;
  fit(this: void, context: FitContext, options: Resolved<Shared & Own & UniversalOptions>): Steps<Fit>;
  readonly learning?: Learning;
}

/** Types a solver's options from its method's table and its own. */
export function defineSolver<Shared extends OptionTable, Own extends OptionTable>(
  _shared: Shared,
  spec: SolverSpec<Shared, Own>,
): Solver<Own> {
  return spec;
}

export function defineMethod<
  Shared extends OptionTable,
  Solvers extends Readonly<Record<string, Solver>>,
  Kind extends Task["kind"],
>(method: Method<Shared, Solvers, Kind>): Method<Shared, Solvers, Kind> {
  return method;
}

export function optionsOf(method: Method, solver: Solver): Readonly<Record<string, Option>> {
  return {
    ...method.options,
    ...solver.options,
    ...(method.task === "classification" && forClassifiers),
    ...universal,
  };
}
