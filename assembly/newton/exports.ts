export { listCurvedRows, spreadCurvatures, sumCurvedMoments, sumCurvedProducts } from "./hessian";
export { narrowRows, sumNarrowProducts } from "./narrow";
export { addPanelProducts, roundPanel } from "./panel";
