/** Whether this is the build for widemargin/predict, which leaves out faster ways to the same results. */
export const IS_LIGHT = ASC_SHRINK_LEVEL > 0;

/** How many values of type T one vector holds. */
export function lanes<T>(): i32 {
  return 16 / sizeof<T>();
}

export function roundUp(count: i32, multiple: i32): i32 {
  return ((count + multiple - 1) / multiple) * multiple;
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function maxLanes(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

export function minLanes(pair: v128): f64 {
  return min(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

/** sum + a·b in every lane, rounded twice so that every processor gives the same bits. */
export function addProduct<T>(sum: v128, a: v128, b: v128): v128 {
  return v128.add<T>(sum, v128.mul<T>(a, b));
}

export function storePair(address: usize, left: v128, right: v128): void {
  v128.store(address, left);
  v128.store(address, right, 16);
}
