export { storeKernelFeatures } from "./kernel-features";
export { sumByClass } from "./sums";
