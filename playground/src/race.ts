// The comparison of WebAssembly with plain JavaScript.
import { type KernelModel, type Label, train } from "widemargin";
import { byId, messageOf, pause } from "./dom";
import { count, duration, short } from "./format";
import { plainPredictor } from "./plain-javascript";
import { seeded } from "./random";

const ROWS = 1000;
/** Rows in one call, between which the page may draw. */
const BATCH = 50;

type Predict = (rows: Float64Array[]) => Label[];

/** Two clouds that overlap, so that most rows become support vectors. */
function clouds(features: number, seed: number): { x: Float64Array[]; y: number[] } {
  const { uniform } = seeded(seed);
  const y = Array.from({ length: ROWS }, (_, row) => row % 2);
  return {
    x: y.map((label) => new Float64Array(features).map(() => uniform() + (0.4 * label) / Math.sqrt(features))),
    y,
  };
}

/** The predictions, and the time in the calls alone. A first pass over some rows lets the compiler warm up. */
async function timed(predict: Predict, rows: Float64Array[]): Promise<{ labels: Label[]; milliseconds: number }> {
  let [labels, milliseconds]: [Label[], number] = [[], 0];
  for (const end of [ROWS / 4, ROWS]) {
    [labels, milliseconds] = [[], 0];
    for (let first = 0; first < end; first += BATCH) {
      const batch = rows.slice(first, first + BATCH);
      const start = performance.now();
      labels.push(...predict(batch));
      milliseconds += performance.now() - start;
      await pause();
    }
  }
  return { labels, milliseconds };
}

function showLane(lane: string, milliseconds?: number, longest = 1): void {
  byId(`${lane}-time`).textContent = milliseconds === undefined ? "–" : duration(milliseconds);
  byId(`${lane}-bar`).style.width = `${(100 * (milliseconds ?? 0)) / longest}%`;
}

async function race(features: number): Promise<string> {
  const model = (await train(clouds(features, 1), { method: "svc" })) as KernelModel;
  const { x: rows } = clouds(features, 2);
  const predictRow = plainPredictor(model);
  const ours = await timed((batch) => model.predict(batch), rows);
  const plain = await timed((batch) => batch.map(predictRow), rows);
  const longest = Math.max(ours.milliseconds, plain.milliseconds);
  showLane("ours", ours.milliseconds, longest);
  showLane("plain", plain.milliseconds, longest);
  const same = ours.labels.filter((label, row) => label === plain.labels[row]).length;
  return (
    `${short(plain.milliseconds / ours.milliseconds)}× the speed, with ${count(model.supportIndices.length)} support ` +
    `vectors. ${count(same)} of ${count(ROWS)} predictions agree.`
  );
}

export function offerRace(): void {
  const [button, verdict] = [byId("run-race"), byId("verdict")];
  button.onclick = async () => {
    // Not `disabled`, which would take the keyboard's focus away.
    if (button.ariaDisabled === "true") return;
    button.ariaDisabled = "true";
    for (const lane of ["ours", "plain"]) showLane(lane);
    verdict.textContent = "Running…";
    verdict.textContent = await race(Number(byId<HTMLSelectElement>("race-features").value)).catch(messageOf);
    button.ariaDisabled = "false";
  };
}
