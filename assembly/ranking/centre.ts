import { vectorAddScaled } from "../linalg/arithmetic";
import { Design } from "../linalg/design";
import { I32s, Scratch } from "../span";

/** Takes each group's mean from its dense rows. The scratch holds a row. */
export function centreRowsByGroup(first: i32, end: i32, scratch: Scratch, x: Design, starts: I32s): void {
  const centre = scratch.cast<f64>();
  for (let group = first; group < end; group++) {
    const start = starts[group];
    const last = starts[group + 1];
    // By way of the first row, so that a feature that is constant in the group becomes exactly 0.
    centre.copy(x.valuesOf(start), x.features);
    for (let i = start; i < last; i++) vectorAddScaled(x.valuesOf(i), -1, centre, x.features);
    centre.clear(x.features);
    for (let i = start; i < last; i++) vectorAddScaled(centre, 1.0 / (last - start), x.valuesOf(i), x.features);
    for (let i = start; i < last; i++) vectorAddScaled(x.valuesOf(i), -1, centre, x.features);
  }
}
