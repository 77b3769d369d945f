// Small model files in the formats of LIBSVM and LIBLINEAR, made up for tests.
const lines = (...all) => `${all.join("\n")}\n`;

export const FOREIGN_MODELS = {
  // At the origin each label wins one pair.
  tied: lines(
    ...["svm_type c_svc", "kernel_type linear", "nr_class 3", "total_sv 3", "rho -1 1 -1", "label 5 9 2"],
    ...["nr_sv 1 1 1", "SV", "1 1 1:1 ", "-1 1 2:1 ", "-1 -1 3:1.5 "],
  ),
  calibrated: lines(
    ...["svm_type nu_svc", "kernel_type polynomial", "degree 2", "gamma 0.5", "coef0 1", "nr_class 2", "total_sv 2"],
    ...["rho 0.25", "label 1 -1", "probA -2", "probB 0.5", "nr_sv 1 1", "SV", "1 1:1 2:1 ", "-1 2:-1 "],
  ),
  regression: lines(
    ...["svm_type epsilon_svr", "kernel_type rbf", "gamma 0.5", "nr_class 2", "total_sv 2", "rho -1", "SV"],
    ...["2 0:1 2:1 ", "-2 "],
  ),
  precomputed: lines(
    ...["svm_type one_class", "kernel_type precomputed", "nr_class 2", "total_sv 2", "rho 1", "SV"],
    ...["1 0:1 ", "0.5 0:3 "],
  ),
  logistic: lines(
    ...["solver_type L2R_LR", "nr_class 3", "label 7 1 4", "nr_feature 2", "bias 2", "w"],
    ...["1 0 -1 ", "0 1 0.5 ", "0 0 -0.25 "],
  ),
  linear: lines("solver_type MCSVM_CS", "nr_class 2", "label 1 2", "nr_feature 2", "bias -1", "w", "1 -1 ", "-2 2 "),
};
