import { Engine } from "../../bindings/engine";
import type { Features, Groups } from "../data/features";
import type { DenseMatrix } from "../data/matrix";
import type { Model } from "./load";
import { type Scorer, scoreRows } from "./scoring";

/** A model in an engine of its own, for its methods to call. */
export interface Predictor {
  /** `scoreCount` scores for each row. */
  score(x: Features, groups: Groups | undefined): Float64Array;
  /** The places of the classes along each sequence's best path. */
  decode(scores: Float64Array, starts: Int32Array, transitions: DenseMatrix): Int32Array;
}

export function loadPredictor(model: Model): Predictor {
  const engine = new Engine();
  let scorer: Scorer | undefined;
  return {
    score: (x, groups) =>
      engine.finish(scoreRows(engine, model, (scorer ??= engine.finish(model.scorer(engine))), x, groups)),
    decode(scores, starts, { rows: classes, values }) {
      const scope = engine.scope();
      try {
        const paths = scope.i32(scores.length / classes);
        engine.call.decodeChains(
          scope.i32(starts),
          starts.length - 1,
          scope.f64(scores),
          scope.f64(values),
          classes,
          paths,
        );
        return paths.copy();
      } finally {
        scope.release();
      }
    },
  };
}
