// What the browser's tests run in a page, or in a worker that has this file as its script.
import { loadModel as loadForPrediction } from "/predict.js";
import { train } from "/widemargin.js";

let workersAskedFor = 0;
globalThis.Worker = new Proxy(Worker, {
  construct(original, args) {
    workersAskedFor++;
    return new original(...args);
  },
});
const uncaught = [];
addEventListener("error", (event) => uncaught.push(event.message));

const jsonAt = async (path) => (await fetch(path)).json();

async function digestOf(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** For each of the named cases: the digest of its model, and its scores from the library and from widemargin/predict. */
export async function fit(names) {
  const cases = await jsonAt("/cases.json");
  const results = {};
  for (const name of names) {
    const { data, options, probe } = cases[name];
    const model = await train(data, options, { threads: 2 });
    const bytes = model.toBytes();
    results[name] = {
      digest: await digestOf(bytes),
      scores: model.decisionFunction(probe),
      lightScores: (await loadForPrediction(bytes)).decisionFunction(probe),
    };
  }
  return { results, workersAskedFor, uncaught };
}

/** Aborts a long fit from a timer, which can fire only if the fit lets the event loop run. */
export async function abortFromTimer() {
  const { data } = (await jsonAt("/cases.json")).large;
  const controller = new AbortController();
  const fractions = [];
  const onProgress = ({ fraction }) => fractions.push(fraction) === 3 && setTimeout(() => controller.abort());
  const endless = { solver: "fapg", C: 1e4, tolerance: 1e-12 };
  const { code } = await train(data, endless, { signal: controller.signal, onProgress, threads: 2 }).catch((e) => e);
  return { code, fractions };
}

/** How training and loading end. */
export async function failures() {
  const attempts = [train({ x: [[0], [1]], y: [0, 1] }), loadForPrediction("/model.wm")];
  return (await Promise.allSettled(attempts)).map(({ reason }) => ({ code: reason?.code, message: reason?.message }));
}

export function withoutWebAssembly() {
  delete globalThis.WebAssembly;
  return failures();
}

/** Calls one of the functions above in a worker of the page's own. */
export function inWorker(name, ...args) {
  const worker = new Worker(import.meta.url, { type: "module" });
  worker.postMessage({ name, args });
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = ({ message }) => reject(new Error(message));
  }).finally(() => worker.terminate());
}

if (typeof document === "undefined")
  onmessage = ({ data: { name, args } }) => ({ fit, abortFromTimer })[name](...args).then(postMessage, reportError);
