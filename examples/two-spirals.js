// Wieland's two spirals: 194 points that wind three times round each other, separated by one system of linear equations.
import { train } from "widemargin";

/** The points of both spirals at some steps along them, from 0 at the rim to 96 at the centre. */
function spirals(steps) {
  const arm = steps.map((step) => {
    const [angle, radius] = [(step * Math.PI) / 16, (6.5 * (104 - step)) / 104];
    return [radius * Math.sin(angle), radius * Math.cos(angle)];
  });
  return { x: [...arm, ...arm.map(([a, b]) => [-a, -b])], y: [...arm.map(() => "#"), ...arm.map(() => ".")] };
}

const range = (length, first, step) => Array.from({ length }, (_, i) => first + i * step);
const [training, between] = [spirals(range(97, 0, 1)), spirals(range(96, 0.5, 1))];
const model = await train(training, { method: "proximal", kernel: "rbf", gamma: 1, C: 100 });

for (const height of range(29, 7, -0.5))
  console.log(model.predict(range(57, -7, 0.25).map((across) => [across, height])).join(""));
for (const [name, { x, y }] of Object.entries({ "training points": training, "points between them": between })) {
  const right = model.predict(x).filter((label, row) => label === y[row]).length;
  console.log(`Right on ${right} of ${y.length} ${name}.`);
}
