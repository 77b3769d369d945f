export { addLinearScores, addSparseLinearScores } from "./linear";
export { countVotes } from "./votes";
export { classShares } from "./probabilities";
