import { counted, rounded } from "../data/describe";

/** How far a fit has come. */
export interface Progress {
  /** From 0 to 1, never falling. It is a guess from how far the error has fallen towards the tolerance. */
  readonly fraction: number;
  readonly iterations: number;
  /** The latest value of what the solver compares with `tolerance`; null before the first. */
  readonly error: number | null;
  readonly seconds: number;
  /** For each of the first eight problems, that error as it has fallen so far. The lists go on growing. */
  readonly history: readonly (readonly (readonly [iterations: number, error: number])[])[];
}

const MOST_HISTORIES = 8;
/** A history gets a point when the iterations have grown by this factor, which keeps it short. */
const HISTORY_STEP = 1.02;
const FAR_OFF = 100;

export interface Limits {
  readonly tolerance: number;
  readonly maxIterations: number;
}

export function relativeGap(objective: number, lowerBound: number): number {
  return Math.max(0, objective - lowerBound) / (Math.abs(objective) || Math.abs(lowerBound) || 1);
}

type Stop = "converged" | "iterations" | "time" | "stalled";

/** The stopping rule of one problem. Solvers tell it their error and count their iterations; they see no clock. */
export class Monitor {
  iterations = 0;
  error = Infinity;
  stop: Stop | undefined;
  fraction = 0;
  readonly history: [iterations: number, error: number][] = [];
  private firstError: number | undefined;

  constructor(
    private readonly supervisor: Supervisor,
    readonly limits: Limits,
  ) {}

  get iterationsLeft(): number {
    return this.limits.maxIterations - this.iterations;
  }

  /** How many times the tolerance the error was at first. */
  get startingDistance(): number {
    return (this.firstError ?? 0) / this.limits.tolerance;
  }

  /** Takes the error of the whole problem, and says whether to go on. */
  continues(error: number): boolean {
    this.error = error;
    if (error > this.limits.tolerance || Number.isNaN(error)) return this.allows(error);
    this.history.push([this.iterations, error]);
    this.stop = "converged";
    return false;
  }

  /** Counts an iteration of a solver that bounds its optimum from below, and says whether to go on. */
  continuesAtGap(objective: number, lowerBound: number): boolean {
    this.iterations++;
    return this.continues(relativeGap(objective, lowerBound));
  }

  /** Says whether the limits allow more work. `estimate` is an error that moves the progress and nothing else. */
  allows(estimate: number): boolean {
    if (Number.isFinite(estimate)) {
      this.firstError ??= estimate;
      const fraction = Math.log(this.firstError / estimate) / Math.log(this.firstError / this.limits.tolerance);
      if (fraction > this.fraction) this.fraction = Math.min(fraction, 0.99);
      this.supervisor.latestError = estimate;
      if (this.iterations > HISTORY_STEP * (this.history.at(-1)?.[0] ?? -1))
        this.history.push([this.iterations, estimate]);
    }
    if (Number.isNaN(estimate)) this.stall();
    if (this.iterationsLeft <= 0) this.stop ??= "iterations";
    if (this.supervisor.isOutOfTime) this.stop ??= "time";
    return this.stop === undefined;
  }

  /** For a solver that finds that its steps no longer change anything. */
  stall(): void {
    this.stop ??= "stalled";
  }
}

/** Watches over one fit: its clock, its problems' monitors, its progress and its warnings. */
export class Supervisor {
  latestError: number | null = null;
  private readonly start = performance.now();
  private readonly notes = new Set<string>();
  private monitors: Monitor[] = [];
  private problems = 1;
  private isInDoubt = false;
  private fraction = 0;

  constructor(private readonly maxSeconds = Infinity) {}

  get seconds(): number {
    return (performance.now() - this.start) / 1000;
  }

  /** How much of maxSeconds has gone; 0 if there is no such limit. */
  get timeShare(): number {
    return this.maxSeconds < Infinity ? this.seconds / this.maxSeconds : 0;
  }

  get isOutOfTime(): boolean {
    return this.timeShare >= 1;
  }

  get iterations(): number {
    return this.monitors.reduce((total, monitor) => total + monitor.iterations, 0);
  }

  get converged(): boolean {
    return !this.isInDoubt && this.monitors.every((monitor) => monitor.stop === "converged");
  }

  /** Whether every problem's error started far above its tolerance. */
  get startedFarOff(): boolean {
    return this.monitors.every((monitor) => monitor.startingDistance > FAR_OFF);
  }

  /** Announces how many monitors will be asked for, and forgets those of any earlier attempt. */
  expect(problems: number): void {
    this.problems = problems;
    this.monitors = [];
  }

  monitor(limits: Limits): Monitor {
    const monitor = new Monitor(this, limits);
    this.monitors.push(monitor);
    return monitor;
  }

  warn(message: string): void {
    this.notes.add(message);
  }

  /** A warning that also withdraws any claim to have converged. */
  doubt(message: string): void {
    this.isInDoubt = true;
    this.warn(message);
  }

  progress(): Progress {
    const done = this.monitors.reduce((total, monitor) => total + (monitor.stop ? 1 : monitor.fraction), 0);
    this.fraction = Math.max(this.fraction, Math.min(0.99, done / this.problems));
    const { fraction, iterations, seconds } = this;
    const history = this.monitors.slice(0, MOST_HISTORIES).map((monitor) => monitor.history);
    return { fraction, iterations, error: this.latestError, seconds, history };
  }

  /** The reasons for not converging, then the other warnings. */
  warnings(): string[] {
    const stops = (["iterations", "time", "stalled"] as const).flatMap((stop) => {
      const stopped = this.monitors.filter((monitor) => (monitor.stop ?? "stalled") === stop);
      return stopped.length ? [this.explain(stop, stopped)] : [];
    });
    return [...stops, ...this.notes];
  }

  private explain(stop: Exclude<Stop, "converged">, stopped: Monitor[]): string {
    const { tolerance, maxIterations } = stopped[0].limits;
    const who = this.monitors.length > 1 ? `${stopped.length} of ${this.monitors.length} problems` : "The fit";
    const worst = stopped.reduce((error, monitor) => Math.max(error, monitor.error), 0);
    const state = `${Number.isFinite(worst) ? `with an error of ${rounded(worst)} ` : ""}before reaching the tolerance of ${tolerance}`;
    const easier = "scale the features, raise tolerance, or regularise more (by a lower C or a higher nu)";
    if (stop === "time")
      return `${who} ran out of time ${state}. Raise maxSeconds from ${this.maxSeconds}, or ${easier}.`;
    if (stop === "stalled")
      return `${who} stopped making progress ${state}: rounding hides the rest. To converge, ${easier}.`;
    return `${who} used up ${counted(maxIterations, "iteration")} ${state}. Raise maxIterations, or ${easier}.`;
  }
}
