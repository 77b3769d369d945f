import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CsvScanner } from "../../../src/data/table/read/csv-scanner";
import { PendingText } from "../../../src/data/table/read/pending";
import { WidemarginError, predict, readTable, train } from "../../../src/index";
import { readBatches, readDataset } from "../../../src/node";
import { datasetsIn, firstOf } from "../../../src/node/read-dataset";
import { ORDERS, asCsv, trainOn } from "../../support/tables";

/** For a long run: FUZZ_RUNS=100000. */
const FUZZING = { numRuns: Number(process.env.FUZZ_RUNS ?? 150) };
const FUZZING_TIME = 5000 + 100 * FUZZING.numRuns;

const model = await trainOn(ORDERS, { label: "outcome" });

test(
  "the scanner agrees with csv-parse, wherever the text is cut",
  () => {
    const cell = fc.string({ unit: fc.constantFrom("a", "1", ",", '"', "\n", "\r\n", " ") }).map((text) => `<${text}>`);
    const quoted = cell.map((text) => (/[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text));
    const rows = fc.array(fc.array(quoted, { minLength: 1 }), { minLength: 1 });
    const property = fc.property(rows, fc.constantFrom("\n", "\r\n", "\r"), fc.nat(), (cells, newline, cut) => {
      const text = cells.map((row) => row.join(",")).join(newline);
      const [scanner, records] = [new CsvScanner("text", ","), []];
      scanner.load(text.slice(0, cut % text.length), false);
      while (scanner.next()) records.push(scanner.cells());
      scanner.load(text.slice(scanner.position), true);
      while (scanner.next()) records.push(scanner.cells());
      expect(records).toEqual(parse(text, { relax_column_count: true, record_delimiter: newline }));
    });
    fc.assert(property, FUZZING);
  },
  FUZZING_TIME,
);

test("numbers are rounded as JavaScript rounds them", async () => {
  const doubles = fc.sample(fc.double({ min: -1e9, max: 1e9, noNaN: true }), 500);
  const texts = [
    ...doubles.map(String),
    ...doubles.map((value, at) => value.toFixed(at % 18)),
    "1e308",
    "9007199254740993",
  ];
  expect((await readTable(`y\n${texts.join("\n")}`, { label: "y" })).y).toEqual(texts.map(Number));
});

test.each([
  ["libsvm", "# a, comment\n+1 1:0.5 2:1\n-1 2:3\n"],
  ["libsvm", "1\n-1 1:2\n"],
  ["libsvm", "1 qid:2\n-1 qid:3 1:2\n"],
  ["table", "a;b\n1;2\n"],
  ["table", "1\t10:30:00\n2\t11:45:00\n"],
  ["table", "1.5 2 a\n2.5 3 b\n"],
  ["table", '{"a": 1}\n{"a": 2}\n'],
  ["table", "[[1, 2], [3, 4]]"],
  ["conll", "The DT B-NP\n, , O\n\nIt PRP B-NP\n"],
])("a stream is known by its content as %s: %j", async (format, text) => {
  const { x } = await firstOf(datasetsIn(Readable.from([text]), {}, { likely: () => undefined }));
  expect(Array.isArray(x) ? "conll" : x.rowStarts ? "libsvm" : "table").toBe(format);
});

test.each(["csv", "jsonl"])("batches of %s give what the whole gives", async (format) => {
  const records = Array.from({ length: 900 }, (_, row) => ({ ...ORDERS[row % 40], note: "é".repeat(1500) }));
  const bytes = Buffer.from(
    format === "csv" ? asCsv(records) : records.map((record) => JSON.stringify(record)).join("\n"),
  );
  const batches = [];
  for await (const batch of readBatches(Readable.from([bytes]), { format })) batches.push(batch);
  expect(batches.length).toBeGreaterThan(1);
  expect(batches.at(-1).source.lines.at(-1)).toBe(format === "csv" ? 901 : 900);
  expect(await predict(model, Readable.from(batches))).toEqual(model.predict(records));
});

describe("input past a limit is refused as soon as it gets there", () => {
  function* endless(start, piece, pack = Buffer.from) {
    const packed = pack(piece.repeat(2 ** 20 / piece.length));
    for (yield pack(start); ;) yield packed;
  }
  function* strangers() {
    for (let row = 0; ; row++) yield `{"field ${row}": 1}\n`;
  }
  test.each([
    ["a gzipped line", "csv", endless("a,b", "x", gzipSync), /64 MiB/],
    ["columns", "csv", endless("a,b\n1,2\n".repeat(9), ","), /100,000 columns/],
    [
      "short rows under a wide header",
      "csv",
      endless(`${Array.from({ length: 20_000 }, (_, at) => `c${at}`)}\n`, "1,2\n"),
      /almost none/,
    ],
    ["nesting", "json", endless('{"a":', "["), /32 levels/],
    ["records that share no field", "jsonl", strangers(), /almost none/],
  ])("%s", async (_, format, chunks, message) => {
    const fault = { code: "LIMIT_EXCEEDED", message: expect.stringMatching(message) };
    await expect(readDataset(Readable.from(chunks), { format })).rejects.toMatchObject(fault);
  });

  test("a record is measured in bytes, not in characters", () => {
    const pending = new PendingText();
    const piece = "語".repeat(2 ** 20);
    for (let added = 0; added < 21; added++) pending.add(piece);
    expect(pending.isOverfull).toBe(false);
    pending.add(piece);
    expect(pending.isOverfull).toBe(true);
    pending.keepFrom(piece.length);
    expect(pending.isOverfull).toBe(false);
  });
});

describe("any bytes give finite scores or one of our errors", () => {
  const PIECES = [
    ..."\n\r\t\0,;|\"'\\{}[]:#.-e0 ",
    "NA",
    "1,234",
    "1e999",
    "1e308",
    "5e-324",
    "01/02/03",
    "null",
    "__proto__",
    "\ufeff",
    "é",
    "Total",
    "sep=;",
  ];
  const piece = fc.oneof(
    fc.constantFrom(...PIECES).map((text) => [...Buffer.from(text)]),
    fc.array(fc.nat(255), { maxLength: 3 }),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), piece), { maxLength: 8 });
  const few = ORDERS.slice(0, 6);

  async function survives(work) {
    try {
      expect((await work()).flat().every(Number.isFinite)).toBe(true);
    } catch (error) {
      if (!(error instanceof WidemarginError)) throw error;
    }
  }

  test.each([
    ["CSV", asCsv(few)],
    ["JSON", JSON.stringify(few)],
    ["JSON Lines", few.map((record) => JSON.stringify(record)).join("\n")],
    ["next to nothing", "outcome"],
  ])(
    "edits of %s",
    async (_, text) => {
      const property = fc.asyncProperty(edits, async (changes) => {
        const bytes = [...Buffer.from(text)];
        for (const [at, length, added] of changes) bytes.splice(at % (bytes.length + 1), length, ...added);
        const contents = Uint8Array.from(bytes);
        await survives(async () => model.decisionFunction((await readTable(contents)).x));
        await survives(async () => {
          const data = await readTable(contents, { label: "outcome" });
          return (await train(data)).decisionFunction(data.x);
        });
      });
      await fc.assert(property, FUZZING);
    },
    FUZZING_TIME,
  );
});
