import { sumLanes } from "../lanes";
import { vectorSum } from "../linalg/arithmetic";
import { Design } from "../linalg/design";
import { selectSmallest } from "../order/select";
import { F64s, I32s, Scratch } from "../span";

/** Clusters of examples in the 1-norm. */
@unmanaged
export class MedianClusters {
  x: Design;
  count: i32;
  /** A dense row for each cluster, and its 1-norm. */
  centres: F64s;
  norms: F64s;
  /** Per cluster: whether its centre has moved since the examples were assigned. */
  hasMoved: I32s;
  /** Per example: its cluster, and its distance from that centre. */
  nearest: I32s;
  distances: F64s;

  @inline centre(cluster: i32): F64s {
    return this.centres.from(cluster * this.x.features);
  }
}

function denseDistance(a: F64s, b: F64s, count: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    even = f64x2.add(even, f64x2.abs(f64x2.sub(a.vector(i), b.vector(i))));
    odd = f64x2.add(odd, f64x2.abs(f64x2.sub(a.vector(i + 2), b.vector(i + 2))));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (; i < count; i++) sum += abs(a[i] - b[i]);
  return sum;
}

function distance(clusters: MedianClusters, example: i32, cluster: i32): f64 {
  const x = clusters.x;
  const values = x.valuesOf(example);
  const centre = clusters.centre(cluster);
  const features = x.features;
  if (!x.matrix.sparse) return inline.always(denseDistance(values, centre, features));
  const columns = x.columnsOf(example);
  let apart: f64 = 0;
  let covered: f64 = 0;
  for (let at = 0, length = x.lengthOf(example); at < length; at++) {
    apart += abs(values[at] - centre[columns[at]]);
    covered += abs(centre[columns[at]]);
  }
  return apart + max<f64>(0, clusters.norms[cluster] - covered);
}

function offer(clusters: MedianClusters, example: i32, cluster: i32): void {
  const apart = inline.always(distance(clusters, example, cluster));
  if (apart >= clusters.distances[example]) return;
  clusters.distances[example] = apart;
  clusters.nearest[example] = cluster;
}

/** Puts a centre, which holds zeros, on an example. */
export function seedMedian(clusters: MedianClusters, cluster: i32, example: i32): void {
  clusters.x.addTo(example, 1, clusters.centre(cluster));
  clusters.norms[cluster] = vectorSum(clusters.x.valuesOf(example), clusters.x.lengthOf(example), true);
}

/** Gives a new cluster the examples that are nearer to it than to their own. */
export function approachMedian(first: i32, end: i32, clusters: MedianClusters, cluster: i32): void {
  for (let example = first; example < end; example++) inline.always(offer(clusters, example, cluster));
}

/** An example whose own centre has come no further away can only be lost to one that has moved. */
export function assignToMedians(first: i32, end: i32, clusters: MedianClusters): void {
  for (let example = first; example < end; example++) {
    const before = clusters.distances[example];
    clusters.distances[example] = distance(clusters, example, clusters.nearest[example]);
    const isFurther = clusters.distances[example] > before;
    for (let cluster = 0; cluster < clusters.count; cluster++)
      if (isFurther || clusters.hasMoved[cluster]) inline.always(offer(clusters, example, cluster));
  }
}

function valueAt(x: Design, example: i32, feature: i32): f64 {
  if (!x.matrix.sparse) return x.valuesOf(example)[feature];
  const columns = x.columnsOf(example);
  const length = x.lengthOf(example);
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >> 1;
    if (columns[middle] < feature) low = middle + 1;
    else high = middle;
  }
  return low < length && columns[low] == feature ? x.valuesOf(example)[low] : 0;
}

/** The middle of the one or two middle keys. */
function medianOf(keys: F64s, items: I32s, count: i32): f64 {
  const half = count >> 1;
  selectSmallest(keys, items, count, half);
  if (count & 1) return keys[half];
  let below = keys[0];
  for (let i = 1; i < half; i++) below = max(below, keys[i]);
  return below / 2 + keys[half] / 2;
}

/**
 * Moves each centre to the median of its examples: those of `members` from starts[cluster] up to the next start.
 * Scratch holds 12 bytes for each example of the largest cluster and 4 for each feature.
 */
export function moveMedians(
  first: i32,
  end: i32,
  scratch: Scratch,
  clusters: MedianClusters,
  members: I32s,
  starts: I32s,
): void {
  const x = clusters.x;
  for (let cluster = first; cluster < end; cluster++) {
    const own = members.from(starts[cluster]);
    const size = starts[cluster + 1] - starts[cluster];
    clusters.hasMoved[cluster] = 0;
    if (size == 0) continue;
    const keys = scratch.cast<f64>();
    const items = keys.from(size).cast<i32>();
    const stored = items.from(size);
    if (x.matrix.sparse) countStored(x, own, size, stored);
    const centre = clusters.centre(cluster);
    let norm: f64 = 0;
    for (let feature = 0; feature < x.features; feature++) {
      let median: f64 = 0;
      if (!x.matrix.sparse || 2 * stored[feature] >= size) {
        for (let i = 0; i < size; i++) keys[i] = inline.always(valueAt(x, own[i], feature));
        median = medianOf(keys, items, size);
      }
      if (median != centre[feature]) clusters.hasMoved[cluster] = 1;
      centre[feature] = median;
      norm += abs(median);
    }
    clusters.norms[cluster] = norm;
  }
}

function countStored(x: Design, examples: I32s, count: i32, stored: I32s): void {
  stored.clear(x.features);
  for (let i = 0; i < count; i++) {
    const columns = x.columnsOf(examples[i]);
    for (let at = 0, length = x.lengthOf(examples[i]); at < length; at++) stored[columns[at]]++;
  }
}
