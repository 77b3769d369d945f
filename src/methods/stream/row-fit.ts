import { ExampleShape } from "../../../bindings/generated/assembly";
import type { Steps } from "../../../bindings/job";
import type { Scope } from "../../../bindings/scope";
import type { Struct } from "../../../bindings/struct";
import type { Task } from "../../models/task";
import type { Fit } from "../definition";
import type { ExampleCache, Formulation } from "./cache";
import { Machines, type PriorOptions } from "./machines";
import type { StreamSettings } from "./options";
import type { Part } from "./parts";
import { StreamSolver } from "./solver";
import type { StreamContext, StreamingFit } from "./streaming";

/** One call offers about this many values, for each block of weights. */
const VALUES_PER_CALL = 2 ** 18;

export interface RowSettings extends StreamSettings, PriorOptions {
  readonly C: number;
  readonly bias?: unknown;
  readonly costMatrix?: readonly (readonly number[])[] | undefined;
}

export interface RowProblem extends Formulation {
  readonly task: "classification" | "regression" | "constraints";
  /** Throws if the options do not suit the data, whose layout is by then complete. */
  check(this: void): void;
}

/** Offers examples from `first` on, for a few milliseconds at most, and returns the first that it did not. */
export function offerSome(cache: ExampleCache, offered: Struct<"OfferedRows">, part: Part, first: number): number {
  const examples = part.groupStarts.length - 1;
  const each = (part.x.values.length / examples + 8) * cache.weights.blocks;
  const end = Math.min(examples, first + Math.ceil(VALUES_PER_CALL / each));
  const routine = cache.formulation.shape === ExampleShape.Listed ? "offerGroups" : "offerRows";
  return cache.engine.call[routine](cache.struct, offered, first, end);
}

/** The streamed fit of a linear model whose constraints all come from rows: sections A.1, A.2 and A.6 of the paper. */
export class RowFit implements StreamingFit {
  private readonly solver: StreamSolver;
  private readonly machines: Machines;
  private readonly classScope: Scope;
  private layoutVersion = -1;
  private classes = 0;

  constructor(
    private readonly context: StreamContext,
    private readonly problem: RowProblem,
    private readonly settings: RowSettings,
  ) {
    const { task: _task, check: _check, ...formulation } = problem;
    this.solver = new StreamSolver(context, { ...formulation, isExhaustive: true }, settings);
    this.machines = new Machines(context.layout, settings, problem.shape === ExampleShape.Rivals);
    this.classScope = context.engine.scope();
  }

  *learn(part: Part): Steps<boolean> {
    const { solver, machines } = this;
    const { engine, layout } = this.context;
    if (layout.version !== this.layoutVersion) {
      if (layout.classes.length > this.classes) yield* this.addClasses();
      machines.update(solver.weights);
      this.layoutVersion = layout.version;
    }
    const scope = engine.scope();
    const offered = machines.offered(scope, part);
    for (let next = 0; next < part.groupStarts.length - 1 && !solver.isOutOfTime();) {
      next = offerSome(solver.cache, offered, part, next);
      yield* solver.attend();
      yield [];
    }
    scope.release();
    return !solver.isCutShort;
  }

  endPass(): Steps<boolean> {
    if (this.solver.passes === 0 && !this.solver.isCutShort) this.problem.check();
    return this.solver.endPass();
  }

  finish(): Fit {
    const { layout } = this.context;
    const { task: kind } = this.problem;
    const classes = layout.ascending.map((number) => layout.classes[number]);
    const task: Task = kind === "classification" ? { kind, classes, scheme: "ovr" } : { kind };
    const { weights, ...certificate } = this.solver.finish();
    this.classScope.release();
    return this.machines.fit(task, weights, certificate);
  }

  private *addClasses(): Steps {
    const { solver, machines } = this;
    const { cache, weights } = solver;
    const isRivals = this.problem.shape === ExampleShape.Rivals;
    const added = machines.blocks - weights.blocks;
    if (added > 0) {
      const bytes = (): number => 8 * added * cache.examples;
      while (cache.usedBytes + bytes() > cache.capacity) yield* solver.makeRoom(bytes());
      // The one machine of two classes is the first's against the rest, and its opposite the second's.
      cache.widen(machines.blocks, !isRivals && this.classes === 2);
    }
    this.classes = this.context.layout.classes.length;
    if (isRivals) this.setMargins();
  }

  private setMargins(): void {
    const { classes, classScope } = this;
    const { costMatrix } = this.settings;
    const { struct } = this.solver.cache;
    const { ascending } = this.context.layout;
    classScope.release();
    const [margins, perClass] = [classScope.f64(classes * classes), classScope.f64(2 * classes)];
    ascending.forEach((truth, row) =>
      ascending.forEach((rival, column) => {
        margins.view[truth * classes + rival] = row === column ? 0 : (costMatrix?.at(row)?.at(column) ?? 1);
      }),
    );
    struct.set({ margins, perClass });
    // A new class can move the others in the cost matrix, and frozen multipliers were counted at the old costs.
    if (costMatrix && struct.get("frozen") > 0) struct.set({ frozenDual: -Infinity });
  }
}
