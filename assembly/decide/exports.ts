export { addLinearScores, addSparseLinearScores } from "./linear";
export { countVotes, countVotesInOrder } from "./votes";
export { classShares } from "./probabilities";
