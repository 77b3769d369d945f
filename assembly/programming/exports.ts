export { boxExcess, boxExcessSlope, findWorstRatio, listWorstRatios, sumPricedSizes } from "./box";
export { gatherDesignColumns } from "./columns";
export { sumSmoothCounts } from "./count";
export { approachMedian, assignToMedians, moveMedians, seedMedian } from "./medians";
