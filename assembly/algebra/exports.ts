export { storeKernelFeatures } from "./kernel-features";
