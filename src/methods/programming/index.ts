import { lpSvc } from "./lp-svc";
import { minimalSvc } from "./minimal-svc";
import { semiSupervised } from "./semi-supervised";

export const programmingMethods = { "lp-svc": lpSvc, "minimal-svc": minimalSvc, "semi-supervised": semiSupervised };
