import { drive } from "../../../bindings/driver";
import { WidemarginError } from "../../../bindings/errors";
import { ThreadedEngine } from "../../../bindings/threaded-engine";
import type { Folds } from "./folds";
import type { HeldOut } from "./held-out";
import { type Setting, type Watchers, fitSeparately } from "./separate-fits";
import { SharedKernel, sharedKernelKey } from "./shared-kernel";

/** A setting's folds, or the reason why it cannot be fitted to them. */
export type Verdict = readonly HeldOut[] | WidemarginError;

/** Returns an error that another setting might avoid, and throws any other. */
export function settingFailure(error: unknown): WidemarginError {
  const isOwn = error instanceof WidemarginError && (error.code === "INVALID_OPTION" || error.code === "INVALID_DATA");
  if (isOwn) return error;
  throw error;
}

/** The places of the settings, by their `sharedKernelKey`. One that has none is a group of its own. */
export function groupsOf(settings: readonly Setting[]): Map<string | number, number[]> {
  const groups = new Map<string | number, number[]>();
  settings.forEach(({ request }, place) => {
    const key = sharedKernelKey(request) ?? place;
    groups.set(key, [...(groups.get(key) ?? []), place]);
  });
  return groups;
}

/** Cross-validates settings on one set of folds, sharing between them what work it can. It must be closed. */
export class Validator {
  private shared: { engine: ThreadedEngine; kernel: SharedKernel } | undefined;

  constructor(
    readonly folds: Folds,
    /** Whether settings with other values of gamma are likely to follow. */
    protected readonly variesGamma = false,
  ) {}

  /** Yields each setting's place and verdict as soon as it is known. */
  async *validate(settings: readonly Setting[], watchers: Watchers): AsyncGenerator<[number, Verdict]> {
    let done = 0;
    for (const [key, places] of groupsOf(settings)) {
      const show = (fraction: number): void => watchers.show((done + fraction * places.length) / settings.length);
      const own = places.map((place) => settings[place]);
      const verdicts =
        typeof key === "string"
          ? await this.onSharedKernel(own, { ...watchers, show })
          : [await fitSeparately(this.folds, own[0], { ...watchers, show }).catch(settingFailure)];
      for (const [at, place] of places.entries()) yield [place, verdicts[at]];
      done += places.length;
    }
  }

  close(): void {
    this.shared?.engine.close();
    this.shared = undefined;
  }

  private async onSharedKernel(settings: readonly Setting[], watchers: Watchers): Promise<Verdict[]> {
    if (!this.shared) {
      const engine = new ThreadedEngine(watchers.threads);
      const hasClasses = settings[0].request.method.task === "classification";
      this.shared = { engine, kernel: new SharedKernel(engine, this.folds, this.variesGamma, hasClasses) };
    }
    const { engine, kernel } = this.shared;
    const requests = settings.map(({ request }) => request);
    try {
      watchers.show(0);
      await new Promise((resolve) => setTimeout(resolve));
      const onPause = (): void => watchers.show(kernel.fraction);
      return await drive(engine, kernel.validate(requests), { signal: watchers.signal, onPause });
    } catch (error) {
      // What the broken-off fits hold in the engine goes with it.
      this.close();
      return new Array<Verdict>(settings.length).fill(settingFailure(error));
    }
  }
}
