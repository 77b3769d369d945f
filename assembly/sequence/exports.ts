export { addListedCells, markMistakes, measureCells, spreadCells } from "./cells";
export { addChainSlopes, chainSlacks } from "./risk";
export { enlargeRivalStore } from "./rivals";
export { offerOutput, searchChains, sparseLead } from "./searches";
export { descendChains } from "./subgradient";
export { tiledChainOffender } from "./tiled";
export { decodeChains } from "./viterbi";
export { openOutputSets, revisitOutputSets } from "./working-sets";
