// Minimises the sum of the 1-norm distances of the rows from their nearest centres, to a local minimum.
// Fung, "Machine Learning and Data Mining via Mathematical Programming-Based Support Vector Machines", 2003, section 5.3.
import type { Engine } from "../../../../bindings/engine";
import type { Steps } from "../../../../bindings/job";
import { counted } from "../../../data/describe";
import { ensureRoomFor } from "../../../optimize/cholesky";
import type { DesignMatrix } from "../../../optimize/design-matrix";
import { Random } from "../../../optimize/random";
import { Vector } from "../../../optimize/vector";

const MOST_ROUNDS = 100;

/** An example drawn in proportion to its distance; −1 if all are at distance 0. */
function drawFar(distances: Vector, random: Random): number {
  const { view } = distances;
  let rest = random.uniform() * distances.sum();
  let last = -1;
  for (let example = 0; example < view.length && rest >= 0; example++) {
    if (view[example] === 0) continue;
    rest -= view[example];
    last = example;
  }
  return last;
}

/** Lists the examples cluster by cluster, and returns the size of the largest. */
function listMembers(nearest: Int32Array, members: Int32Array, starts: Int32Array): number {
  starts.fill(0);
  for (const cluster of nearest) starts[cluster + 1]++;
  const largest = starts.reduce((most, size) => Math.max(most, size));
  for (let cluster = 1; cluster < starts.length; cluster++) starts[cluster] += starts[cluster - 1];
  const next = starts.slice();
  nearest.forEach((cluster, example) => (members[next[cluster]++] = example));
  return largest;
}

/** The example nearest to each centre; for each cluster that is empty, one of those furthest from theirs. */
function representatives(nearest: Int32Array, distances: Float64Array, count: number): number[] {
  const best = new Map<number, number>();
  nearest.forEach((cluster, example) => {
    const rival = best.get(cluster);
    if (rival === undefined || distances[example] < distances[rival]) best.set(cluster, example);
  });
  const chosen = new Set(best.values());
  if (chosen.size === count) return [...chosen];
  const others = Array.from(nearest.keys()).filter((example) => !chosen.has(example));
  return [...chosen, ...others.sort((a, b) => distances[b] - distances[a]).slice(0, count - chosen.size)];
}

/** `count` different examples, which stand for as many clusters. */
export function* kMedianExamples(engine: Engine, x: DesignMatrix, count: number, seed: number): Steps<number[]> {
  const { memory } = engine;
  const what = `${counted(count, "centre")} of ${counted(x.features, "feature")}`;
  ensureRoomFor(engine, count * x.features + 4 * x.examples, what, "Select fewer rows.");
  const distances = Vector.of(engine, memory, x.examples).fill(Infinity);
  const [nearest, members] = [memory.i32(x.examples), memory.i32(x.examples)];
  const [hasMoved, starts] = [memory.i32(count), memory.i32(count + 1)];
  const clusters = memory.struct("MedianClusters", {
    x: x.struct,
    centres: memory.f64(count * x.features),
    norms: memory.f64(count),
    hasMoved,
    nearest,
    distances: distances.block,
  });

  // Seeds far from each other leave no group of rows without one.
  const random = new Random(engine, memory, seed);
  let seeds = 0;
  for (let example = random.below(x.examples); seeds < count && example >= 0; example = drawFar(distances, random)) {
    engine.call.seedMedian(clusters, seeds, example);
    yield [engine.split("approachMedian", x.split(), clusters, seeds++)];
  }
  clusters.set({ count: seeds });

  for (let round = 0; round < MOST_ROUNDS; round++) {
    const largest = listMembers(nearest.view, members.view, starts.view);
    const nanosecondsEach = x.features + (20 * x.storage.rowLength * x.examples) / seeds;
    const split = { count: seeds, nanosecondsEach, scratchBytes: 12 * largest + 4 * x.features };
    yield [engine.split("moveMedians", split, clusters, members, starts)];
    if (!hasMoved.view.includes(1)) break;
    yield [engine.split("assignToMedians", { count: x.examples, nanosecondsEach: seeds * x.rowNanoseconds }, clusters)];
  }
  return representatives(nearest.view, distances.view, count);
}
