export { collectCandidates, pruneCandidates, seedWithSphere, weighExtremePoints } from "./extreme-points";
export { halfDiagonalExcess } from "./neighbours";
