import { counted } from "../data/describe";
import { type Shape, invalidData } from "../data/matrix";
import type { Input } from "./scoring";

/**
 * Refuses a file's rows that cannot be the values of a precomputed kernel. Sparse rows of any width suit other models,
 * so features given in their place would be scored without a word.
 */
export function checkKernelRows({ columns, mayBeWider }: Input, shape: Shape): void {
  if (shape.indexBase === null || shape.rows === 0) return;
  const hasSerials = shape.indexBase === 0;
  const lastIndex = shape.columns - Number(hasSerials);
  if (lastIndex === columns || (mayBeWider && hasSerials && lastIndex > columns)) return;
  const found = mayBeWider && !hasSerials ? "have no index 0" : `end at index ${lastIndex}`;
  throw invalidData(
    `The rows ${found}, but the model has a precomputed kernel of ${mayBeWider ? "at least " : ""}${counted(columns, "training row")}. ` +
      "In place of features, start each row with 0:1 and give its kernel value against training row j at index j, zeros too.",
  );
}
