// Seeded damage to everything that is read as a model, and to LIBSVM-format data. For a long run, set FUZZ_RUNS.
import { readFileSync, readdirSync } from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { WidemarginError, loadModel, train } from "../../src/index";
import { decodeContainer, encodeContainer } from "../../src/models/file/safetensors";
import { readDataset } from "../../src/node";
import { clouds, fixturePath, randomNumbers } from "../support/data.js";
import { FOREIGN_MODELS } from "../support/foreign-models.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 250);
const TIMEOUT = 60_000 + 100 * RUNS;
const MOST_GROWTH = 300 * 2 ** 20;

const NUMBERS = [
  0,
  1,
  -1,
  2,
  3,
  7,
  0.5,
  1000,
  65_536,
  2 ** 22,
  2 ** 31 - 1,
  2 ** 31,
  -(2 ** 31),
  2 ** 53,
  1e308,
  -1e308,
  5e-324,
];
const WORDS = [
  ...NUMBERS,
  "nan",
  "inf",
  "1e999",
  "",
  " ",
  "\n",
  "\r",
  "\0",
  ":",
  "#",
  "?",
  "qid:1",
  "SV",
  "w",
  "precomputed",
  "rbf",
  "é",
];
const VALUES = [
  ...NUMBERS,
  null,
  true,
  "",
  "ovo",
  "ovr",
  "precomputed",
  "poly",
  "sequence",
  "regression",
  "pairs",
  "__proto__",
  [],
  {},
  [0, 1],
];

function chooser(seed) {
  const random = randomNumbers(seed);
  const below = (count) => Math.floor(random() * count);
  return { below, oneOf: (list) => list[below(list.length)] };
}

function damageText(text, { below, oneOf }) {
  const parts = text.split(oneOf([/([\s:])/, /([\s:])/, /(?<=\n)/, ""]));
  for (let left = 1 + below(2); left > 0; left--)
    parts.splice(below(parts.length), below(3) && 1, oneOf([oneOf(WORDS), oneOf(NUMBERS), oneOf(parts)]));
  return Buffer.from(parts.join(""));
}

function placesIn(value) {
  if (typeof value !== "object" || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...placesIn(value[key])]);
}

/** Changes settings or numbers and mends the checksum, so that the checks behind it are reached. */
function damageContents(bytes, { below, oneOf }) {
  const { metadata, tensors } = decodeContainer(new Uint8Array(bytes));
  const [model, arrays] = [JSON.parse(metadata.model), Object.fromEntries(tensors)];
  for (let left = 1 + below(2); left > 0; left--) {
    const name = oneOf(Object.keys(arrays));
    const { values } = arrays[name];
    const [holder, key] = oneOf(placesIn({ ...model, options: 0, report: 0 }));
    oneOf([
      () => (holder[key] = structuredClone(oneOf(VALUES))),
      () => (holder[key] = oneOf(NUMBERS)),
      () => delete holder[key],
      () => (values[below(values.length)] = oneOf([...NUMBERS, NaN])),
      () => (values[below(values.length)] += oneOf([-1, 1])),
      () => (arrays[name] = { values: values.subarray(below(2), below(values.length + 1)) }),
    ])();
  }
  const { format, version } = metadata;
  return Buffer.concat(encodeContainer({ format, version, model: JSON.stringify(model) }, arrays));
}

const SPARSE_ROWS = { rows: 2, columns: 9, values: [1, -2, 3], indices: [0, 1, 8], rowStarts: [0, 2, 3] };
const RECORDS = [
  { size: 1, colour: "red" },
  { size: null, colour: "teal" },
];

async function loadAndUse(bytes) {
  const model = await loadModel(bytes);
  const rows = { table: RECORDS, tokens: [["a"], ["b"]] }[model.pipeline?.kind] ?? SPARSE_ROWS;
  expect(model.predict(rows)).toHaveLength(2);
  if (rows === SPARSE_ROWS && model.input.columns < 100) model.predict([new Array(model.input.columns).fill(1)]);
}

/** Each input is either read or refused with an error of ours, and some are of each sort. */
async function fuzz(samples, damage, read) {
  const [outcomes, faults] = [new Set(), []];
  for (let seed = 0; seed < RUNS; seed++) {
    const bytes = damage(samples[seed % samples.length], chooser(seed));
    const before = process.memoryUsage.rss();
    const error = await read(bytes).catch((thrown) => thrown);
    outcomes.add(error === undefined);
    const isRefusal = error instanceof WidemarginError && !["ENGINE_FAILURE", "OUT_OF_MEMORY"].includes(error.code);
    if (error && !isRefusal) faults.push(`seed ${seed}: ${error.stack.split("\n", 3).join("")}`);
    if (process.memoryUsage.rss() - before > MOST_GROWTH) faults.push(`seed ${seed}: it took too much memory`);
  }
  expect(faults).toEqual([]);
  expect(outcomes.size).toBe(2);
}

async function ownModels() {
  const data = clouds({ rows: 30, columns: 3, classes: 3 });
  const records = { ...data, x: data.x.map(([size], row) => ({ size, colour: ["red", "blue"][row % 2] })) };
  const made = await Promise.all([
    train(data, { scale: "standard", probability: true }),
    train(records),
    ...["tied", "logistic"].map((name) => loadModel(Buffer.from(FOREIGN_MODELS[name]))),
  ]);
  const kept = readdirSync(fixturePath("models")).filter((name) => name.endsWith(".wm"));
  return [...made.map((model) => model.toBytes()), ...kept.map((name) => readFileSync(fixturePath(`models/${name}`)))];
}

test("a .wm file with any byte changed, or cut anywhere, is refused", { timeout: TIMEOUT }, async () => {
  const models = await ownModels();
  for (let seed = 0; seed < RUNS; seed++) {
    const { below, oneOf } = chooser(seed);
    const bytes = new Uint8Array(oneOf(models));
    const at = below(oneOf([64, bytes.length]));
    await expect(loadModel(bytes.subarray(0, at))).rejects.toBeInstanceOf(WidemarginError);
    bytes[at] ^= 1 << below(8);
    await expect(loadModel(bytes)).rejects.toBeInstanceOf(WidemarginError);
  }
});

test("a .wm file with damaged contents and a right checksum is used or refused", { timeout: TIMEOUT }, async () =>
  fuzz(await ownModels(), damageContents, loadAndUse),
);

test("a damaged model of LIBSVM or LIBLINEAR is used or refused", { timeout: TIMEOUT }, () =>
  fuzz(Object.values(FOREIGN_MODELS), damageText, loadAndUse),
);

test("damaged LIBSVM-format data, plain or gzipped, is read or refused", { timeout: TIMEOUT }, () => {
  const samples = [
    "+1 1:0.5 3:-2e3\n-1 2:1 # note\n3\n",
    "2 qid:1 0:1 9:1.25\r\n1 qid:2 7:3 4:0.12345678901234567890123\r\n",
  ];
  const damage = (text, choose) => {
    const bytes = damageText(text, choose);
    if (choose.below(4)) return bytes;
    const packed = gzipSync(bytes);
    packed[choose.below(2 * packed.length)] ^= 1 << choose.below(8);
    return packed;
  };
  return fuzz(samples, damage, async (bytes) => {
    const { x } = await readDataset(Readable.from([bytes]), { format: "libsvm", threads: 1 });
    expect(x.values.every(Number.isFinite) && x.indices.every((index) => index >= 0 && index < x.columns)).toBe(true);
  });
});

test("damaged CoNLL columns are read or refused", { timeout: TIMEOUT }, () =>
  fuzz(["-DOCSTART- O O\n\nThe DT B-NP\ncat NN I-NP\n\nIt PRP B-NP\n"], damageText, async (bytes) => {
    const { x, groups } = await readDataset(Readable.from([bytes]), { format: "conll" });
    expect(groups).toHaveLength(x.length);
  }),
);
