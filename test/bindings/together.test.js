import { afterEach, expect, test, vi } from "vitest";
import { together } from "../../bindings/job";

afterEach(() => vi.restoreAllMocks());

/** What nested computations do and yield, if each of their steps takes so long. */
function traceOf(millisecondsEach) {
  const trace = { steps: [], batches: [], mostStepsWithoutPause: 0 };
  vi.spyOn(performance, "now").mockImplementation(() => trace.steps.length * millisecondsEach);
  function* counting(name, length) {
    for (let step = 0; step < length; step++) {
      trace.steps.push(name + step);
      yield [name + step];
    }
    return name;
  }
  const group = (names) =>
    together(
      [...names].map((name, place) => counting(name, 1 + place)),
      2,
    );
  const all = together([group("abc"), counting("d", 5), group("efgh")], 3);
  for (let before = 0; ; before = trace.steps.length) {
    const { done, value } = all.next();
    if (done) return { ...trace, results: value };
    trace.mostStepsWithoutPause = Math.max(trace.mostStepsWithoutPause, trace.steps.length - before);
    if (value.length > 0) trace.batches.push(value);
  }
}

test("slow steps side by side give chances to pause, which change neither their order nor their jobs", () => {
  const quick = traceOf(0);
  expect(quick.mostStepsWithoutPause).toBe(5);
  expect(traceOf(10)).toEqual({ ...quick, mostStepsWithoutPause: 1 });
});
