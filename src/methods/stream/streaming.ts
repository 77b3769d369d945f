import type { Engine } from "../../../bindings/engine";
import type { Steps } from "../../../bindings/job";
import type { Fit, FitContext } from "../definition";
import type { Supervisor } from "../supervisor";
import { StreamLayout } from "./layout";
import { type Part, wholePart } from "./parts";

export interface StreamContext {
  readonly engine: Engine;
  readonly supervisor: Supervisor;
  /** It covers each part by the time that the part is given. */
  readonly layout: StreamLayout;
}

/** A fit that is given its data a part at a time, pass after pass. */
export interface StreamingFit {
  /** It keeps nothing of the part's. Returns false if it is out of time, and the pass should end. */
  learn(part: Part): Steps<boolean>;
  /** Says whether it wants another pass. */
  endPass(): Steps<boolean>;
  finish(): Fit;
}

/** Streams data that is in memory. */
export function* fitInPasses(
  context: FitContext,
  seed: number,
  start: (context: StreamContext) => StreamingFit,
): Steps<Fit> {
  const layout = new StreamLayout();
  const part = wholePart(context, layout, seed);
  const fit = start({ ...context, layout });
  do yield* fit.learn(part);
  while (yield* fit.endPass());
  return fit.finish();
}
