export { dualReward, groupBias, groupLoss, halfSquaredNorm, objectiveError, scoreError } from "./certificate";
export { absorbDual, measureViolation, restrictDual } from "./dual";
export { optimizePairs, preparePairs } from "./pairs";
export { listViolators, selectWorkingSet } from "./select";
export { listDualChanges, rescaleDual } from "./path";
