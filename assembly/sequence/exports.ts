export { addChainSlopes, chainSlacks } from "./risk";
export { enlargeRivalStore } from "./rivals";
export { offerOutput, searchChains } from "./searches";
export { descendChains } from "./subgradient";
export { decodeChains } from "./viterbi";
export { openOutputSets, revisitOutputSets } from "./working-sets";
