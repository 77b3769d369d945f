import { expect, test } from "vitest";
import { describeMethods } from "../../src/methods/describe";
import { checkOptions } from "../../src/methods/options/resolve";

const optionOf = (method, name) =>
  describeMethods()
    .find((entry) => entry.name === method)
    .solvers[0].options.find((option) => option.name === name);

test("an option says what it takes, and when", () => {
  const gamma = optionOf("svc", "gamma");
  expect(gamma).toMatchObject({ default: "scale", choices: ["scale", "auto"], onlyWith: { option: "kernel" } });
  expect([0.5, "auto", [1, 2], 0, "wide"].map(gamma.accepts)).toEqual([true, true, true, false, false]);
  expect(optionOf("svc", "maxSeconds")).toMatchObject({ default: undefined, defaultText: "no limit" });
});

test("every option accepts its default and its choices", () => {
  const options = describeMethods().flatMap(({ solvers }) => solvers.flatMap((solver) => solver.options));
  const refused = options.filter(({ default: usual, choices = [], accepts }) =>
    [usual, ...choices].some((value) => value !== undefined && !accepts(value)),
  );
  expect(options.length).toBeGreaterThan(500);
  expect(refused).toEqual([]);
});

test("changing a description changes no fit", () => {
  optionOf("tree-svc", "costFactors").default.length = 0;
  expect(checkOptions({ method: "tree-svc" }).candidates[0].options.costFactors).toHaveLength(5);
});
