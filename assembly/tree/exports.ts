export { fillEntropyTable, indexTreeRows, sortTreeColumns } from "./column-index";
export { divideTreeNode, totalTreeClasses } from "./node";
export { placeLeafScores, routeTreeRows } from "./predict";
export { searchTreeSplits } from "./search";
