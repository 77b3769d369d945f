import { Design } from "../linalg/design";
import { F64s, I32s } from "../span";

/**
 * Copies the `count` columns listed in `features` to out[place][example], which holds zeros.
 * `places` gives each feature's place in the list plus 1, or 0.
 */
export function gatherDesignColumns(
  first: i32,
  end: i32,
  x: Design,
  features: I32s,
  count: i32,
  places: I32s,
  out: F64s,
): void {
  for (let example = first; example < end; example++) {
    const values = x.valuesOf(example);
    const own = out.from(example);
    if (!x.matrix.sparse) {
      for (let place = 0; place < count; place++) own[place * x.examples] = values[features[place]];
      continue;
    }
    const columns = x.columnsOf(example);
    for (let at = 0, length = x.lengthOf(example); at < length; at++) {
      const place = places[columns[at]] - 1;
      if (place >= 0) own[place * x.examples] = values[at];
    }
  }
}
