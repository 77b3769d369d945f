import type { Json } from "widemargin";
import { type Random, seeded } from "./random";
import type { Point } from "./sketch";

export interface Preset {
  readonly name: string;
  readonly task: "classification" | "regression";
  /** Options that suit it, for the methods that take them. */
  readonly options: Readonly<Record<string, Json>>;
  readonly points: readonly Point[];
}

/** `draw` gives the point for a share of the way along, before noise is added. */
function scatter(
  count: number,
  noise: number,
  draw: (share: number, turn: number, random: Random) => [x: number, y: number, brush: number],
): Point[] {
  const random = seeded(20_260_101);
  const blur = (value: number): number => Math.max(-2.9, Math.min(2.9, value + noise * random.normal()));
  return Array.from({ length: count }, (_, turn) => {
    const [x, y, brush] = draw(turn / count, turn, random);
    return { x: blur(x), y: blur(y), brush };
  });
}

function polar(radius: number, turns: number): [number, number] {
  return [radius * Math.cos(2 * Math.PI * turns), radius * Math.sin(2 * Math.PI * turns)];
}

export const PRESETS: readonly Preset[] = [
  {
    name: "Moons",
    task: "classification",
    options: { C: 5, gamma: 0.5 },
    points: scatter(220, 0.27, (share, turn) => {
      const [x, y] = polar(1, share / 2);
      const side = turn % 2 ? -1 : 1;
      return [side * (1.55 * x - 0.78), side * (2.3 * y - 0.5), turn % 2];
    }),
  },
  {
    name: "Spirals",
    task: "classification",
    options: { C: 10, gamma: 2 },
    points: scatter(300, 0.07, (share, turn) => {
      const reach = Math.sqrt(share + 0.01);
      return [...polar(2.7 * reach, 1.75 * reach + turn / 2), turn % 2];
    }),
  },
  {
    name: "Rings",
    task: "classification",
    options: {},
    points: scatter(200, 0.27, (share, turn) => [...polar(turn % 2 ? 2.2 : 0.7, share), turn % 2]),
  },
  {
    name: "Clouds",
    task: "classification",
    options: {},
    points: scatter(140, 0.62, (_, turn) => [...polar(1.45, 0.4 + turn / 2), turn % 2]),
  },
  {
    name: "Four",
    task: "classification",
    options: {},
    points: scatter(240, 0.3, (share, turn) => [...polar(0.7 + 1.9 * share, turn / 4 + share / 4), turn % 4]),
  },
  {
    name: "Wave",
    task: "regression",
    options: { C: 10, gamma: 0.5, epsilon: 0.5 },
    points: scatter(130, 0, (share, _, { normal }) => {
      const x = 5.6 * share - 2.8;
      return [x, 1.4 * Math.sin(1.9 * x) + 0.25 * x + 0.3 * normal(), 0];
    }),
  },
];
