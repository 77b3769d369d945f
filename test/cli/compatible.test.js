import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/command.js";
import { FOREIGN_MODELS } from "../support/foreign-models.js";
import { ours, textOf } from "../support/tools.js";

const path = temporaryFolder();
const file = (name, text) => (writeFileSync(path(name), text), path(name));
const DATA = file("data", "1 1:1 2:2\n2 1:-1\n1 1:2\n2 1:-2 2:1\n");
const [MODEL, OUT] = [path("model"), path("out")];

test.each([
  ["svm-train -z 1", [DATA], /no flag "-z"/],
  ["svm-train -c", [], /-c needs its value/],
  ["svm-train -c ten", [DATA], /-c takes a number above 0/],
  ["svm-train -v 1", [DATA], /from 2 up/],
  ["svm-train -wx 2", [DATA], /a whole label/],
  ["svm-train -s 2 -b 1", [DATA], /no probabilities/],
  ["svm-train", [DATA, "-q"], /Flags go before the files/],
  ["svm-train", [DATA, DATA], /both an input and the output/],
  ["svm-train -t 4", [DATA, MODEL], /starts with 0:N/],
  ["svm-train -v 2", [file("many", Array.from({ length: 1001 }, (_, i) => `${i} 1:1\n`).join(""))], /limit of 1,000/],
  ["svm-predict", [DATA, MODEL], /output_file is missing/],
  ["svm-predict", [DATA, file("linear", FOREIGN_MODELS.linear), OUT], /not a model of LIBSVM/],
  ["svm-predict -b 1", [DATA, file("tied", FOREIGN_MODELS.tied), OUT], /no probabilities/],
  ["liblinear-predict -b 1", [DATA, path("linear"), OUT], /-s 0, 6 or 7/],
  ["liblinear-train -C -s 1", [DATA], /-s 0, 2 and 11/],
  ["liblinear-train", [file("zero", "1 0:1\n2 1:1\n"), MODEL], /index 0/],
  ["svm-scale -l 1", [DATA], /a lower limit and then a higher/],
  ["svm-scale -s a -r b", [DATA], /only one/],
  ["svm-scale -r", [file("range", "x\n0 1\n1 2\n"), DATA], /range, line 3/],
])("%s is refused with its cause, case %#", async (line, files, message) => {
  await expect(ours(line, ...files)).rejects.toMatchObject({
    name: "WidemarginError",
    message: expect.stringMatching(message),
  });
});

test("--help lists the flags", async () => {
  expect((await ours("svm-train --help")).stdout).toMatch(/-wLABEL weight +multiplies C/);
});

test.each(["svm-train", "liblinear-train"])(
  "%s -v writes no model, and warns of folds and weights that cannot be",
  async (tool) => {
    const { stdout, stderr } = await ours(`${tool} -v 9 -w7 2`, DATA, path("unwritten"));
    expect(stdout).toMatch(/^Cross Validation Accuracy = \d+%\n$/);
    expect(stderr).toMatch(/-w7 names a label[^]*fewer rows than folds/);
    expect(existsSync(path("unwritten"))).toBe(false);
  },
);

test.each(["svm", "liblinear"])(
  "%s-train on one class, or with the other of weight 0, predicts that class",
  async (family) => {
    for (const [flags, data] of [
      ["", file("one", "2 1:1\n2 1:3\n")],
      ["-w1 0", DATA],
    ]) {
      expect((await ours(`${family}-train ${flags}`, data, MODEL)).stderr).toMatch("only one class");
      expect((await ours(`${family}-predict`, DATA, MODEL, OUT)).stdout).toMatch("Accuracy = 50% (2/4)");
      expect(textOf(OUT)).toBe("2\n2\n2\n2\n");
    }
  },
);

test("svm-scale keeps qid, and needs no memory for unused indices", async () => {
  const { stdout } = await ours(
    "svm-scale -l 0",
    file("wide", "1 qid:3 2147483647:4\n0 qid:3 2147483647:2\n2 qid:4 1:1\n"),
  );
  expect(stdout).toBe("1 qid:3 2147483647:1 \n0 qid:3 2147483647:0.5 \n2 qid:4 1:1 \n");
});
