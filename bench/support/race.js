export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** A contender that gives the time of `work`, and the figures that `figuresOf` takes from its result. */
export const timed =
  (work, figuresOf = () => ({})) =>
  async () => {
    const start = performance.now();
    const result = await work();
    return { seconds: (performance.now() - start) / 1000, ...figuresOf(result) };
  };

/**
 * Runs the contenders in turn, `runs` times over, so that a change in the machine's load meets them all.
 * A contender is a function that gives an object of figures, or `{ failure }`, after which it is not run again.
 * Returns, by name, the median of each number and the last of everything else.
 */
export async function race(contenders, runs) {
  const results = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let run = 0; run < runs; run++) {
    for (const [name, contender] of Object.entries(contenders)) {
      if (!results[name].at(-1)?.failure) results[name].push(await contender());
    }
  }
  const summarise = (all) => {
    const last = all.at(-1);
    const figure = (key) => (typeof last[key] === "number" ? median(all.map((result) => result[key])) : last[key]);
    return Object.fromEntries(Object.keys(last).map((key) => [key, figure(key)]));
  };
  return Object.fromEntries(Object.entries(results).map(([name, all]) => [name, summarise(all)]));
}
