import type { Dataset as DatasetOf } from "./data/dataset";
import type { Features } from "./data/features";

export type Dataset<X = Features> = DatasetOf<X>;
export type { RuntimeOptions } from "./data/runtime";
export { type Learner, createLearner, loadLearner } from "./methods/online/learner/learner";
export {
  type RepresentativeOptions,
  type RepresentativeSet,
  selectRepresentatives,
} from "./methods/reduction/select-representatives";
export type { MethodName, OptionsOf, TrainOptions } from "./methods/registry";
export type { Progress } from "./methods/supervisor";
export { type TrainRuntime, train } from "./methods/train";
export { type PredictOptions, predict } from "./models/predict";
export * from "./predict";
export { type Evaluation, evaluate } from "./tuning/evaluate";
