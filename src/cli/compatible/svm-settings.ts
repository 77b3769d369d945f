import {
  KERNEL_TYPES,
  type LibsvmFile,
  SVM_TYPES,
  type SvmType,
  kernelOptionsOf,
} from "../../models/exchange/libsvm/file";
import {
  ANY,
  type Flags,
  NON_NEGATIVE,
  POSITIVE,
  QUIET_FLAG,
  THREADS_FLAG,
  WEIGHT_FLAG,
  among,
  badUsage,
  wholeFrom,
} from "./tool";

export const SVM_TRAIN_FLAGS = {
  "-s type": ["0 C-SVC (default), 1 nu-SVC, 2 one-class, 3 epsilon-SVR, 4 nu-SVR"],
  "-t kernel": [
    "0 linear       x·z",
    "1 polynomial   (gamma·x·z + coef0)^degree",
    "2 RBF          exp(−gamma·‖x − z‖²) (default)",
    "3 sigmoid      tanh(gamma·x·z + coef0)",
    "4 precomputed  a row has its number at index 0, and its value against row j at index j",
  ],
  "-d degree": "for -t 1 (default 3)",
  "-g gamma": "for -t 1, 2 and 3 (default: 1 over the largest index)",
  "-r coef0": "for -t 1 and 3 (default 0)",
  "-c C": "the cost of a unit of loss, for -s 0, 3 and 4 (default 1)",
  "-n nu": "the least share of support vectors, for -s 1, 2 and 4 (default 0.5)",
  "-p epsilon": "errors up to this size cost nothing, for -s 3 (default 0.1)",
  "-m megabytes": "the most memory for kernel values that are kept (default 100)",
  "-e tolerance": "the most that a pair may violate the optimality conditions by (default 0.001)",
  "-h 0|1": "whether settled variables are set aside for a while (default 1)",
  "-b 0|1": "whether the model is to give probabilities (default 0)",
  [`${WEIGHT_FLAG} weight`]: "multiplies C for the rows with that label, for -s 0, as in -w-1 5",
  "-v folds": "cross-validate and print the result; no model is written",
  ...QUIET_FLAG,
  ...THREADS_FLAG,
};

export interface SvmSettings {
  readonly type: SvmType;
  /** With a gamma of 0 until the data gives it its default. */
  readonly kernel: LibsvmFile["kernel"];
  /** Those of C, nu and epsilon that the type has. */
  readonly problem: { readonly C?: number; readonly nu?: number; readonly epsilon?: number };
  readonly solving: { readonly tolerance: number; readonly cacheMB: number; readonly shrinking: boolean };
  readonly classWeights: ReadonlyMap<number, number>;
  readonly probability: boolean;
}

function problemOf({ method }: SvmType, flags: Flags): SvmSettings["problem"] {
  const C = (): number => flags.number("-c", POSITIVE) ?? 1;
  const nu = (): number =>
    flags.number("-n", ["a number above 0 and up to 1", (value) => value > 0 && value <= 1]) ?? 0.5;
  if (method === "svc") return { C: C() };
  if (method === "svr") return { C: C(), epsilon: flags.number("-p", NON_NEGATIVE) ?? 0.1 };
  return method === "nu-svr" ? { C: C(), nu: nu() } : { nu: nu() };
}

/** A flag that the type or the kernel has no use for is passed over, as scripts expect. */
export function svmSettingsOf(flags: Flags): SvmSettings {
  const type = SVM_TYPES[flags.number("-s", among([...SVM_TYPES.keys()])) ?? 0];
  const { kind } = KERNEL_TYPES[flags.number("-t", among([...KERNEL_TYPES.keys()])) ?? 2];
  const probability = flags.number("-b", among([0, 1])) === 1;
  if (probability && type.task === "novelty") throw badUsage("A one-class model has no probabilities. Leave -b 1 out.");
  return {
    type,
    kernel: {
      kind,
      gamma: flags.number("-g", NON_NEGATIVE) ?? 0,
      degree: flags.number("-d", wholeFrom(0)) ?? 3,
      coef0: flags.number("-r", ANY) ?? 0,
    },
    problem: problemOf(type, flags),
    solving: {
      tolerance: flags.number("-e", POSITIVE) ?? 0.001,
      cacheMB: flags.number("-m", POSITIVE) ?? 100,
      shrinking: flags.number("-h", among([0, 1])) !== 0,
    },
    classWeights: type.method === "svc" ? flags.classWeights : new Map(),
    probability,
  };
}

/** The options of `train`, but for those that depend on the labels. */
export function trainOptionsOf({ type, kernel, problem, solving }: SvmSettings): object {
  return { method: type.method, solver: "smo", ...kernelOptionsOf(kernel), ...problem, ...solving };
}
