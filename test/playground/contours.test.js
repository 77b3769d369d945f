import fc from "fast-check";
import { expect, test } from "vitest";
import { contours } from "../../playground/src/contours";

const fieldOf = (side, height) =>
  Array.from({ length: side * side }, (_, node) =>
    height((node % side) / (side - 1), Math.floor(node / side) / (side - 1)),
  );

test("the contour of a cone is one closed circle", () => {
  const distance = (across, up) => Math.hypot(across - 0.45, up - 0.55);
  const [circle, ...others] = contours(fieldOf(60, distance), 60, 0.3);
  expect(others).toEqual([]);
  expect(circle[0]).toEqual(circle.at(-1));
  for (const place of circle) expect(distance(...place)).toBeCloseTo(0.3, 3);
});

test("every line is closed or ends on the border, and each crossed edge of the grid is on one", () => {
  const side = 6;
  fc.assert(
    fc.property(fc.array(fc.constantFrom(-3, -1, 1, 2), { minLength: 36, maxLength: 36 }), (field) => {
      const lines = contours(field, side, 0);
      const open = lines.filter((line) => String(line[0]) !== String(line.at(-1)));
      for (const end of open.flatMap((line) => [line[0], line.at(-1)]))
        expect(end.some((share) => share === 0 || share === 1)).toBe(true);
      const crossed = field.flatMap((value, node) =>
        [(node + 1) % side ? field[node + 1] : 0, field[node + side]].filter((other) => other * value < 0),
      );
      expect(lines.flat().length - (lines.length - open.length)).toBe(crossed.length);
    }),
  );
});
