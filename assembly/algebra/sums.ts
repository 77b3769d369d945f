import { Design } from "../linalg/design";
import { F64s } from "../span";

/** Adds each example's weight·x to sums[class][feature], its weight to `totals`, and 1 to `counts`. */
export function sumByClass(
  x: Design,
  start: i32,
  stop: i32,
  classes: F64s,
  weights: F64s,
  sums: F64s,
  totals: F64s,
  counts: F64s,
): void {
  for (let example = start; example < stop; example++) {
    const place = <i32>classes[example];
    x.addTo(example, weights[example], sums.from(place * x.dimension));
    totals[place] += weights[example];
    counts[place] += 1;
  }
}
