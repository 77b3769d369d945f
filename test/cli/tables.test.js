import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { temporaryFolder, widemargin } from "../support/command";
import { ORDERS, asCsv } from "../support/tables";

const path = temporaryFolder();
const orders = ORDERS.map((order) => ({ ...order, outcome: order.outcome === "kept" ? "=kept" : "returned" }));
writeFileSync(path("orders.csv"), asCsv([...orders, { ...orders[0], outcome: null }]));
const trained = widemargin(["train", path("orders.csv"), "--label", "outcome", "-o", path("orders.wm")]);

test("predict does not write plain text under the name of a gzipped file", () => {
  const refusal = widemargin(["predict", "model.wm", "rows.csv", "-o", "predictions.csv.gz"]);
  expect(refusal).toMatchObject({ status: 2, stderr: expect.stringContaining('Leave out ".gz"') });
});

test("train says what it made of the table", () => {
  expect(trained.stdout).toMatch(
    /Numbers, standardised: price, change, mass_g\.\nDates.*town \(3\).*change \(4\).*identifiers.*order_id/s,
  );
  expect(trained.stderr).toMatch(/Left out 1 row with no label/);
});

test("predict keeps every row, warns of a new category, and writes CSV that stays text", () => {
  const input = asCsv(
    [
      { ...orders[1], outcome: null },
      { ...orders[0], town: "Lima" },
    ],
    { delimiter: ";" },
  );
  const { stderr } = widemargin(["predict", path("orders.wm"), "-", "-o", path("out.csv")], { input });
  expect(readFileSync(path("out.csv"), "utf8")).toBe("prediction\n'=kept\nreturned\n");
  expect(stderr).toMatch(/line 3, column "town": training never saw "Lima"/);
});

test("evaluate finds the label by itself, in any letter case", () => {
  const { stdout } = widemargin(["evaluate", path("orders.wm"), "-", "--json"], { input: asCsv(orders).toUpperCase() });
  expect(JSON.parse(stdout)).toMatchObject({ rows: 40, accuracy: 1 });
});

test("with no --label, train lists the columns", () => {
  const { status, stderr } = widemargin(["train", path("orders.csv"), "-o", path("none.wm")]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/--label.*"order_id", "day"/)]);
});

test("inspect names the columns, and a linear model's strongest features", () => {
  widemargin(["train", path("orders.csv"), "--label", "outcome", "--method", "linear", "-o", path("linear.wm")]);
  expect(widemargin(["inspect", path("linear.wm")]).stdout).toMatch(
    /: price:-[\d.]+ .*"town=New York":.*\nlabel +outcome\nnumbers +price, change, mass_g\ndates +day\n/,
  );
  const { label, columns } = JSON.parse(widemargin(["inspect", path("orders.wm"), "--json"]).stdout);
  expect([label, columns.at(-1).categories]).toEqual(["outcome", ["New York", "Oslo", "Zürich"]]);
});

test("predict says so when it is given no rows", () => {
  const { stdout, stderr } = widemargin(["predict", path("orders.wm"), "-"], { input: "" });
  expect([stdout, stderr]).toEqual(["", "warning: Standard input has no rows.\n"]);
});

test("a table needs no label when the option pairs says which rows are better", () => {
  writeFileSync(path("offers.csv"), "price,shop\n30,Ada\n10,Bo\n40,Bo\n20,Ada\n");
  const options = '{ "method": "rank", "pairs": [[1, 3], [3, 0], [0, 2]] }';
  expect(widemargin(["train", path("offers.csv"), "--options", options, "-o", path("offers.wm")]).status).toBe(0);
  const { predictions } = JSON.parse(widemargin(["predict", path("offers.wm"), path("offers.csv"), "--json"]).stdout);
  expect([0, 1, 2, 3].sort((a, b) => predictions[b] - predictions[a])).toEqual([1, 3, 0, 2]);
});
