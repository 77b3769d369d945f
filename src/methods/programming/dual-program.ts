import type { Steps } from "../../../bindings/job";
import type { Bounds } from "../../optimize/stopping";
import { Vector } from "../../optimize/vector";
import { featureConstraints } from "./feature-constraints";
import { LinearProgram, type Outcome, checkProgramSize, entriesFrom } from "./highs";
import type { HingeProblem } from "./hinge-problem";
import type { KnowledgeTerm } from "./knowledge/term";

const FEATURES_PER_ROUND = 32;
/** A run makes about this many passes over a coefficient, so that the event loop and maxSeconds get their turn. */
const WORK_PER_RUN = 3e7;
const LEAST_PIVOTS_PER_RUN = 50;
/** A run that leaves more than this share of the objective has stalled. */
const STALLED = 1 - 1e-6;
/** A feature that has left so often stays, so that the rounds cannot cycle. */
const MOST_DEPARTURES = 2;
/** The shares of its limit below which a constraint is slack, and above which it is violated. */
const SLACK = 0.999;
const VIOLATED = 1 + 1e-9;
/** The simplex method puts variables on their bounds, where a huge cost drowns the rest in rounding. So β's box starts small. */
const FIRST_REACH = 100;
const REACH_FACTOR = 10;

/**
 * The dual of a `HingeProblem` with knowledge terms, for HiGHS. It has a variable for each example and a constraint
 * for each feature, whose multiplier is the weight. Few weights are not zero, so the program holds only the
 * constraints that have been found violated, and the basis stays as small as the model.
 */
export class DualProgram {
  /** The latest solution, with the bias last. */
  readonly weights: Vector;
  private readonly program: LinearProgram;
  private readonly beta: Vector;
  private readonly pulls: Vector;
  /** Where the variables and the constraints of each term start; last, where they end. */
  private readonly termVariables: number[];
  private readonly termConstraints = [1];
  /** The features of the constraints that follow the terms'. */
  private held: number[] = [];
  private readonly departures: Uint8Array;
  /** What multiplies the length of a run, and the objective at which the last was cut short. */
  private patience = 1;
  private lastObjective = Infinity;
  private reach = FIRST_REACH;

  constructor(
    private readonly problem: HingeProblem,
    private readonly terms: readonly KnowledgeTerm[],
    /** What to do about a program that is too large. */
    private readonly cure: string,
  ) {
    const { engine, scope, x, y } = problem;
    this.termVariables = [x.examples];
    terms.forEach(({ variables, set }, at) => {
      this.termVariables.push(this.termVariables[at] + variables);
      this.termConstraints.push(this.termConstraints[at] + set.faces.length);
    });
    this.checkRoom(x.examples, Math.min(x.features, FEATURES_PER_ROUND));
    [this.weights, this.pulls] = [Vector.of(engine, scope, x.dimension), Vector.of(engine, scope, x.dimension)];
    this.beta = y.zeros(scope);
    this.departures = new Uint8Array(x.features);

    const [costs, balance] = [0, 1].map(() => new Float64Array(this.termVariables[terms.length]));
    const [lower, upper] = [costs.slice(), costs.slice()];
    costs.set(problem.aims.view.map((aim) => -aim));
    balance.fill(1, 0, x.examples);
    terms.forEach((term, at) => {
      const [first, multiplier] = [this.termVariables[at], this.termVariables[at + 1] - 1];
      lower.fill(-term.weight, first, multiplier);
      upper.fill(term.weight, first, multiplier + 1);
      [costs[multiplier], balance[multiplier]] = [-1, term.y];
    });
    this.program = new LinearProgram(costs, lower, upper);
    this.program.add([
      { lower: 0, upper: 0, ...entriesFrom(0, balance) },
      ...terms.flatMap((term, at) => term.constraints(this.termVariables[at])),
    ]);
    this.update();
  }

  private get firstFeatureConstraint(): number {
    return this.termConstraints[this.terms.length];
  }

  /** Takes up new costs and prices of the problem, and keeps the basis. */
  update(): void {
    const prices = Float64Array.from(this.held, (feature) => this.problem.prices.view[feature]);
    this.program.setBox(...this.problem.box(this.reach));
    this.program.setLimits(
      this.firstFeatureConstraint,
      prices.map((price) => -price),
      prices,
    );
    this.departures.fill(0);
  }

  /** Makes up to so many pivots, and sets `weights`. It `isFinished` if another round would change nothing. */
  *round(mostPivots: number): Steps<Bounds & { readonly pivots: number; readonly isFinished: boolean }> {
    const { program } = this;
    const affordable = Math.max(LEAST_PIVOTS_PER_RUN, Math.ceil(WORK_PER_RUN / (program.entries + 1)));
    const outcome = program.run(Math.min(mostPivots, this.patience * affordable));
    const { pivots } = program;
    if (outcome === "failed" || outcome === "infeasible")
      return { objective: Infinity, lowerBound: 0, pivots, isFinished: true };
    const { colValue, rowDual } = program.solution;
    const objective = yield* this.readWeights(rowDual);
    const lowerBound = yield* this.readMultipliers(colValue, outcome);
    // Each run perturbs the costs afresh, so only a longer one gets off a degenerate vertex.
    if (outcome === "optimal") [this.patience, this.lastObjective] = [1, Infinity];
    else if (objective < STALLED * this.lastObjective) this.lastObjective = objective;
    else this.patience *= 2;
    const isFinished = outcome === "optimal" && !(yield* this.exchangeFeatures()) && !this.widenBox(colValue);
    return { objective, lowerBound, pivots, isFinished };
  }

  /** The objective of the model that is zero everywhere. */
  objectiveAtZero(): number {
    return this.terms.reduce((total, { weight }) => total + weight, this.problem.objectiveAtZero());
  }

  dispose(): void {
    this.program.dispose();
  }

  private *readWeights(duals: Float64Array): Steps<number> {
    const weights = this.weights.fill(0).view;
    weights[this.problem.x.features] = 0 - duals[0];
    this.held.forEach((feature, at) => (weights[feature] = 0 - duals[this.firstFeatureConstraint + at]));
    let objective = yield* this.problem.objective(this.weights);
    for (const [at, term] of this.terms.entries())
      objective += yield* term.cost(this.weights, duals.subarray(this.termConstraints[at]));
    return objective;
  }

  /** Sets `pulls`, and returns the dual objective of the feasible point that the values lead to. */
  private *readMultipliers(values: Float64Array, outcome: Outcome): Steps<number> {
    const { problem, beta, pulls, termVariables } = this;
    // Before that, a term's example may lie outside its set.
    const terms = outcome === "optimal" ? this.terms : [];
    const sides: [number, number] = [0, 0];
    terms.forEach(({ y }, at) => (sides[Number(y > 0)] += values[termVariables[at + 1] - 1]));
    beta.view.set(values.subarray(0, beta.length));
    const factors = problem.balance(beta, sides);
    yield* problem.x.transposeTimes(beta, pulls);
    for (const [at, term] of terms.entries())
      yield* term.addPull(
        values.subarray(termVariables[at], termVariables[at + 1]),
        factors[Number(term.y > 0)],
        pulls,
      );
    return (problem.aims.dot(beta) + sides[0] * factors[0] + sides[1] * factors[1]) / problem.overshoot(pulls);
  }

  /** Lets the most violated constraints in and the slack ones out. Returns whether any was violated. */
  private *exchangeFeatures(): Steps<boolean> {
    const [pulls, prices, weights] = [this.pulls.view, this.problem.prices.view, this.weights.view];
    const isLeaving = (feature: number): boolean =>
      weights[feature] === 0 &&
      Math.abs(pulls[feature]) < SLACK * prices[feature] &&
      this.departures[feature] < MOST_DEPARTURES;
    const leaving = new Set(this.held.filter(isLeaving));
    for (const feature of this.held) pulls[feature] = 0;
    const entering = this.mostViolated(Math.max(FEATURES_PER_ROUND, (this.held.length - leaving.size) >> 1));
    if (entering.length === 0) return false;

    const places = this.held.flatMap((feature, at) => (leaving.has(feature) ? this.firstFeatureConstraint + at : []));
    this.program.remove(Int32Array.from(places));
    for (const feature of leaving) this.departures[feature]++;
    this.held = this.held.filter((feature) => !leaving.has(feature));

    this.checkRoom(this.program.entries, entering.length);
    const blocks = this.terms.map(({ set }, at) => ({ first: this.termVariables[at], x: set.axes }));
    this.program.add(yield* featureConstraints(this.problem, [{ first: 0, x: this.problem.x }, ...blocks], entering));
    this.held.push(...entering);
    return true;
  }

  /** Returns whether the box held any of the values below its example's cost. */
  private widenBox(values: Float64Array): boolean {
    const { problem, reach } = this;
    if (!problem.costs.view.some((cost, i) => cost > reach && Math.abs(values[i]) > SLACK * reach)) return false;
    this.reach *= REACH_FACTOR;
    this.program.setBox(...problem.box(this.reach));
    return true;
  }

  /** Up to so many features, ascending. */
  private mostViolated(most: number): number[] {
    const { engine, prices } = this.problem;
    const scope = engine.scope();
    const [keys, features] = [scope.f64(prices.length), scope.i32(prices.length)];
    const count = engine.call.listWorstRatios(
      features,
      keys,
      this.pulls.block,
      prices.block,
      prices.length,
      VIOLATED,
      most,
    );
    const list = Array.from(features.view.subarray(0, count).sort());
    scope.release();
    return list;
  }

  private checkRoom(entries: number, newFeatures: number): void {
    const { storage, features } = this.problem.x;
    const variables = this.termVariables[this.terms.length];
    checkProgramSize(variables, entries + (newFeatures * variables * storage.rowLength) / (features || 1), this.cure);
  }
}
