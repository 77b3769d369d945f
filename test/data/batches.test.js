import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readDataset } from "../../src/node";
import { readBatches } from "../../src/node/read-batches";

async function* piped(contents) {
  yield Buffer.from(contents);
}

async function batchesOf(contents) {
  const batches = [];
  for await (const batch of readBatches(piped(contents))) batches.push(batch);
  return batches;
}

/** Some 3 MB of text in few rows. */
const ROWS = 3000;
const text = (line) => Array.from({ length: ROWS }, (_, row) => `${line(row)} #${"-".repeat(1000)}\n`).join("");

/** The rows with the indices that the file gives them. */
function linesOf({ x, y, groups, source }) {
  return y.map((label, row) => {
    const [first, end] = [x.rowStarts[row], x.rowStarts[row + 1]];
    const indices = x.indices.subarray(first, end).map((column) => column + x.indexBase);
    return [source.lines[row], label, groups?.[row], ...indices, ...x.values.subarray(first, end)].join();
  });
}

describe("readBatches", () => {
  test.each([
    ["plain", (contents) => contents],
    ["gzipped", gzipSync],
  ])("gives the rows of %s text, and never cuts a group", async (_, pack) => {
    const contents = text((row) => `${row % 3} qid:${Math.floor(row / 97)} ${1 + (row % 5)}:${row} 9:1`);
    const batches = await batchesOf(pack(contents));
    expect(batches.length).toBeGreaterThan(2);
    expect(batches.flatMap(linesOf)).toEqual(linesOf(await readDataset(piped(contents))));
    for (let i = 1; i < batches.length; i++) expect(batches[i].groups[0]).not.toBe(batches[i - 1].groups.at(-1));
  });

  test("counts from 0 once index 0 has occurred", async () => {
    const contents = text((row) => `1 ${row === ROWS / 2 ? 0 : 2}:1`);
    const batches = await batchesOf(contents);
    expect(batches.map(({ x }) => x.indexBase)).toEqual([1, 0, 0]);
    expect(batches.flatMap(linesOf)).toEqual(linesOf(await readDataset(piped(contents))));
  });

  test("gives no batch for text without rows", async () => {
    expect(await batchesOf("# nothing\n\n")).toEqual([]);
  });

  test("names the line of a late fault", async () => {
    await expect(batchesOf(text((row) => (row === 2900 ? "1 2:x" : "1 2:1")))).rejects.toThrow(/line 2901: expected/);
    await expect(batchesOf(text((row) => (row < 2000 ? `1 qid:${row}` : "1")))).rejects.toThrow(/line 2001: .* no qid/);
  });

  test("says that a file is missing", async () => {
    await expect(readBatches("no-such-file.svm").next()).rejects.toMatchObject({ code: "FILE_ERROR" });
  });
});
