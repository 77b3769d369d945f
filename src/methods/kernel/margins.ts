import { counted } from "../../data/describe";
import type { Solver } from "../definition";
import { type Resolved, anyNumber, invalidOption, listOf, option, positive } from "../options/option";
import { fitDuals } from "./dual/fit-duals";
import { type SmoSettings, type SmoSolver, smoFor, smoOptions } from "./smo/solver";

const marginOptions = {
  margins: option(listOf(positive, "two numbers above 0"), {
    summary: "with two classes: the margin that the loss asks of the earlier one, and of the later",
    default: undefined,
    defaultText: "[1, 1]",
  }),
  threshold: option(anyNumber, {
    summary: "with two classes: what is taken off every score after the fit, so that more rows go to the earlier class",
    default: undefined,
    defaultText: "0",
  }),
};

const options = { ...smoOptions, ...marginOptions };

export type MarginSettings = Resolved<typeof marginOptions>;

/**
 * Gives the solver of a two-class hinge loss a margin for each class, and a threshold. Keerthi, Sindhwani and Chapelle,
 * "An Efficient Method for Gradient-Based Adaptation of Hyperparameters in SVM Models", 2006, (13) and (32).
 */
export function withMargins(plain: SmoSolver): Solver<typeof options> & Pick<SmoSolver, "formulate"> {
  const formulate: SmoSolver["formulate"] = (context, settings) => {
    const formulation = plain.formulate(context, settings);
    const given = settings as Partial<MarginSettings>;
    if (given.margins === undefined && given.threshold === undefined) return formulation;
    const { classes, name } = context.data;
    if (classes.length > 2) {
      throw invalidOption(
        `margins and threshold are for two classes, but ${name} has ${counted(classes.length, "class", "classes")}. Use classWeights.`,
      );
    }
    // With a free bias, lowering all the targets lowers the bias and changes nothing else.
    const { margins: [earlier, later] = [1, 1], threshold = 0 } = given;
    const target = (label: number): number => (label > 0 ? later : -earlier) - threshold;
    return { ...formulation, dual: (y, weights) => ({ ...formulation.dual(y, weights), targets: y.map(target) }) };
  };
  return {
    ...plain,
    options,
    formulate,
    refuses({ margins, threshold, probability }) {
      if (Array.isArray(margins) && margins.length !== 2) return "needs two margins, one for each class";
      return threshold !== undefined && probability ? "would lose the threshold in calibrating the scores" : undefined;
    },
    fit(context, given) {
      const settings = given as SmoSettings;
      return fitDuals(context, settings, formulate(context, settings), smoFor(context, settings));
    },
  };
}
