import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { TrainingSet } from "../../methods/definition";
import { type Formulation, loadDual, machineBias } from "../../methods/kernel/dual/fit-duals";
import { CostPath } from "../../methods/kernel/smo/path";
import { type SmoSettings, type SmoSolver, smoWith } from "../../methods/kernel/smo/solver";
import { entriesOf, labelsOf } from "../../methods/problems";
import { type Monitor, Supervisor } from "../../methods/supervisor";
import { classScores } from "../../models/class-scores";
import type { Task } from "../../models/task";
import type { SharedGram } from "./fold-grams";
import type { FoldLayout } from "./fold-layout";

/** The fit of one fold at one value of C. */
export interface PathStep {
  readonly supervisor: Supervisor;
  /** `scoreCount` for each held-out point, once all the machines are in. */
  scores?: Float64Array;
  scoreError: number;
  supportVectors: number;
}

/** Fits one fold at rising values of C and scores its held-out points. No model is ever built. */
export class FoldPath {
  readonly steps: PathStep[];
  readonly task: Task;
  /** The steps from this one on are void: the Gram matrix is too rough for them. */
  firstRough: number;
  private readonly formulation: Formulation;
  private machineScores: Float64Array[] | undefined;
  private unsolved: number;

  constructor(
    private readonly engine: Engine,
    private readonly layout: FoldLayout,
    readonly fold: number,
    private readonly data: TrainingSet,
    solver: SmoSolver,
    /** Equal but for C, which rises. */
    private readonly settings: readonly (SmoSettings & { readonly C?: number })[],
  ) {
    this.steps = settings.map(() => ({ supervisor: new Supervisor(), scoreError: 0, supportVectors: 0 }));
    this.formulation = solver.formulate({ engine, data, supervisor: this.steps[0].supervisor }, settings[0]);
    this.task = this.formulation.task;
    this.unsolved = this.formulation.problems.length;
    this.firstRough = settings.length;
    for (const { supervisor } of this.steps) supervisor.expect(this.unsolved);
  }

  get machines(): number {
    return this.formulation.problems.length;
  }

  /** Takes one machine through all the steps, and says whether it was the last to end. Machines may run side by side. */
  *solve(shared: SharedGram, machine: number): Steps<boolean> {
    const { engine, data, settings, formulation } = this;
    const problem = formulation.problems[machine];
    const scope = engine.scope();
    const posed = formulation.dual(labelsOf(problem, data), entriesOf(problem, data.weights));
    const ranges = this.layout.rangesOf(entriesOf(problem, data.rows));
    const view = shared.gram.view(scope, posed.targets.length === problem.size ? ranges : [...ranges, ...ranges]);
    let at = 0;
    const judge = (error: number): boolean => {
      this.steps[at].scoreError = Math.max(this.steps[at].scoreError, error);
      if (error > shared.mostScoreError) this.firstRough = Math.min(this.firstRough, at);
      return at >= this.firstRough;
    };
    const task = yield* loadDual(engine, scope, posed, view, { errors: shared.errors, judge });
    const monitor = (): Monitor => this.steps[at].supervisor.monitor(smoWith(settings[at]).limits(problem.size));
    const path = new CostPath(task, monitor(), settings[0].shrinking);

    const heldOut = this.layout.heldOut(this.fold);
    const { size } = task.dual;
    // −K·known at the held-out points, which each step updates by the variables that it moved.
    const [negated, known] = [scope.f64(heldOut.end - heldOut.first), scope.f64(size)];
    const [changed, changes] = [scope.i32({ room: size }), scope.f64({ room: size })];
    for (; at < this.firstRough; at++) {
      const factor = at === 0 ? 1 : path.raise(Number(settings[at].C) / Number(settings[at - 1].C), monitor());
      if (factor !== 1)
        for (const block of [negated, known]) engine.call.vectorAffine(block, factor, block, 0, block.length);
      yield* path.solve();
      if (task.isAbandoned()) break;
      const count = engine.call.listDualChanges(task.dual.struct, view.points, known, changed, changes);
      yield* shared.gram.subtractFromRange(heldOut, changed, changes, count, negated);
      const biases = task.biases();
      if (at === 0) this.steps[0].supportVectors = Math.max(this.steps[0].supportVectors, count / problem.size);
      this.record(at, machine, negated.view, machineBias(biases), formulation.scale?.(biases) ?? 1);
    }
    scope.release();
    if (--this.unsolved > 0) return false;
    yield* this.vote();
    return true;
  }

  private record(step: number, machine: number, negated: Float64Array, bias: number, scale: number): void {
    const { machines } = this;
    const scores = (this.machineScores ??= this.steps.map(() => new Float64Array(negated.length * machines)))[step];
    for (let point = 0; point < negated.length; point++)
      scores[point * machines + machine] = scale * (bias - negated[point]);
  }

  private *vote(): Steps {
    const { engine, task } = this;
    const scope = engine.scope();
    for (const [at, machineScores] of (this.machineScores ?? []).slice(0, this.firstRough).entries()) {
      this.steps[at].scores = (yield* classScores(engine, scope, { task }, scope.f64(machineScores))).slice();
      scope.release();
    }
    this.machineScores = undefined;
  }
}
