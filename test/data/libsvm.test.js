import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { WidemarginError } from "../../src/index";
import { readDataset } from "../../src/node";
import { clouds, fixture, fixturePath, toLibsvm, toRows } from "../support/data.js";

async function* inChunks(contents, size) {
  const bytes = Buffer.from(contents);
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

async function read(contents, chunkSize = 2 ** 20) {
  const { x, y, groups } = await readDataset(inChunks(contents, chunkSize));
  return { x: toRows(x), y, groups };
}

const CLEAN = "1 1:0.5 3:-2\n-1 2:1000\n1\n";
const CLEAN_ROWS = {
  x: [
    [0.5, 0, -2],
    [0, 1000, 0],
    [0, 0, 0],
  ],
  y: [1, -1, 1],
};

describe("files as they come", () => {
  test.each([
    ["a clean file", CLEAN],
    ["+1 labels and signed values", "+1 1:+.5 3:-2.\n-1.0 2:1000\n+1\n"],
    ["comments and blank lines", "# made by hand\n1 1:0.5 3:-2 # first: 9:9\n\n  \n-1 2:1000#x\n1 # none\n"],
    ["tabs and doubled spaces", " 1\t1:0.5  3:-2 \n-1 \t2:1000\t\n1 \n"],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["lone returns", CLEAN.replaceAll("\n", "\r")],
    ["no final newline", CLEAN.trimEnd()],
    ["exponents", "1e0 1:5E-1 3:-0.02e+2\n-1 2:1e3\n1\n"],
    ["explicit zeros", "1 1:0.5 2:0 3:-2\n-1 1:0.0 2:1000\n1 3:0\n"],
    ["unsorted indices", "1 3:-2 1:0.5\n-1 2:1000\n1\n"],
    ["indices from 0", "1 0:0.5 2:-2\n-1 1:1000\n1\n"],
    ["a byte-order mark", `\uFEFF${CLEAN}`],
    ["UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
    ["big-endian UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(CLEAN, "utf16le")],
    ["gzip", gzipSync(CLEAN)],
  ])("%s", async (_, contents) => {
    expect(await read(contents)).toEqual(CLEAN_ROWS);
    expect(await read(contents, 1)).toEqual(CLEAN_ROWS);
  });

  test("qid gives groups", async () => {
    expect((await read("2 qid:7 1:1\n0 qid:9 1:2\n")).groups).toEqual([7, 9]);
  });

  test("a row may have no label", async () => {
    expect(await read("1:3\n? 1:4\n")).toEqual({ x: [[3], [4]], y: [null, null] });
  });

  test("the largest index is 2³¹ − 1", async () => {
    const { x } = await readDataset(inChunks("1 2147483647:1\n", 99));
    expect([x.columns, x.indices[0]]).toEqual([2 ** 31 - 1, 2 ** 31 - 2]);
  });

  test("a real file equals a plain reading of it", async () => {
    const { x, y } = await readDataset(fixturePath("data/ionosphere.svm"));
    expect({ x: toRows(x), y }).toEqual(fixture("ionosphere"));
  });

  test("a file of many buffers, with a line longer than one, keeps its rows and its line numbers", async () => {
    const data = clouds({ rows: 6000, columns: 20 });
    const text = `${toLibsvm(data)}# ${"long ".repeat(500_000)}\n${toLibsvm(data)}`;
    const { x } = await readDataset(inChunks(text, 70_001), { threads: 2 });
    expect(
      Buffer.compare(
        Buffer.from(x.values.slice().buffer),
        Buffer.from(Float64Array.from([...data.x, ...data.x].flat()).buffer),
      ),
    ).toBe(0);
    await expect(read(`${text}1 oops\n`)).rejects.toThrow("line 12002");
  });
});

describe("numbers are rounded as JavaScript rounds them", () => {
  const expectExact = async (words) => {
    const { x } = await readDataset(inChunks(`0 ${words.map((word, i) => `${i + 1}:${word}`).join(" ")}`, 2 ** 20));
    expect(Array.from(x.values)).toEqual(words.map(Number));
  };
  const digits = (most) => fc.stringMatching(new RegExp(`^[0-9]{1,${most}}$`));

  test("printed doubles", () => {
    const doubles = fc.oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((value) => value / 7919),
    );
    return fc.assert(fc.asyncProperty(fc.array(doubles.map(String), { minLength: 200, maxLength: 200 }), expectExact));
  });

  test("long digit strings", () => {
    const word = fc
      .tuple(digits(12), digits(14), fc.integer({ min: -30, max: 30 }))
      .map(([whole, part, power]) => `${whole}.${part}e${power}`);
    return fc.assert(fc.asyncProperty(fc.array(word, { minLength: 100, maxLength: 100 }), expectExact));
  });

  test("ties and extremes", () =>
    expectExact([
      "9007199254740993",
      "4503599627370496.5",
      "4503599627370497.5",
      "9999999999999999999",
      "5e-324",
      "1e-999",
      "0e999",
      "-0",
    ]));
});

describe("a fault is named with its line", () => {
  test.each([
    ["spam 1:1", /line 2: expected a number as the label but found "spam"/],
    ["1,2.5,3", /line 2: .*may be a table/],
    ["1 1:0,5", /line 2: .*"1:0,5".*decimals with a point/],
    ["1 1:nan", /line 2: expected a finite number/],
    ["1 1:1e999", /line 2: "1e999" is too large/],
    ["1 1:", /line 2: expected a finite number/],
    ["1 0.5 0.7", /line 2: expected index:value but found "0.5"/],
    ["1 -1:2", /line 2: expected index:value/],
    ["1 3:1 2:1 3:2", /line 2: index 3 appears twice/],
    ["1 2147483648:1", /line 2: .*past the limit/],
    ["1 qid:a 1:1", /line 2: expected a number after "qid:"/],
    ["1 qid:1 1:1", /line 1: this row has no qid/],
    ["1\u00a01:1", /line 2: .*\\u\{a0\}/],
  ])("%s", async (line, message) => {
    await expect(read(`1 1:1\r\n${line}\r\n`)).rejects.toThrow(message);
  });

  test.each(["1", "1 1:1", "1 1:100", "1 1:1000"])("after %s and a line longer than the buffer", async (first) => {
    const long = Array.from({ length: 200_000 }, (_, column) => `${column + 1}:1`).join(" ");
    await expect(read(`${first}\n2 ${long}\n3 1:x\n`)).rejects.toThrow("line 3: expected a finite number");
  });

  test("a line past 64 MiB is refused as soon as it gets there", async () => {
    async function* endless() {
      for (;;) yield Buffer.alloc(2 ** 22, "1");
    }
    await expect(readDataset(endless())).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  test("gzip that is cut short is refused", async () => {
    await expect(read(gzipSync(CLEAN).subarray(0, -6))).rejects.toThrow("cut short");
  });

  test("any bytes give rows or one of our errors", () => {
    const pieces = fc.constantFrom(..."0123456789 \t\n\r:.-+eE#?\0", "qid:", "\uFEFF", "1e400", "99999999999");
    const outcome = (text) =>
      readDataset(inChunks(text, 7)).then(
        ({ x }) => x.values.every(Number.isFinite),
        (error) => error instanceof WidemarginError && error.code !== "FILE_ERROR",
      );
    return fc.assert(
      fc.asyncProperty(fc.array(pieces, { maxLength: 30 }), (parts) => outcome(parts.join(""))),
      { numRuns: 300 },
    );
  });
});
