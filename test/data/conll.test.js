import { describe, expect, test } from "vitest";
import { fitTokenWindow } from "../../src/data/conll/fit-window";
import { readConll, readConllBatches } from "../../src/data/conll/read";
import { VIEWS } from "../../src/data/conll/window";
import { chunkedText, textSource } from "../support/chains.js";

const read = (text, chunkBytes) => readConll(textSource(text, chunkBytes));

describe("the CoNLL reader", () => {
  test("gives each token its columns, label, sentence and line", async () => {
    expect(await read("He PRP B-NP\nran VBD B-VP\n\n\nGo VB B-VP")).toEqual({
      x: [
        ["He", "PRP", "B-NP"],
        ["ran", "VBD", "B-VP"],
        ["Go", "VB", "B-VP"],
      ],
      y: ["B-NP", "B-VP", "B-VP"],
      groups: [1, 1, 2],
      source: { name: "text", lines: [1, 2, 5] },
    });
  });

  test.each([
    ["CRLF and a byte-order mark", "\uFEFFé A\r\n\r\n# B\r\n"],
    ["lone CRs", "é A\r\r# B\r"],
    ["tabs and doubled spaces", " é \t A \n \t\n#   B\n"],
    ["document marks and comments", "-DOCSTART- -X- O\n\n# sent_id = 1\né A\n\n# text = #\n# B\n"],
    ["UTF-16", Buffer.from("\uFEFFé A\n\n# B\n", "utf16le")],
  ])("reads %s, however the bytes are cut", async (_, text) => {
    for (const chunkBytes of [1, 3, 100])
      expect(await read(text, chunkBytes)).toMatchObject({ x: [["é", "A"], ["#", "B"]], groups: [1, 2] }); // prettier-ignore
  });

  test.each(["\r\n", "\r\r\n", "\r"])("%j ends one line, even if a chunk ends inside it", async (end) => {
    for (const chunkBytes of [1, 2, 100])
      expect((await read(["a A", "b B", "", "c C"].join(end), chunkBytes)).source.lines).toEqual([1, 2, 4]);
  });

  test("between tabs a word may hold a space, and a lone column is no label", async () => {
    expect((await read("New York\tLOC\n")).x).toEqual([["New York", "LOC"]]);
    expect((await read("a\nb\n")).y).toEqual([null, null]);
  });

  test("of CoNLL-U it reads the words and their parts of speech, and no contractions or empty nodes", async () => {
    const line = (id, word, tag) => [id, word, "_", tag, "_", "_", "_", "_", "_", "_"].join("\t");
    const first = [line("1-2", "du", "_"), line(1, "de", "ADP"), line(2, "le", "DET"), line("2.1", "vin", "NOUN")];
    expect(await read(["# sent_id = 1", ...first, "", "# any remark", line(1, "#", "SYM")].join("\n"))).toEqual({
      x: [["de", "ADP"], ["le", "DET"], ["#", "SYM"]], // prettier-ignore
      y: ["ADP", "DET", "SYM"],
      groups: [1, 1, 2],
      source: { name: "text", lines: [3, 4, 8] },
    });
  });

  test("a token with other columns is an error with its line", async () => {
    await expect(read("a A\n\nb B C\n")).rejects.toThrow(/text, line 3: it has 3 columns but the first token has 2/);
  });

  test("batches hold whole sentences, and together the whole file", async () => {
    const [text, batches] = [chunkedText(20), []];
    for await (const batch of readConllBatches(textSource(text, 50), {}, 25)) batches.push(batch);
    const whole = await read(text);
    expect(batches.length).toBeGreaterThan(3);
    expect(batches.every(({ y }) => y.at(-1) === "O")).toBe(true);
    for (const field of ["x", "y", "groups"]) expect(batches.flatMap((batch) => batch[field])).toEqual(whole[field]);
  });
});

describe("the token window", () => {
  const words = (text) => text.split(" ").map((word) => [word]);
  const window = fitTokenWindow({ x: words("a"), y: ["A"] });
  const columnsOf = (x, row, groups) => {
    const { indices, rowStarts } = window.rowsOf(x, groups);
    return [...indices.subarray(rowStarts[row], rowStarts[row + 1])];
  };

  test("sees two tokens to each side, and nothing of another sequence", () => {
    expect(columnsOf(words("a b c d"), 0)).toEqual(columnsOf(words("a b c e"), 0));
    expect(columnsOf(words("a b c d"), 0)).not.toEqual(columnsOf(words("a b e d"), 0));
    expect(columnsOf(words("a b c"), 1, [1, 2, 3])).toEqual(columnsOf(words("b"), 0));
  });

  test("leaves out a last column only if it repeats the labels", () => {
    const x = [["a", "A"], ["b", "B"]]; // prettier-ignore
    expect(fitTokenWindow({ x, y: ["A", "B"] }).columns).toBe(1);
    expect(fitTokenWindow({ x, y: ["A", "C"] }).columns).toBe(2);
  });

  test("a word's shape keeps its capitals, digits and signs", () => {
    expect(["McCain-3", "Éa", "1,000", "東京"].map(VIEWS.shape)).toEqual(["AaAa-0", "Aa", "0,0", "a"]);
  });
});
