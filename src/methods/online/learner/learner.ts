import { drive, throwIfAborted } from "../../../../bindings/driver";
import { Engine } from "../../../../bindings/engine";
import { ThreadedEngine } from "../../../../bindings/threaded-engine";
import type { Dataset } from "../../../data/dataset";
import type { Label } from "../../../data/labels";
import { type RuntimeOptions, checkRuntime } from "../../../data/runtime";
import type { Model } from "../../../models/load";
import type { TrainOptions } from "../../registry";
import { advance } from "./advance";
import { type Batch, readBatch } from "./batch";
import { type Course, planCourse } from "./course";
import { decodeLearner, encodeLearner } from "./file";
import { modelOf } from "./model";
import { retire } from "./retire";
import { type LearnerState, firstState } from "./state";

/** Only kernel values are worth threads, and only for batches this large. */
const ROWS_WORTH_THREADS = 500;

type Change = typeof advance;

/** A model in the making, which learns from batches of rows as they arrive. It needs no freeing. */
export class Learner {
  private state: LearnerState;
  /** Holds nothing between updates. It is kept because starting one takes longer than a small update. */
  private engine: Engine | undefined;
  private queue: Promise<unknown> = Promise.resolve();
  private seconds = 0;

  /** @internal */
  constructor(
    private readonly course: Course,
    state: LearnerState,
  ) {
    this.state = state;
  }

  /** The classes so far, ascending; empty for a regression. */
  get classes(): readonly Label[] {
    return [...this.state.classes];
  }

  /** How many rows the finished updates were given, less those that were retired. */
  get rows(): number {
    return this.state.given;
  }

  /**
   * Learns from the rows, in their order. They may bring new classes and, if sparse, new features. They are copied
   * before the promise is returned. Updates run one after another, and one that fails or is aborted changes nothing.
   */
  update(batch: Dataset, runtime: RuntimeOptions = {}): Promise<void> {
    return this.enqueue(advance, batch, runtime);
  }

  /**
   * Takes back rows that earlier updates gave, with the same labels and weights, as if they had never come. It waits
   * its turn like an update. Only method "proximal" can do this.
   */
  retire(batch: Dataset, runtime: RuntimeOptions = {}): Promise<void> {
    return this.enqueue(retire, batch, runtime);
  }

  /** The model after the finished updates; later ones leave it alone. A classifier must have seen two classes. */
  model(): Model {
    return modelOf(this.course, this.state, this.seconds);
  }

  /** The whole state after the finished updates, which `loadLearner` resumes. */
  toBytes(): Uint8Array {
    return encodeLearner(this.course, this.state);
  }

  private async enqueue(change: Change, batch: Dataset, runtime: RuntimeOptions): Promise<void> {
    checkRuntime(runtime);
    throwIfAborted(runtime.signal);
    const copy = readBatch((this.engine ??= new Engine()), batch, this.course);
    const turn = this.queue.then(() => this.apply(change, copy, runtime));
    this.queue = turn.catch(() => undefined);
    await turn;
  }

  private async apply(change: Change, batch: Batch, { signal, threads }: RuntimeOptions): Promise<void> {
    const start = performance.now();
    const isLarge = (this.course.options.kernel ?? "linear") !== "linear" && batch.x.rows >= ROWS_WORTH_THREADS;
    const engine = isLarge ? new ThreadedEngine(threads) : (this.engine ??= new Engine());
    try {
      this.state = await drive(engine, change(engine, this.course, this.state, batch), { signal });
      this.seconds += (performance.now() - start) / 1000;
      engine.memory.release();
    } catch (error) {
      // Work that was cut short has not given its memory back.
      this.engine = undefined;
      throw error;
    } finally {
      if (engine instanceof ThreadedEngine) engine.close();
    }
  }
}

/** A learner that has seen no rows. The options are those of `train`, for a solver that can learn batch by batch. */
export function createLearner(options: TrainOptions): Learner {
  const course = planCourse(options);
  return new Learner(course, firstState(course));
}

/** Resumes from the bytes that `learner.toBytes` gave: the same batches then give the same results. */
// eslint-disable-next-line @typescript-eslint/require-await -- so that a fault is a rejection, as in loadModel
export async function loadLearner(bytes: Uint8Array | ArrayBuffer): Promise<Learner> {
  return new Learner(...decodeLearner(bytes));
}
