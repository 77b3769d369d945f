import { Engine } from "../../../bindings/engine";
import { type Dataset, checkRows } from "../../data/dataset";
import { counted } from "../../data/describe";
import type { Features } from "../../data/features";
import { invalidData } from "../../data/matrix";
import type { Pipeline } from "../../data/pipeline";
import { Scaling } from "../../data/scaling/scaling";
import type { Request } from "../options/resolve";
import { prepare } from "../prepare";
import { SequenceBatches } from "../structured/chain/tokens";

/** What was learnt from the first batch. */
interface Sample {
  readonly rows: number;
  readonly pipeline: Pipeline | undefined;
  readonly warnings: readonly string[];
}

function sampleWarning(pipeline: Pipeline, rows: number): string {
  const sample = `the first ${counted(rows, "row")} only`;
  const finding =
    pipeline instanceof Scaling
      ? `The scaling was fitted to ${sample}, and the model uses just the ${counted(pipeline.columns.length, "column")} that varied there.`
      : `The table's encoding and scaling were fitted to ${sample}. The model ignores columns that did not vary there, and categories and words that came later.`;
  return `${finding} Shuffle the rows if the first are not typical.`;
}

/** Turns batches into matrices. A stream cannot wait for its last row, so the pipeline is fitted to its first batch. */
export class BatchPipeline {
  private readonly sequences: SequenceBatches;
  private sample: Sample | undefined;
  private engine: Engine | undefined;
  private hasOutrunSample = false;

  constructor(private readonly request: Request) {
    this.sequences = new SequenceBatches(request);
  }

  /** For the model. */
  get fitted(): Pipeline | undefined {
    return this.sequences.window ?? this.sample?.pipeline;
  }

  /** For the report, when the first pass has just ended. */
  get warnings(): readonly string[] {
    if (!this.sample?.pipeline) return [];
    const { pipeline, rows, warnings } = this.sample;
    return this.hasOutrunSample ? [sampleWarning(pipeline, rows), ...warnings] : warnings;
  }

  apply(given: Dataset<Features>): Dataset {
    const batch = this.sequences.prepare(given);
    if (this.sequences.window) return batch;
    if (!this.sample) return this.fit(batch);
    const { pipeline, rows } = this.sample;
    if (!pipeline) return batch;
    if (pipeline instanceof Scaling && pipeline.columns.length === 0) {
      throw invalidData(
        `Option "scale" is fitted to the first batch, but no column varies in its ${counted(rows, "row")}. Shuffle the rows, or start with a larger batch.`,
      );
    }
    checkRows(batch);
    this.hasOutrunSample = true;
    return { ...batch, x: pipeline.apply((this.engine ??= new Engine()), batch.x, batch.groups) };
  }

  private fit(batch: Dataset): Dataset {
    const rows = checkRows(batch);
    const { data, pipeline, warnings = [] } = prepare(batch, this.request);
    this.sample = { rows, pipeline, warnings };
    return data;
  }
}
