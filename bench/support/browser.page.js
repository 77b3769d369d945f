// The contenders of the browser's bench. Each is called in a page of its own, so it starts cold.
const SINGLE_ROWS = 200;

/** Arrays of numbers, which every contender takes. In the file, each row begins with its label. */
async function rowsOf(part, columns) {
  const values = new Float64Array(await (await fetch(`/${part}.f64`)).arrayBuffer());
  const data = { x: [], y: [] };
  for (let at = 0; at < values.length; at += columns + 1) {
    data.y.push(values[at]);
    data.x.push(Array.from(values.subarray(at + 1, at + 1 + columns)));
  }
  return data;
}

async function timed(work) {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}

/** The times of a first row, for which the model is laid out; of all the test rows in one call; and of a call for one. */
async function predictions(columns, predict) {
  const { x, y } = await rowsOf("test", columns);
  const [first] = await timed(() => predict(x.slice(0, 1)));
  const [batch, labels] = await timed(() => predict(x));
  const singles = x.slice(0, SINGLE_ROWS);
  const [all] = await timed(() => singles.forEach((row) => predict([row])));
  return {
    first,
    batch,
    single: all / singles.length,
    accuracy: labels.filter((label, row) => label === y[row]).length / y.length,
  };
}

export async function widemargin({ columns, options }) {
  const [{ train }, data] = [await import("/widemargin.js"), await rowsOf("train", columns)];
  const [fit, model] = await timed(() => train(data, options));
  return { fit, ...(await predictions(columns, (rows) => model.predict(rows))) };
}

export async function light({ columns }) {
  const model = await (await import("/predict.js")).loadModel("/model.wm");
  return predictions(columns, (rows) => model.predict(rows));
}

export async function plain({ columns }) {
  const model = await (await import("/predict.js")).loadModel("/model.wm");
  const { plainPredictor } = await import("/plain.js");
  let predictRow;
  return predictions(columns, (rows) => rows.map((predictRow ??= plainPredictor(model))));
}

export async function libsvm({ columns, options: { C, gamma } }) {
  await new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement("script"), { src: "/libsvm.js", onload, onerror })),
  );
  const [SVM, { x, y }] = [await globalThis.libsvm, await rowsOf("train", columns)];
  const machine = new SVM({ cost: C, gamma, cacheSize: 1000, quiet: true });
  const [fit] = await timed(() => machine.train(x, y));
  return { fit, ...(await predictions(columns, (rows) => machine.predict(rows))) };
}

/** The longest that a message waits during the page's first fit. No task can have been longer. */
export async function longestTask({ columns, options }) {
  const [{ train }, data] = [await import("/widemargin.js"), await rowsOf("train", columns)];
  // For the page before it to close, and for the garbage of reading to go.
  await new Promise((resolve) => setTimeout(resolve, 800));
  const { port1, port2 } = new MessageChannel();
  let [longest, last, onBeat] = [0, performance.now(), undefined];
  port1.onmessage = () => {
    [longest, last] = [Math.max(longest, performance.now() - last), performance.now()];
    if (onBeat) onBeat();
    else port2.postMessage(null);
  };
  port2.postMessage(null);
  await train(data, options);
  await new Promise((resolve) => (onBeat = resolve));
  return { longest: longest / 1000 };
}
