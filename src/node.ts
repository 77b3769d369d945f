// What needs a file system.
export type { FileDataset } from "./data/libsvm/read";
export { loadModel, saveModel } from "./node/model-files";
export { readBatches } from "./node/read-batches";
export { type ReadDatasetOptions, readDataset } from "./node/read-dataset";
