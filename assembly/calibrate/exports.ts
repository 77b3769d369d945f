export { fitSigmoids } from "./sigmoid";
