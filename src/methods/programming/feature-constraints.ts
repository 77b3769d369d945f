import type { Steps } from "../../../bindings/job";
import type { DesignMatrix } from "../../optimize/design-matrix";
import { type Constraint, type Entries, entriesFrom, joined } from "./highs";
import type { HingeProblem } from "./hinge-problem";

/** A matrix whose rows belong to a program's variables from `first` on. */
export interface VariableBlock {
  readonly first: number;
  readonly x: DesignMatrix;
}

/** For each feature: the sum of its values times their variables is at most its price, in size. */
export function* featureConstraints(
  { engine, prices }: HingeProblem,
  blocks: readonly VariableBlock[],
  features: readonly number[],
): Steps<Constraint[]> {
  const scope = engine.scope();
  const parts = features.map((): Entries[] => []);
  for (const { first, x } of blocks) {
    const { examples, storage } = x;
    const [list, places] = [scope.i32(features), scope.i32(x.features)];
    const columns = scope.f64(features.length * examples);
    features.forEach((feature, place) => (places.view[feature] = place + 1));
    const split = { count: examples, nanosecondsEach: storage.isSparse ? x.rowNanoseconds : 2 * features.length };
    yield [engine.split("gatherDesignColumns", split, x.struct, list, list.length, places, columns)];
    parts.forEach((own, at) => own.push(entriesFrom(first, columns.view.subarray(at * examples, (at + 1) * examples))));
    scope.release();
  }
  return features.map((feature, at) => ({
    lower: -prices.view[feature],
    upper: prices.view[feature],
    ...joined(parts[at]),
  }));
}
