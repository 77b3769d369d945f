import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { exportModel, loadModel, predict, train } from "../../src/index";
import { readDataset } from "../../src/node";

const read = (text) => readDataset(Readable.from([Buffer.from(text)]));
const own = await train(await read("1 0:1 1:2 2:1 3:0\n1 0:2 1:1 2:2 3:0\n-1 0:3 1:0 2:0 3:2\n"), {
  kernel: "precomputed",
});
const imported = await loadModel(await exportModel(own, { format: "libsvm" }));

describe.each(Object.entries({ own, imported }))("an %s model with a precomputed kernel", (_, model) => {
  test.each(["0:1 1:2 2:1 3:0", "0:0 1:2 2:1 3:0", "1:2 2:1 3:0"])("takes the kernel values %s", async (row) =>
    expect(model.predict((await read(`1 ${row}\n`)).x)).toEqual([1]),
  );

  test.each(["1:0.5 2:7", "0:0.5 1:7", "1:0.5 9:7"])("refuses the features %s", async (row) => {
    const { x } = await read(`1 ${row}\n`);
    const refusal = { code: "INVALID_DATA", message: expect.stringMatching(/precomputed kernel of .*3 training rows/) };
    expect(() => model.predict(x)).toThrow(expect.objectContaining(refusal));
    await expect(predict(model, x)).rejects.toMatchObject(refusal);
  });
});
