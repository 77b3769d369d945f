export { selectSmallest } from "./select";
export { sortByKey } from "./sort";
