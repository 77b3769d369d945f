import { proximal } from "./proximal/method";

export const algebraMethods = { proximal };
