// The choice of method, solver and options, all of which come from the registry.
import {
  type Json,
  type MethodDescription,
  type OptionDescription,
  type TrainOptions,
  describeMethods,
} from "widemargin";
import { byId, element, offer } from "./dom";
import { sentence } from "./format";
import { optionControl } from "./option-control";
import type { TaskKind } from "./scene";

const METHODS = describeMethods();
const HEADINGS: Partial<Record<TaskKind, string>> = {
  classification: "Classification",
  regression: "Regression",
  novelty: "Novelty detection",
  ranking: "Ranking",
};
/** The options that shape a model most, in the order shown. The others go under "More options". */
const FOREMOST = ["kernel", "loss", "penalty", "C", "nu", "kappa", "gamma", "degree", "epsilon", "k", "epochs"];

export class MethodForm {
  private readonly methodMenu = byId<HTMLSelectElement>("method");
  private readonly solverMenu = byId<HTMLSelectElement>("solver");
  /** The user's values outlive a change of method, and outrank those that an example suggests. */
  private readonly chosen = new Map<string, Json | undefined>();
  private suggested: Readonly<Record<string, Json>> = {};
  private controls: [OptionDescription, HTMLElement][] = [];

  constructor(private readonly onChange: () => void) {
    const thenRefit = (act: () => void) => () => {
      act();
      onChange();
    };
    this.methodMenu.onchange = thenRefit(() => this.showMethod("auto"));
    this.solverMenu.onchange = thenRefit(() => this.showSolver());
    byId("reset").onclick = thenRefit(() => {
      this.chosen.clear();
      this.suggested = {};
      this.showMethod("auto");
    });
  }

  get method(): MethodDescription {
    return METHODS.find(({ name }) => name === this.methodMenu.value) ?? METHODS[0];
  }

  /** What `train` takes: the options that apply, and differ from their defaults. */
  get options(): TrainOptions {
    const given = this.controls.flatMap(([option]) => {
      const value = this.valueOf(option);
      return this.applies(option) && value !== undefined && value !== option.default ? [[option.name, value]] : [];
    });
    const solver = this.solverMenu.value;
    return {
      method: this.method.name,
      ...(solver !== "auto" && { solver }),
      ...Object.fromEntries(given),
    } as TrainOptions;
  }

  /** Offers the methods for `tasks`. The current one stays if it can, unless the data moves to or from regression. */
  suit(tasks: readonly TaskKind[], likely: TaskKind, suggested: Readonly<Record<string, Json>> = {}): void {
    const current = this.method;
    const isKept = tasks.includes(current.task) && (current.task === "regression") === (likely === "regression");
    const methodsFor = (task: TaskKind): MethodDescription[] => METHODS.filter((method) => method.task === task);
    this.methodMenu.replaceChildren(
      ...tasks.map((task) =>
        element("optgroup", { label: HEADINGS[task] ?? task }, ...methodsFor(task).map(({ name }) => new Option(name))),
      ),
    );
    this.methodMenu.value = (isKept ? current : methodsFor(likely)[0]).name;
    this.suggested = suggested;
    this.showMethod(isKept ? this.solverMenu.value : "auto");
  }

  /** Credits the solver that ran, which "auto" does not tell beforehand. */
  credit(solverName: string): void {
    const solver = this.method.solvers.find(({ name }) => name === solverName);
    const summary = solver?.summary ?? "chosen by the options and the data";
    const isAutomatic = solver && this.solverMenu.value === "auto";
    byId("solver-summary").textContent = isAutomatic ? `Chose ${solverName}: ${summary}.` : sentence(summary);
    byId("citation").textContent = solver?.citation ?? "";
  }

  private showMethod(solver: string): void {
    const { summary, objective, solvers } = this.method;
    byId("method-summary").textContent = sentence(summary);
    byId("objective").textContent = objective;
    offer(this.solverMenu, ["auto", ...solvers.map(({ name }) => name)], solver);
    this.showSolver();
  }

  private showSolver(): void {
    const solvers = this.method.solvers.filter(({ name }) => [name, "auto"].includes(this.solverMenu.value));
    const options = solvers[0].options.filter(({ name }) =>
      solvers.every((solver) => solver.options.some((option) => option.name === name)),
    );
    this.controls = options.map((option) => {
      // A value that was meant for another method's option of this name may not fit this one.
      if (!option.accepts(this.chosen.get(option.name))) this.chosen.delete(option.name);
      return [option, optionControl(option, this.valueOf(option), (value) => this.choose(option, value))];
    });
    const controlsOf = (name: string): HTMLElement[] =>
      this.controls.flatMap(([option, control]) => (option.name === name ? control : []));
    const others = options.map(({ name }) => name).filter((name) => !FOREMOST.includes(name));
    byId("options").replaceChildren(...FOREMOST.flatMap(controlsOf));
    byId("more-options").replaceChildren(...others.flatMap(controlsOf));
    this.hideIdleControls();
    this.credit(this.solverMenu.value);
  }

  private choose({ name }: OptionDescription, value: Json | undefined): void {
    this.chosen.set(name, value);
    this.hideIdleControls();
    this.onChange();
  }

  private hideIdleControls(): void {
    for (const [option, control] of this.controls) control.hidden = !this.applies(option);
  }

  private valueOf({ name, accepts }: OptionDescription): Json | undefined {
    if (this.chosen.has(name)) return this.chosen.get(name);
    return accepts(this.suggested[name]) ? this.suggested[name] : undefined;
  }

  private applies({ onlyWith }: OptionDescription): boolean {
    const [other] = this.controls.find(([{ name }]) => name === onlyWith?.option) ?? [];
    return !onlyWith || !other || onlyWith.values.some((value) => value === (this.valueOf(other) ?? other.default));
  }
}
