export { addBlockSlopes, fillScaledTriangle } from "./blocks";
export { addFeatureSpreads, weighRows } from "./features";
export { softmaxOfRows, sumPairSigmoids, vectorLog, vectorLogistic } from "./smooth";
