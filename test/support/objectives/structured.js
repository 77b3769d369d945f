import { dot, sum } from "../maths.js";

/** The rows of each run of one group. */
export function runsOf({ y, groups }) {
  const runs = [];
  y.forEach((_, row) => (row > 0 && groups?.[row] === groups?.[row - 1] ? runs.at(-1).push(row) : runs.push([row])));
  return runs;
}

/** Σ scores[t][path[t]] + Σ transitions[path[t − 1]][path[t]], with the transitions row after row. */
export function pathScore(scores, transitions, path) {
  const classes = scores[0].length;
  return sum(path.map((own, t) => scores[t][own] + (t > 0 ? transitions[path[t - 1] * classes + own] : 0)));
}

function bestScore([first, ...rest], transitions) {
  const arrive = (before, own) =>
    Math.max(...before.map((score, from) => score + transitions[from * first.length + own]));
  return Math.max(...rest.reduce((before, scores) => scores.map((score, own) => score + arrive(before, own)), first));
}

export default {
  sequence(model, data) {
    const [emissions, transitions] = [model.emissions.values, model.transitions.values];
    const all = model.decisionFunction(data.x, data.groups);
    const terms = runsOf(data).map((rows) => {
      const [scores, truth] = [rows.map((row) => all[row]), rows.map((row) => model.classes.indexOf(data.y[row]))];
      const augmented = scores.map((own, t) => own.map((score, place) => score + Number(place !== truth[t])));
      const weight = sum(rows.map((row) => data.weights?.[row] ?? 1)) / rows.length;
      return weight * (bestScore(augmented, transitions) - pathScore(scores, transitions, truth));
    });
    return (dot(emissions, emissions) + dot(transitions, transitions)) / 2 + model.options.C * sum(terms);
  },
};
