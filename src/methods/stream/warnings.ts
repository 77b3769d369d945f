import { counted, rounded } from "../../data/describe";
import type { StreamSettings } from "./options";

export function outgrownWarning({ cacheMB }: StreamSettings, hasConverged: boolean): string {
  const cure = hasConverged ? "to need fewer passes" : "to come closer to the optimum";
  return `The support vectors outgrew the cache of ${cacheMB} MiB, so the fit went on with some of their multipliers frozen. Raise cacheMB ${cure}.`;
}

/** For a fit whose passes ended before its gap was known to meet the tolerance. A larger cache may not be a cure. */
export function shortfallWarning(
  passes: number,
  gap: number,
  { tolerance }: StreamSettings,
  lacksRoom: boolean,
): string {
  const ended = `The fit ended after ${counted(passes, "pass", "passes")}`;
  if (Number.isFinite(gap))
    return `${ended} with a gap of ${rounded(gap)}, above the tolerance of ${tolerance}. Raise passes${lacksRoom ? " or cacheMB" : ""}.`;
  const cure = "To measure it, set verify and give data that can be read again";
  return lacksRoom
    ? `${ended} without measuring its gap, as the cache did not hold all the data. ${cure}, or raise cacheMB.`
    : `${ended} without measuring its gap. ${cure}.`;
}
