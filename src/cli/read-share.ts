import { type DataFile, filesMatching } from "../cluster/pattern";
import { Share, planShare } from "../cluster/shares";
import { sniff } from "../data/table/format";
import { invalidOption } from "../methods/options/option";
import { withText } from "../node/read-dataset";
import { alone } from "../optimize/collective";
import type { TrainJob } from "./train-job";

/** Whether the data is in LIBSVM's format, the only one that can be read in parts. Any other must be one file. */
export async function isInLines({ path, reading }: TrainJob, files: readonly DataFile[]): Promise<boolean> {
  const { format: named, ...forTables } = reading;
  const format = named ?? (await withText(files[0].path, (text) => sniff(text, () => undefined)))[0];
  if (format === "libsvm" && Object.values(forTables).every((value) => value === undefined)) return true;
  if (files[0].path === path) return false;
  throw invalidOption(`The pattern ${path} can stand only for files in LIBSVM's format. Join a table into one file.`);
}

/** All the files of a pattern, for one process. */
export async function shareOfAll(job: TrainJob): Promise<Share> {
  const files = filesMatching(job.path);
  job.checkOutputs(files.map(({ path }) => path));
  await isInLines(job, files);
  return new Share(job.path, await planShare(files, alone));
}
