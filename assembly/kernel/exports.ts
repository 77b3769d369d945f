export { compressColumns, storeBlock, storeRows, storeTargetRows, subtractBlockProduct } from "./blocks";
export { findRows, gatherFromRows, subtractRows, subtractRowsByColumn } from "./cache";
export { guessGrid, measureDeviations, snapPoints } from "./grid";
export { packPanel } from "./panel";
export { countSparseValues, fillPoints } from "./points";
export { addBlockScores } from "./scores";
export { addPointsToWeights, expandRows, subtractWeightProducts } from "./weights";
export { locateGramRows, rbfFromProducts, subtractGatheredRows } from "./whole";
