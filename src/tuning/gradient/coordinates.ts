import type { Label } from "../../data/labels";
import type { Json } from "../../models/model";
import type { Axis, Point } from "../search/space";
import { gradientKey } from "./fold-gradient";

/** More would only make the options harder to read. */
const DIGITS = 4;
/** How far a part may move from the common value that it starts at, as a logarithm. */
const FEATURE_REACH = { down: 7, up: 4 };
const CLASS_REACH = 5;
const MARGIN_REACH = 3;
/** Scores run from about −1 to 1, so a threshold must move in shorter steps than a logarithm does. */
const THRESHOLD_UNIT = 0.25;
const THRESHOLD_REACH = 12;

/**
 * How far along its interval an option starts. Fits are cheaper below the middle; and where C is so large that no
 * row is at its bound, or gamma so large that no rows are alike, there is no slope to follow.
 */
const START_SHARES: Readonly<Record<string, number>> = { C: 5 / 14, gamma: 6 / 14, epsilon: 4 / 6 };

/** One number that the search moves. */
export interface Coordinate {
  /** Of its entry in a gradient. */
  readonly key: string;
  readonly start: number;
  readonly low: number;
  readonly high: number;
  /** What the entry is multiplied by. */
  readonly unit: number;
}

/** The numbers that make up one option. */
export interface Block {
  readonly name: string;
  readonly coordinates: readonly Coordinate[];
  value(place: readonly number[]): Json;
}

const short = (value: number): number => Number(value.toPrecision(DIGITS));
const sizes = (place: readonly number[]): number[] => place.map((own) => short(Math.exp(own)));

function around(key: string, start: number, down: number, up = down): Coordinate {
  return { key, start, low: start - down, high: start + up, unit: 1 };
}

/** The logarithm of an interval's option. It starts at its value in `from`, if that has one. */
export function intervalBlock(axis: Axis, from: Point): Block {
  const { name } = axis;
  const [min, max] = [axis.at(0), axis.at(1)] as number[];
  const [low, high] = [Math.log(min), Math.log(max)];
  const start = name in from ? Math.log(from[name] as number) : low + (START_SHARES[name] ?? 0.5) * (high - low);
  return {
    name,
    coordinates: [{ key: name, start, low, high, unit: 1 }],
    value: ([own]) => (own <= low ? min : own >= high ? max : Math.min(max, Math.max(min, short(Math.exp(own))))),
  };
}

export function featureGammaBlock(gamma: number, columns: number): Block {
  const coordinates = Array.from({ length: columns }, (_, column) =>
    around(gradientKey("gamma", column), Math.log(gamma), FEATURE_REACH.down, FEATURE_REACH.up),
  );
  return { name: "gamma", coordinates, value: sizes };
}

export function classWeightBlock(classes: readonly Label[], starts: readonly number[]): Block {
  return {
    name: "classWeights",
    coordinates: classes.map((label, at) =>
      around(gradientKey("classWeights", label), Math.log(starts[at]), CLASS_REACH),
    ),
    value: (place) => Object.fromEntries(sizes(place).map((size, at) => [String(classes[at]), size])),
  };
}

export function marginBlock(): Block {
  const coordinates = [0, 1].map((side) => around(gradientKey("margins", side), 0, MARGIN_REACH));
  return { name: "margins", coordinates, value: sizes };
}

export function thresholdBlock(): Block {
  return {
    name: "threshold",
    coordinates: [{ ...around("threshold", 0, THRESHOLD_REACH), unit: THRESHOLD_UNIT }],
    value: ([own]) => short(THRESHOLD_UNIT * own),
  };
}

export function pointAt(blocks: readonly Block[], place: readonly number[]): Point {
  let end = 0;
  return Object.fromEntries(
    blocks.map((block) => [block.name, block.value(place.slice(end, (end += block.coordinates.length)))]),
  );
}
