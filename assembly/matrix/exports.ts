export { listUsedColumns, renumberBySearch, renumberByTable, shiftColumns } from "./columns";
export { sortRows } from "./sort";
export { finishColumns, squaredSpread, totalColumns } from "./statistics";
export { addColumnSpreads, scaleDenseRows, scaleSparseRows } from "./scale";
