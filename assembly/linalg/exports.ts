export {
  keepWhereZero,
  vectorAddScaled,
  vectorAffine,
  vectorCombine,
  vectorDivide,
  vectorDot,
  vectorFill,
  vectorKeepSigns,
  vectorLargestSize,
  vectorMultiply,
  vectorSum,
} from "./arithmetic";
export { factorBelowBlock, factorDiagonalBlock, substituteBackward, substituteForward } from "./cholesky";
export { designSquaredNorms } from "./design";
export {
  addPackedProducts,
  addSparseFeatureGram,
  fillSparseExampleGram,
  packExampleLines,
  packFeatureLines,
  sumFeatureGram,
} from "./gram";
export { exampleLeverages, inverseDiagonal } from "./leverage";
export { designTimes, designTransposeTimes, totalSlabs } from "./products";
export { gatherSelected, scatterSelected, selectPositive, selectTriangle } from "./selection";
export { compressDenseRows, copyStrided, countNonZeroValues, expandSparseRows } from "./storage";
export { findNonFinite, gatherIntegers } from "./vector";
