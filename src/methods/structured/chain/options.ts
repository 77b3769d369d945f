import { flag, option } from "../../options/option";
import { C } from "../../options/shared";

export const sequenceOptions = {
  C,
  nonNegativeTransitions: option(flag, { summary: "keep every transition's weight from 0 up", default: false }),
};
