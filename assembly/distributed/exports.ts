export { measureBlockDirection, stepBlock } from "./direction";
