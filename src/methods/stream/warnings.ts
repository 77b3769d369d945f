import { counted, rounded } from "../../data/describe";
import type { StreamSettings } from "./options";

export function outgrownWarning({ cacheMB }: StreamSettings, hasConverged: boolean): string {
  const cure = hasConverged ? "to need fewer passes" : "to come closer to the optimum";
  return `The support vectors outgrew the cache of ${cacheMB} MiB, so the fit went on with some of their multipliers frozen. Raise cacheMB ${cure}.`;
}

/** For a fit whose passes ended before its gap was known to meet the tolerance. */
export function shortfallWarning(passes: number, gap: number, { tolerance }: StreamSettings): string {
  const made = counted(passes, "pass", "passes");
  return Number.isFinite(gap)
    ? `The fit ended after ${made} with a gap of ${rounded(gap)}, above the tolerance of ${tolerance}. Raise passes or cacheMB.`
    : `The fit ended after ${made} without measuring its gap, as the cache did not hold all the data. To measure it, set verify and give data that can be read again, or raise cacheMB.`;
}
