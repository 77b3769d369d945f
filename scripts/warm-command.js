// Runs the commands that most often start and end within a second, so that the launcher stores their bytecode.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

const { launch } = createRequire(import.meta.url)("../dist/cli.cjs");

const folder = mkdtempSync(join(tmpdir(), "widemargin-build-"));
const [data, model, output] = ["data.svm", "model.wm", "output"].map((name) => join(folder, name));
const cells = (row) => Array.from({ length: 14 }, (_, column) => `${column + 1}:${(row * (column + 3)) % 11}`);
writeFileSync(data, Array.from({ length: 300 }, (_, row) => `${row % 3} ${cells(row).join(" ")}\n`).join(""));
const runs = ["svc", "svr", "linear"].flatMap((method) => [
  ["train", data, "-o", model, "--method", method],
  ["predict", model, data, "-o", output],
]);
try {
  await launch(...runs, ["evaluate", model, data]);
} finally {
  rmSync(folder, { recursive: true });
}
