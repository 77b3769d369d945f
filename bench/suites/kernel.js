// Kernel machines end to end, beside LIBSVM, scikit-learn, libsvm-js and ml-svm.
import { loadModel, readDataset } from "../../dist/node.js";
import { CACHE_MB, findKernelPeers, trainAndPredict } from "../support/kernel-peers.js";
import { WIDEMARGIN } from "../support/processes.js";
import { race } from "../support/race.js";
import { megabytes, percent, printChart, printTable, printTarget, seconds, times } from "../support/report.js";

/** Options, and the least speed-ups that we aim for: over LIBSVM's whole processes, and over scikit-learn's fit. */
const SETS = {
  fashion: { options: { C: 10, gamma: 0.01 }, train: 20, predict: 20, fit: 5 },
  a9a: { options: { C: 1, gamma: 0.05 }, train: 20, predict: 20 },
  mail: { options: { C: 10, gamma: 0.5 }, train: 20, predict: 20 },
  diamonds: { options: { method: "svr", C: 1, gamma: 0.05, epsilon: 0.1 }, train: 20, predict: 20 },
  letter: { options: { C: 16, gamma: 4 }, train: 10, fit: 5 },
  shuttle: { options: { C: 100, gamma: 1 }, train: 4 },
  satimage: { options: { C: 8, gamma: 1 } },
  dna: { options: { C: 8, gamma: 0.015625 } },
  spambase: { options: { C: 10, gamma: 1 } },
  "fashion-all": { options: { C: 10, gamma: 0.01 }, fit: 5, onRequest: true },
  "dense-clouds": { options: { C: 1, gamma: 0.005 }, onRequest: true },
  "sparse-clouds": { options: { C: 1, gamma: 0.05 }, onRequest: true },
  waves: { options: { method: "svr", C: 1, gamma: 0.2, epsilon: 0.05 }, onRequest: true },
};

function runOurs(workspace, set, options) {
  const [model, output] = [workspace.path("ours.wm"), workspace.path("ours.out")];
  const result = trainAndPredict(
    [
      ...WIDEMARGIN,
      "train",
      set.train,
      "-o",
      model,
      "--json",
      "--options",
      JSON.stringify({ ...options, cacheMB: CACHE_MB }),
    ],
    [...WIDEMARGIN, "predict", model, set.test, "-o", output],
    output,
  );
  if (result.failure) throw new Error(`widemargin on ${set.name} ${result.failure}`);
  return { ...result, fit: JSON.parse(result.stdout).seconds };
}

function qualityOf(predictions, labels, isRegression) {
  const each = (value, row) => (isRegression ? (value - labels[row]) ** 2 : Number(value === labels[row]));
  return predictions.reduce((total, value, row) => total + each(value, row), 0) / labels.length;
}

/** The share of equal predictions among the rows whose votes are not tied. */
function agreement(model, test, ours, theirs) {
  const clear = model.decisionFunction(test.x).flatMap((scores, row) => {
    const [first, second] = [scores]
      .flat()
      .map(Math.round)
      .sort((a, b) => b - a);
    return first === second ? [] : [ours[row] === theirs[row]];
  });
  return clear.filter(Boolean).length / clear.length;
}

async function printTargets(workspace, set, test, { widemargin: ours, libsvm: theirs, "scikit-learn": python }) {
  const { options, ...goals } = { train: 1, ...SETS[set.name] };
  if (ours.megabytes) {
    const { values, indices } = (await readDataset(set.train)).x;
    const allowed = CACHE_MB + (3 * (values.byteLength + indices.byteLength)) / 2 ** 20 + 150;
    printTarget(`peak memory under ${megabytes(allowed)}`, ours.megabytes < allowed);
  }
  if (goals.fit && python?.fit)
    printTarget(`the fit ${goals.fit}× faster than scikit-learn's`, python.fit / ours.fit >= goals.fit);
  if (!theirs || theirs.failure) return;
  for (const step of ["train", "predict"]) {
    if (goals[step])
      printTarget(`${step} ${goals[step]}× faster than LIBSVM`, theirs[step] / ours[step] >= goals[step]);
  }
  if (options.method === "svr")
    return printTarget("error within 0.5% of LIBSVM's", Math.abs(ours.quality / theirs.quality - 1) <= 0.005);
  printTarget("accuracy within 0.2 points of LIBSVM's", Math.abs(ours.quality - theirs.quality) <= 0.002);
  const same = agreement(await loadModel(workspace.path("ours.wm")), test, ours.predictions, theirs.predictions);
  printTarget(`99.8% of untied predictions equal LIBSVM's: ${percent(same)}`, same >= 0.998);
}

export default async function (workspace) {
  const peers = findKernelPeers(workspace);
  const names = Object.keys(SETS).filter((name) => !SETS[name].onRequest || workspace.sets?.includes(name));
  const speedUps = {};
  for (const set of workspace.dataSets(names, ["dense-clouds", "sparse-clouds", "waves"])) {
    const { options } = SETS[set.name];
    const contenders = peers.map(([name, peer]) => [name, () => peer(set, options)]);
    const results = await race(
      { widemargin: () => runOurs(workspace, set, options), ...Object.fromEntries(contenders) },
      workspace.runs,
    );
    const test = await readDataset(set.test);
    const isRegression = options.method === "svr";
    const ours = results.widemargin;
    const rows = Object.entries(results).map(([name, result]) => {
      if (result.failure) return [name, result.failure];
      result.quality = qualityOf(result.predictions, test.y, isRegression);
      const beside = (step) =>
        seconds(result[step]) + (result !== ours && result[step] ? ` (${times(result[step] / ours[step])})` : "");
      const quality = isRegression ? result.quality.toPrecision(4) : percent(result.quality);
      return [name, beside("train"), beside("fit"), beside("predict"), quality, megabytes(result.megabytes)];
    });
    const header = [
      "",
      "train, whole process",
      "fit alone",
      "predict",
      isRegression ? "squared error" : "accuracy",
      "peak memory",
    ];
    printTable(`${set.name}, ${JSON.stringify(options)}`, header, rows);
    await printTargets(workspace, set, test, results);
    if (results.libsvm?.train) speedUps[set.name] = results.libsvm.train / ours.train;
  }
  printChart("Training: times faster than LIBSVM", speedUps);
}
