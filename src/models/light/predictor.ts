// What stands in for ../predictor in widemargin/predict. It gives the same scores from far less code, having no
// threads, no pauses and no allocator.
import { LightEngine, type Place } from "../../../bindings/light-engine";
import type { Rows } from "../../data/matrix";
import type { Scaling } from "../../data/scaling/scaling";
import { batchEnd, columnShift, overflow, shapeForModel } from "../batching";
import { couplingSlack, logOdds, logarithmsOfShares } from "../calibration";
import type { Model } from "../load";
import type { Predictor } from "../predictor";
import { isVoted, machineCount, scoreCount, tieOrder } from "../task";
import { type Machines, kernelMachines, linearMachines, treeMachines } from "./machines";
import { batchOf, scalesOf } from "./rows";

function machinesOf(engine: LightEngine, model: Model): Machines {
  if (model.kind === "tree") return treeMachines(engine, model);
  if (model.kind === "kernel") return kernelMachines(engine, model, model.input.columns);
  return linearMachines(engine, model.kind === "chain" ? model.emissions : model.weights);
}

export function loadPredictor(model: Model): Predictor {
  const { task, input, bias, pipeline, calibration } = model;
  const engine = new LightEngine();
  const { call } = engine;
  const addScores = machinesOf(engine, model);
  const [machines, classes, paired] = [machineCount(task), scoreCount(task), isVoted(task)];
  const order = engine.i32(tieOrder(task));
  const scales = pipeline?.kind === "scaling" ? scalesOf(pipeline as Scaling) : undefined;

  function classScores(table: Place, rows: number): Float64Array {
    const out = paired || (calibration && classes > 1) ? engine.f64(rows * classes) : table;
    const view = (): Float64Array => engine.view(Float64Array, out, rows * classes);
    if (!calibration) {
      if (paired && "order" in task) call.countVotesInOrder(0, rows, table, classes, order, out);
      else if (paired) call.countVotes(0, rows, table, classes, out);
      return view();
    }
    if (classes === 1) return logOdds(calibration, view());
    const [slopes, offsets] = [engine.f64(calibration.slopes), engine.f64(calibration.offsets)];
    const [byPairs, slack] = [calibration.scheme === "pairs", couplingSlack(task)];
    const sigmoids = engine.struct("Sigmoids", { classes, machines, byPairs, paired, slopes, offsets, order, slack });
    call.classShares(0, rows, engine.f64(byPairs ? (classes + 1) ** 2 : 0), sigmoids, table, out);
    return logarithmsOfShares(view(), classes);
  }

  return {
    score(features, groups) {
      // Of the pipelines, only scaling uses an engine, and `batchOf` does its work here.
      const x = pipeline && !scales ? pipeline.apply(undefined as never, features, groups) : (features as Rows);
      const shape = shapeForModel(input, x);
      const scores = new Float64Array(shape.rows * classes);
      for (let first = 0, end: number; first < shape.rows; first = end) {
        const rows = (end = batchEnd(x, shape, first, machines)) - first;
        engine.passing(() => {
          const table = engine.f64(rows * machines);
          const view = (): Float64Array => engine.view(Float64Array, table, rows * machines);
          for (let row = 0, biases = view(); row < rows; row++) biases.set(bias, row * machines);
          addScores(batchOf(x, shape, first, end, columnShift(input, shape), scales), table);
          const fault = view().findIndex((score) => !isFinite(score));
          if (fault >= 0) throw overflow(first + Math.floor(fault / machines));
          scores.set(classScores(table, rows), first * classes);
        });
      }
      return scores;
    },
    decode: (scores, starts, { values }) =>
      engine.passing(() => {
        const rows = scores.length / classes;
        const paths = engine.i32(rows);
        call.decodeChains(
          engine.i32(starts),
          starts.length - 1,
          engine.f64(scores),
          engine.f64(values),
          classes,
          paths,
        );
        return engine.view(Int32Array, paths, rows);
      }),
  };
}
