import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";

/** Stands for the files and a value, so that a step of the build can be skipped while they stay the same. */
export function digestOf(paths, value = null) {
  const hash = createHash("sha256").update(JSON.stringify([paths, value]));
  for (const path of paths) hash.update(readFileSync(path));
  return hash.digest("hex");
}
