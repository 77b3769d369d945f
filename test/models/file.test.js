import { readFileSync, readdirSync } from "node:fs";
import fc from "fast-check";
import { beforeAll, describe, expect, test } from "vitest";
import { WidemarginError, loadModel, train } from "../../src/index";
import { checksum } from "../../src/models/file/checksum";
import { fixture, fixturePath, toSparse } from "../support/data.js";
import { largestDifference } from "../support/maths.js";

const CHECKSUM_END = 45;
const heart = fixture("heart");
let bytes;

beforeAll(async () => {
  bytes = (await train({ x: toSparse(heart.x.slice(0, 30)), y: heart.y.slice(0, 30) })).toBytes();
});

function headerOf(file) {
  const length = Number(Buffer.from(file).readBigUInt64LE());
  return {
    header: JSON.parse(Buffer.from(file).toString("utf8", 8, 8 + length)),
    data: Buffer.from(file.subarray(8 + length)),
  };
}

/** The file after `change` has had its way with it, with a checksum that matches again. */
function forged(change) {
  const { header, data } = headerOf(bytes);
  const model = JSON.parse(header.__metadata__.model);
  change({ header, model, data });
  header.__metadata__.model = JSON.stringify(model);
  const text = JSON.stringify(header);
  const padded = Buffer.from(text + " ".repeat(8 - (Buffer.byteLength(text) % 8)));
  const file = Buffer.concat([Buffer.alloc(8), padded, data]);
  file.writeUInt32LE(padded.length);
  file.write(checksum([file.subarray(CHECKSUM_END)]), CHECKSUM_END - 8);
  return file;
}

describe("the checksum", () => {
  test.each([
    ["", "02cc5d05"],
    ["abc", "32d153ff"],
    ["Nobody inspects the spammish repetition", "e2293b2f"],
  ])("of %j is XXH32's", (text, expected) => {
    expect(checksum([Buffer.from(text)])).toBe(expected);
  });

  test("does not depend on where the pieces are cut", () => {
    fc.assert(
      fc.property(
        fc.array(fc.uint8Array({ maxLength: 70, size: "max" })),
        (pieces) => checksum(pieces) === checksum([Buffer.concat(pieces)]),
      ),
    );
  });
});

describe("a model file", () => {
  test("is safetensors: its tensors cover its data exactly, and its metadata is all text", () => {
    const { header, data } = headerOf(bytes);
    const { __metadata__: metadata, ...tensors } = header;
    let end = 0;
    for (const { dtype, shape, data_offsets: offsets } of Object.values(tensors)) {
      expect(offsets).toEqual([end, (end += shape.reduce((a, b) => a * b) * { F64: 8, I32: 4 }[dtype])]);
    }
    expect(end).toBe(data.length);
    expect(Object.values(metadata).every((value) => typeof value === "string")).toBe(true);
    expect(metadata.model).not.toContain("seconds");
  });

  test("loads from any view, and keeps no hold on it", async () => {
    const shifted = Buffer.concat([Buffer.alloc(3), bytes]).subarray(3);
    const model = await loadModel(shifted);
    shifted.fill(0);
    expect(model.toBytes()).toEqual(bytes);
  });

  test("is refused if it is cut anywhere or has any byte changed", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(bytes.length - 1), fc.integer({ min: 1, max: 255 }), async (at, flip) => {
        await expect(loadModel(bytes.subarray(0, at))).rejects.toMatchObject({ code: "INVALID_MODEL" });
        await expect(loadModel(bytes.with(at, bytes[at] ^ flip))).rejects.toMatchObject({ code: "INVALID_MODEL" });
      }),
      { numRuns: 200 },
    ));

  test.each([
    ["a later version", ({ header }) => (header.__metadata__.version = "99"), /version "99".*Update widemargin/],
    ["an unknown kind", ({ model }) => (model.kind = "forest"), /kind "forest"/],
    ["too few columns", ({ model }) => (model.input.columns = 3), /"supportVectors"/],
    ["too many classes", ({ model }) => model.task.classes.push(5), /"coefficients"/],
    ["a tensor past the end", ({ header }) => (header.bias.shape = [2 ** 40]), /tensor "bias"/],
    [
      "an index out of range",
      ({ header, data }) => data.writeInt32LE(1e6, header["coefficients.indices"].data_offsets[1] - 4),
      /"coefficients"/,
    ],
    ["a NaN", ({ header, data }) => data.writeDoubleLE(NaN, header.bias.data_offsets[0]), /"bias"/],
    [
      "deep metadata",
      ({ model }) => (model.options.deep = JSON.parse("[".repeat(40) + "]".repeat(40))),
      /nested past the limit/,
    ],
  ])("with a good checksum but %s is refused", async (_, change, message) => {
    await expect(loadModel(forged(change))).rejects.toThrow(message);
  });

  test("with a good checksum and any data gives scores or one of our errors", () =>
    fc.assert(
      fc.asyncProperty(fc.nat(), fc.integer(), async (at, value) => {
        const file = forged(({ data }) => data.writeInt32LE(value, 4 * (at % (data.length / 4))));
        const scoring = loadModel(file).then((model) =>
          model.decisionFunction(heart.x.slice(0, 3)).every(Number.isFinite),
        );
        return scoring.catch((error) => error instanceof WidemarginError);
      }),
      { numRuns: 200 },
    ));

  test("text is not a model", async () => {
    await expect(loadModel(Buffer.from("1 1:0.5 2:0.25\n"))).rejects.toThrow("not a widemargin model");
    await expect(loadModel("model.wm")).rejects.toThrow("widemargin/node");
  });
});

describe("files of every released format still open", () => {
  test.each(readdirSync(fixturePath("models")).filter((name) => name.endsWith(".wm")))("%s", async (name) => {
    const model = await loadModel(readFileSync(fixturePath(`models/${name}`)));
    const { rows, scores, predictions, probabilities } = JSON.parse(
      readFileSync(fixturePath(`models/${name.replace(/wm$/, "json")}`), "utf8"),
    );
    expect(largestDifference(model.decisionFunction(rows), scores)).toBeLessThan(1e-5);
    if (predictions) expect(model.predict(rows)).toEqual(predictions);
    if (probabilities) expect(largestDifference(model.predictProbability(rows), probabilities)).toBeLessThan(1e-5);
  });
});
