import type { Engine } from "../../bindings/engine";
import type { Steps } from "../../bindings/job";
import type { Scope } from "../../bindings/scope";
import { stepOnFace } from "./plane-face";
import { DenseSlopes, type PlaneSlopes } from "./plane-slopes";
import { Vector } from "./vector";

/** A plane that has had no weight for so many rounds gives up its place. */
const IDLE_ROUNDS = 30;
/** Bounds the reduced problem's work in one round: steps times planes. */
const MOST_WEIGHING_WORK = 2 ** 21;
/** The same for steps on faces, in multiplications, and what a step costs besides those. */
const MOST_FACE_WORK = 2 ** 25;
const FACE_STEP_WORK = 2 ** 17;

/** An inner product: that of a and b is a·metric(b). The result need only last until the next call. */
export type Metric = (point: Vector) => Vector;

export const euclidean: Metric = (point) => point;

/** ½‖w‖² + max over planes of (slope·w + offset): a model from below of an objective. It starts with the plane 0. */
export class PlaneModel {
  private readonly capacity: number;
  private readonly gram: Vector;
  private readonly offsets: Vector;
  /** The dual solution: a point of the simplex. */
  private readonly alpha: Vector;
  private readonly work: Vector;
  /** Per plane, the rounds since it last had weight. */
  private idle = [0];
  /** Whether pair steps have fallen short. They do when the slopes dwarf the points, as with a large C. */
  private isStiff = false;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    dimension: number,
    private readonly metric: Metric = euclidean,
    private readonly slopes: PlaneSlopes = new DenseSlopes(engine, scope, dimension),
  ) {
    const { capacity } = slopes;
    this.capacity = capacity;
    this.gram = Vector.of(engine, scope, { room: capacity * capacity });
    [this.offsets, this.alpha, this.work] = Array.from({ length: 3 }, () => Vector.of(engine, scope, capacity));
    this.gram.view[0] = 0;
    this.alpha.view[0] = 1;
  }

  *add(slope: Vector, offset: number): Steps {
    const place = yield* this.freePlace();
    this.idle[place] = 0;
    this.slopes.keep(place, slope);
    this.offsets.view[place] = offset;
    yield* this.refreshGram(place, slope);
  }

  /** Writes a point within `accuracy` of the model's minimum, and returns a lower bound on that minimum. */
  *minimise(minimiser: Vector, accuracy: number): Steps<number> {
    const { offsets, alpha } = this;
    if (this.isStiff) yield* this.weighOnFaces(accuracy);
    const isAccurate = yield* this.weighByPairs(accuracy, Math.ceil(MOST_WEIGHING_WORK / this.idle.length));
    this.isStiff ||= !isAccurate;
    // The bound holds only on the simplex, which rounding would slowly leave.
    alpha.scale(1 / alpha.sum());
    this.idle = this.idle.map((rounds, place) => (alpha.view[place] > 0 ? 0 : rounds + 1));
    yield* this.slopes.transposeTimes(this.idle.length, alpha, minimiser);
    return alpha.dot(offsets) - minimiser.scale(-1).dot(this.metric(minimiser)) / 2;
  }

  private *weighByPairs(accuracy: number, steps: number): Steps<boolean> {
    const { engine, gram, offsets, alpha, work, capacity } = this;
    const dual = [gram.block, capacity, offsets.block, alpha.block, work.block] as const;
    return Boolean(yield* engine.run("weighPlanes", ...dual, this.idle.length, accuracy, steps));
  }

  /** An active-set method: the best point of the face that has weight, then of that face with the highest plane. */
  private *weighOnFaces(accuracy: number): Steps {
    const { engine, gram, alpha, work, capacity } = this;
    const count = this.idle.length;
    let isFaceSolved = true;
    for (let spent = 0; spent < MOST_FACE_WORK && !(yield* this.weighByPairs(accuracy, 0));) {
      const heights = work.view.subarray(0, count);
      const entering: number = isFaceSolved ? heights.indexOf(Math.max(...heights)) : -1;
      const members = [...this.idle.keys()].filter((place) => alpha.view[place] > 0 || place === entering);
      isFaceSolved = yield* stepOnFace(engine, { gram, stride: capacity, alpha, heights: work }, members);
      spent += FACE_STEP_WORK + count ** 2 + members.length ** 3 / 6;
    }
  }

  private *refreshGram(place: number, slope: Vector): Steps {
    yield* this.slopes.times(this.idle.length, this.metric(slope), this.work);
    const [gram, products] = [this.gram.view, this.work.view];
    for (let other = 0; other < this.idle.length; other++)
      gram[place * this.capacity + other] = gram[other * this.capacity + place] = products[other];
  }

  private *freePlace(): Steps<number> {
    const longest = Math.max(...this.idle);
    const isFull = this.idle.length === this.capacity;
    if (longest >= (isFull ? 1 : this.isStiff ? Infinity : IDLE_ROUNDS)) return this.idle.indexOf(longest);
    if (!isFull) return this.idle.length;
    // Every plane has weight. The two lightest become their weighted mean, which keeps the dual solution.
    const [alpha, offsets] = [this.alpha.view, this.offsets.view];
    const [freed, kept] = [...alpha.keys()].sort((a, b) => alpha[a] - alpha[b]);
    const share = alpha[freed] / (alpha[freed] + alpha[kept]);
    offsets[kept] += share * (offsets[freed] - offsets[kept]);
    alpha[kept] += alpha[freed];
    alpha[freed] = 0;
    yield* this.refreshGram(kept, yield* this.slopes.blend(kept, freed, share));
    return freed;
  }
}
