export { addBlockScores, compressColumns, storeBlock, storeRows, subtractBlockProduct } from "./blocks";
export { findRows, gatherFromRows, subtractRows, subtractRowsByColumn } from "./cache";
export { packPanel } from "./panel";
export { countSparseValues, fillPoints } from "./points";
export { addPointsToWeights, expandRows, subtractWeightProducts } from "./weights";
export { locateGramRows, rbfFromProducts, subtractGatheredRows } from "./whole";
