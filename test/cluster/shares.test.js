import { mkdirSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findLaunch } from "../../src/cluster/launcher";
import { filesMatching } from "../../src/cluster/pattern";
import { Share, planShare } from "../../src/cluster/shares";
import { temporaryFolder } from "../support/command.js";

const path = temporaryFolder();
const ENCODINGS = {
  plain: (text) => text,
  gzip: (text) => gzipSync(text),
  marked: (text) => `\uFEFF${text}`,
  utf16: (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
};
let folders = 0;

/** Writes the files in a new folder, and returns their pattern. */
function written(contents) {
  const folder = path(String(folders++));
  mkdirSync(folder);
  contents.forEach((content, at) => writeFileSync(`${folder}/part-${at}.svm`, content));
  return `${folder}/part-*.svm`;
}

async function readShare(pattern, rank, size) {
  return new Share(pattern, await planShare(filesMatching(pattern), { rank, size })).read({});
}

const readShares = (pattern, size) => Array.from({ length: size }, (_, rank) => readShare(pattern, rank, size));

const anyFile = fc.record({
  widths: fc.array(fc.nat(12), { maxLength: 12 }),
  encoding: fc.constantFrom(...Object.keys(ENCODINGS)),
  lineEnd: fc.constantFrom("\n", "\r\n", "\n\n# note\n"),
  isEnded: fc.boolean(),
});

/** Each row's label is its number among all the rows, and so are its values. Row `bad` has a fault. */
function textsOf(files, bad) {
  let rows = 0;
  const line = (width, row = ++rows) =>
    [row, ...Array.from({ length: width }, (_, at) => `${at + 1}:${row}`), row === bad ? "99:oops" : ""].join(" ");
  return files.map(
    ({ widths, lineEnd, isEnded }) => widths.map((width) => line(width)).join(lineEnd) + (isEnded ? lineEnd : ""),
  );
}

const encoded = (files, texts) => texts.map((text, at) => ENCODINGS[files[at].encoding](text));
const [anyFiles, anySize] = [fc.array(anyFile, { minLength: 1, maxLength: 3 }), fc.integer({ min: 1, max: 6 })];

describe("shares", () => {
  test("every row goes whole to exactly one rank", async () => {
    const property = fc.asyncProperty(anyFiles, anySize, async (files, size) => {
      const shares = await Promise.all(readShares(written(encoded(files, textsOf(files))), size));
      const rows = shares.flatMap(({ x, y }) =>
        Array.from(y, (label, row) => [label, [...x.values.subarray(x.rowStarts[row], x.rowStarts[row + 1])]]),
      );
      const expected = files.flatMap(({ widths }) => widths).map((width, at) => [at + 1, Array(width).fill(at + 1)]);
      expect(rows.sort(([a], [b]) => a - b)).toEqual(expected);
    });
    await fc.assert(property);
  });

  test("a bad line is reported by one rank, with its own file and number", async () => {
    const property = fc.asyncProperty(anyFiles, anySize, fc.nat(), async (files, size, choice) => {
      const rows = files.flatMap(({ widths }) => widths).length;
      fc.pre(rows > 0);
      const texts = textsOf(files, 1 + (choice % rows));
      const file = texts.findIndex((text) => text.includes("oops"));
      const line = texts[file].split("\n").findIndex((text) => text.includes("oops")) + 1;
      const outcomes = await Promise.allSettled(readShares(written(encoded(files, texts)), size));
      const messages = outcomes.flatMap(({ reason }) => reason?.message ?? []);
      expect(messages).toEqual([expect.stringMatching(`/part-${file}.svm, line ${line}\\b`)]);
    });
    await fc.assert(property, { numRuns: 20 });
  });

  test("ranges of a file that takes many reads are even, and meet", async () => {
    const lines = Array.from({ length: 9000 }, (_, row) => `${row + 1000} 1:1 # ${"x".repeat(1000)}\n`);
    const shares = await Promise.all(readShares(written([lines.join("")]), 3));
    expect(shares.map(({ y }) => [y[0], y.length])).toEqual([
      [1000, 3000],
      [4000, 3000],
      [7000, 3000],
    ]);
  });

  test("whole files are dealt so as to even out the bytes", async () => {
    const files = [10, 60, 20, 30].map((bytes) => ({ path: "", bytes }));
    const plans = await Promise.all([0, 1].map((rank) => planShare(files, { rank, size: 2 })));
    expect(plans.map((pieces) => pieces.map(({ bytes }) => bytes))).toEqual([[60], [10, 20, 30]]);
  });
});

test("a pattern matches as a shell's does, but a file of that very name comes first", () => {
  mkdirSync(path("set/folder.svm"), { recursive: true });
  for (const name of ["a1.svm", "a2.svm", "b+.svm", ".a3.svm", "[c].svm"]) writeFileSync(path(`set/${name}`), "");
  const names = (pattern) => filesMatching(path(pattern)).map((file) => basename(file.path));
  expect(names("s?t/*.svm")).toEqual(["[c].svm", "a1.svm", "a2.svm", "b+.svm"]);
  expect([names("set/a[!1].svm"), names("set/?+.*"), names("set/[c].svm")]).toEqual([
    ["a2.svm"],
    ["b+.svm"],
    ["[c].svm"],
  ]);
  expect(() => names("set/z*")).toThrow(/no regular file matches/);
  expect(() => names("set/[9-0]")).toThrow(/runs backwards/);
});

test("a launcher is known by its variables, and a batch script is no launcher", () => {
  expect(findLaunch({ SLURM_NTASKS: "8", SLURM_PROCID: "0" })).toBeUndefined();
  expect(findLaunch({ PMIX_RANK: "0", SLURM_STEP_NUM_TASKS: "8" })).toMatchObject({ kind: "pmix", size: 8 });
  expect(findLaunch({ PMI_SIZE: "2", WIDEMARGIN_MPI: "own.so" })).toEqual({ kind: "pmi", size: 2, library: "own.so" });
  expect(findLaunch({ OMPI_COMM_WORLD_SIZE: "2", WIDEMARGIN_MPI: "off" })).toBeUndefined();
});
