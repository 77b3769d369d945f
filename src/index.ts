import type { Dataset as DatasetOf } from "./data/dataset";
import type { Features } from "./data/features";

export type Dataset<X = Features> = DatasetOf<X>;
export type { Batches } from "./data/batches";
export type { RuntimeOptions } from "./data/runtime";
export { type TableDataset, fromRecords } from "./data/table/dataset";
export type { ColumnOptions } from "./data/table/options";
export { type ReadTableOptions, readTable } from "./data/table/read-table";
export type { Table } from "./data/table/table";
export {
  type MethodDescription,
  type OptionDescription,
  type SolverDescription,
  describeMethods,
} from "./methods/describe";
export { type Learner, createLearner, loadLearner } from "./methods/online/learner/learner";
export {
  type RepresentativeOptions,
  type RepresentativeSet,
  selectRepresentatives,
} from "./methods/reduction/select-representatives";
export { type SelectionOptions, selectForLabelling } from "./methods/programming/select/select-for-labelling";
export type { MethodName, OptionsOf, TrainOptions } from "./methods/registry";
export type { StructuredOptions } from "./methods/structured/custom/options";
export type { JointFeatures, StructuredData, StructuredProblem } from "./methods/structured/custom/problem";
export { type StructuredModel, trainStructured } from "./methods/structured/custom/train-structured";
export type { Progress } from "./methods/supervisor";
export { type TrainRuntime, train } from "./methods/train";
export { type ExportOptions, exportModel } from "./models/exchange/export";
export { loadModel } from "./models/exchange/import";
export { type QuantizeOptions, type Quantized, quantizeModel } from "./models/quantize";
export { type PredictOptions, predict } from "./models/predict";
export * from "./types";
export { type Evaluation, evaluate } from "./tuning/evaluate";
export { type CrossValidateSettings, type CrossValidation, crossValidate } from "./tuning/cross-validate";
export type { Trial } from "./tuning/search/search";
export type { TuneSettings } from "./tuning/search/settings";
export type { Interval, Space } from "./tuning/search/space";
export { type Tuning, tune } from "./tuning/tune";
