export { arrangeRowsByExample } from "./arrange";
export { centreRowsByGroup } from "./centre";
export { sortGradedGroups } from "./groups";
export { sumPairRuns, sumPairRunProducts } from "./runs";
export { stepByPairs, stepByQueries } from "./stochastic";
export { sweepPairLosses, sweepPairProducts } from "./sweeps";
