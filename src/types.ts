// What every entry point exports.
export { type ErrorCode, WidemarginError } from "../bindings/errors";
export type { Features, Groups } from "./data/features";
export type { Label } from "./data/labels";
export type { DenseMatrix, Matrix, Rows, SparseMatrix, StoredMatrix, StoredSparseMatrix } from "./data/matrix";
export type { Pipeline } from "./data/pipeline";
export type { TableColumn, TableSettings } from "./data/table/apply/columns";
export type { TablePipeline } from "./data/table/apply/pipeline";
export type { KernelFunction } from "./kernel/kernel-function";
export type { Calibration } from "./models/calibration";
export type { ChainModel } from "./models/chain-model";
export type { KernelModel } from "./models/kernel-model";
export type { LinearModel } from "./models/linear-model";
export type { Model } from "./models/load";
export type { Json } from "./models/model";
export type { Report } from "./models/report";
export type { ModelSource } from "./models/source";
export type { Task } from "./models/task";
export type { TreeModel } from "./models/tree-model";
