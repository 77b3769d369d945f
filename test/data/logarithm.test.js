import fc from "fast-check";
import { expect, test } from "vitest";
import { logarithm } from "../../src/data/logarithm";

test("the logarithm is within a few roundings of the runtime's", () => {
  const anywhere = fc.oneof(fc.double({ min: 1e-300, max: 1e300, noNaN: true }), fc.integer({ min: 1, max: 1000 }));
  const isClose = (x) => Math.abs(logarithm(x) - Math.log(x)) <= 3 * Number.EPSILON * Math.abs(Math.log(x));
  fc.assert(fc.property(anywhere, isClose), { numRuns: 2000 });
  expect(logarithm(1)).toBe(0);
});
