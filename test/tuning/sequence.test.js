import fc from "fast-check";
import { expect, test } from "vitest";
import { sequenceTally } from "../../src/tuning/metrics/sequence";

function figuresOf(y, predictions, { groups, weights = y.map(() => 1), classes = ["B-A", "O"] } = {}) {
  const tally = sequenceTally({ classes });
  tally.add({ data: { y, groups }, weights: Float64Array.from(weights), predictions });
  return tally.figures();
}

/** A token's tag from whether it starts its chunk, ends it, and follows a chunk of its type. */
const SCHEMES = {
  IOB1: (starts, _, abuts) => (starts && abuts ? "B" : "I"),
  IOB2: (starts) => (starts ? "B" : "I"),
  IOBES: (starts, ends) => (starts ? (ends ? "S" : "B") : ends ? "E" : "I"),
  BILOU: (starts, ends) => (starts ? (ends ? "U" : "B") : ends ? "L" : "I"),
};

/** Per token: whether a span starts there, and that span's type. */
function spansOf(marks) {
  const firsts = [...marks.keys()].filter((at) => at === 0 || marks[at][0]);
  return firsts.map((first, at) => ({ type: marks[first][1], first, end: firsts[at + 1] ?? marks.length }));
}

function tagsOf(spans, scheme) {
  return spans.flatMap(({ type, first, end }, at) =>
    Array.from({ length: end - first }, (_, t) =>
      type === "O" ? "O" : `${scheme(t === 0, first + t === end - 1, spans[at - 1]?.type === type)}-${type}`,
    ),
  );
}

test.each(Object.keys(SCHEMES))("chunk figures from %s tags equal those of the spans themselves", (name) => {
  const marks = fc.array(fc.tuple(fc.boolean(), fc.constantFrom("A", "B-C", "O")), { minLength: 7, maxLength: 7 });
  const check = (...pair) => {
    const spans = pair.map(spansOf);
    const [labelled, predicted] = spans.map((own) =>
      own.filter(({ type }) => type !== "O").map((span) => JSON.stringify(span)),
    );
    const right = predicted.filter((span) => labelled.includes(span)).length;
    expect(figuresOf(...spans.map((own) => tagsOf(own, SCHEMES[name])))).toMatchObject({
      chunkPrecision: right && right / predicted.length,
      chunkRecall: right && right / labelled.length,
      chunkF1: right && (2 * right) / (predicted.length + labelled.length),
    });
  };
  fc.assert(fc.property(marks, marks, check), { seed: 3 });
});

test("a chunk ends with its sequence, and counts by that sequence's weight", () => {
  const [y, predictions] = [["I-A", "I-A", "I-A", "O"], ["I-A", "I-A", "I-A", "I-A"]]; // prettier-ignore
  expect(figuresOf(y, predictions, { groups: [1, 1, 2, 2], weights: [3, 3, 1, 1] })).toMatchObject({
    accuracy: 7 / 8,
    correct: 3,
    sequenceAccuracy: 3 / 4,
    perChunk: [{ type: "A", support: 4, precision: 3 / 4, recall: 3 / 4, f1: 3 / 4 }],
  });
});

test("classes that are no chunk tags get no chunk figures", () => {
  const figures = figuresOf(["NN", "IN"], ["NN", "NN"], { classes: ["IN", "NN"] });
  expect(figures.accuracy).toBe(0.5);
  expect(figures).not.toHaveProperty("chunkF1");
});
