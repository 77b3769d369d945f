import fc from "fast-check";
import { expect, test } from "vitest";
import { clouds, randomNumbers } from "../support/data.js";
import { gramOf } from "../support/gram.js";
import { largestDifference } from "../support/maths.js";

// Wide enough for its kernel values to be worth keeping.
const { x } = clouds({ rows: 300, columns: 120 });
const kernel = { kind: "rbf", gamma: 0.01 };
const CLASSES = [
  { first: 0, end: 101 },
  { first: 101, end: 190 },
  { first: 190, end: 300 },
];
const request = fc.record({
  pair: fc.subarray(CLASSES, { minLength: 2, maxLength: 2 }),
  members: fc.uniqueArray(fc.nat(189), { minLength: 1, maxLength: 60, size: "max" }),
});

test.each([
  ["f32", 0.06],
  ["f64", 0.12],
  ["f32", 100],
])("in %s with %f MiB, class pairs get from the shared cache what they would compute", (precision, cacheMB) => {
  const [cached, streamed] = [cacheMB, 0].map((size) => gramOf(x, kernel, { precision, cacheMB: size, segments: 3 }));
  fc.assert(
    fc.property(request, ({ pair, members }) => {
      const [own, plain] = [cached.view(pair), streamed.view(pair)];
      expect([own.isCached, plain.isCached]).toEqual([true, false]);
      const few = members.slice(0, own.largestBlock);
      expect(cached.block(own, few)).toEqual(streamed.block(plain, few));
      const weights = members.map(randomNumbers(members[0]));
      expect(
        largestDifference(cached.product(own, members, weights), streamed.product(plain, members, weights)),
      ).toBeLessThan(1e-12);
    }),
  );
});

test.each([0, 0.12])("with %f MiB, a product with several columns equals one product for each", (cacheMB) => {
  const gram = gramOf(x, kernel, { cacheMB, segments: 3 });
  const view = gram.view(CLASSES.slice(1));
  const members = Array.from({ length: 70 }, (_, i) => 2 * i + 1);
  const random = randomNumbers();
  const weights = members.map(() => [random(), 0, random() < 0.3 ? random() : 0]);
  const all = gram.product(view, members, weights.flat(), 3);
  for (const column of [0, 1, 2]) {
    const alone = gram.product(
      view,
      members,
      weights.map((row) => row[column]),
    );
    expect(
      largestDifference(
        all.filter((_, i) => i % 3 === column),
        alone,
      ),
    ).toBeLessThan(1e-12);
  }
});

test("a restricted view holds the same values", () => {
  const gram = gramOf(x, kernel, { cacheMB: 1 });
  const [view, members] = [gram.view(), [250, 3, 77, 140]];
  const part = view.restrict(gram.memory, gram.memory.i32(members), members.length);
  expect(gram.block(part, [0, 1, 2, 3])).toEqual(gram.block(view, members));
});

test.each(["f32", "f64"])(
  "in %s, wide sparse rows come from their segment's index as they would stream",
  (precision) => {
    const wide = clouds({ rows: 300, columns: 1000, density: 0.09 }).x;
    const [cached, streamed] = [100, 0].map((cacheMB) => gramOf(wide, kernel, { precision, cacheMB, segments: 3 }));
    expect(cached.layout.isMostlyIndexed).toBe(true);
    fc.assert(
      fc.property(request, ({ pair, members }) => {
        const own = cached.view(pair);
        expect(own.isCached).toBe(true);
        expect(cached.block(own, members)).toEqual(streamed.block(streamed.view(pair), members));
      }),
      { numRuns: 20 },
    );
  },
);
