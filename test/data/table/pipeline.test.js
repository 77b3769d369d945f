import { describe, expect, test } from "vitest";
import { isTableSettings } from "../../../src/data/table/apply/columns";
import { csvLine } from "../../../src/data/table/write";
import { crossValidate, fromRecords, loadModel, readTable, train } from "../../../src/index";
import { ORDERS, asCsv, featuresOf, trainOn } from "../../support/tables";

const LABEL = { label: "outcome" };
const kindsOf = ({ pipeline }) => Object.fromEntries(pipeline.settings.columns.map(({ name, kind }) => [name, kind]));
const withColumn = (name, value) => ORDERS.map((record, row) => ({ ...record, [name]: value(row) }));
const alternating = (records) => ({ x: records, y: records.map((_, row) => row % 2) });

describe("features", () => {
  test("numbers are standardised, a gap is the mean, and each category has a feature", async () => {
    const records = [{ a: 1, b: "x" }, { a: 5, b: "y" }, { a: null, b: "x" }, { b: null }];
    const model = await train(alternating(records));
    expect(featuresOf(model, [...records, { a: "7", b: "never seen" }])).toEqual([
      [-1, 0, 1, 0],
      [1, 0, 0, 1],
      [0, 0, 1, 0],
      [0, 1, 0, 0],
      [2, 0, 0, 0],
    ]);
  });

  test.each([
    ["none", [2, 6]],
    ["minmax", [0, 1]],
  ])("scale %s", async (scale, expected) => {
    const records = [{ a: 2 }, { a: 6 }];
    expect(featuresOf(await train(alternating(records), { scale }), records).flat()).toEqual(expected);
  });

  test("text is the TF-IDF of its words, of length 1", async () => {
    const records = ["Red, red wine", "red rose", "rose"].map((note, row) => ({ note, y: row % 2 }));
    const [features] = featuresOf(await trainOn(records, { label: "y", text: "note" }), records);
    const [wine, red] = [1 + Math.log(4 / 2), (1 + Math.log(2)) * (1 + Math.log(4 / 3))];
    const expected = [0, wine, red].map((value) => expect.closeTo(value / Math.hypot(wine, red), 4));
    expect(features.toSorted()).toEqual(expected);
  });

  test("a row of weight 2 equals the row twice, and one of weight 0 no row", async () => {
    const weighted = await trainOn(
      withColumn("w", (row) => [2, 0][row] ?? 1),
      { ...LABEL, weight: "w" },
    );
    const repeated = await trainOn(ORDERS.with(1, ORDERS[0]), LABEL);
    const expected = featuresOf(repeated, ORDERS)
      .flat()
      .map((value) => expect.closeTo(value, 10));
    expect(featuresOf(weighted, ORDERS).flat()).toEqual(expected);
  });

  test("categories past 10,000 are pooled, with a warning", async () => {
    const records = Array.from({ length: 10_005 }, (_, row) => ({ word: `w${row}`, y: row % 2 }));
    const model = await trainOn(records, { label: "y", categorical: "word" }, { method: "linear" });
    expect(model.input.columns).toBe(10_001);
    expect(model.report.warnings.join()).toMatch(/10,005 categories.*"other"/);
    expect(featuresOf(model, [{ word: "new" }])[0].at(-1)).toBe(1);
  });

  test("nested fields, Dates and hostile names are columns", async () => {
    const records = [0, 1].map((row) => ({
      ...JSON.parse(`{"__proto__": ${row}}`),
      size: { wide: [row, 2 * row] },
      at: new Date(row * 1e9),
    }));
    const model = await loadModel((await train(alternating(records))).toBytes());
    expect(Object.keys(kindsOf(model))).toEqual(["__proto__", "size.wide.0", "size.wide.1", "at"]);
    expect(featuresOf(model, records)[1]).toEqual(new Array(4).fill(expect.closeTo(1)));
  });
});

describe("kinds", () => {
  test("identifiers and constant columns are left out, unless an option keeps them", async () => {
    const records = withColumn("name", (row) => `Person ${row}`).map((record) => ({ ...record, same: "x" }));
    const usual = { day: "date", price: "number", change: "number", mass_g: "number", town: "category" };
    expect(kindsOf(await trainOn(records, LABEL))).toEqual(usual);
    const told = { ...LABEL, numeric: ["order_id"], text: "name", categorical: "change", ignore: "day,price" };
    expect(kindsOf(await trainOn(records, told))).toEqual({
      order_id: "number",
      change: "category",
      mass_g: "number",
      town: "category",
      name: "text",
    });
  });

  test("a scale such as 0, 1, 2+ is categories, with a warning", async () => {
    const model = await trainOn(
      withColumn("children", (row) => [0, 1, "2+"][row % 3]),
      LABEL,
    );
    expect(kindsOf(model).children).toBe("category");
    expect(model.report.warnings).toEqual([expect.stringMatching(/"children".*"2\+"/)]);
  });

  test("a word among only a few numbers is still a fault", async () => {
    await expect(train(alternating([{ a: 1 }, { a: 2 }, { a: "tree" }]))).rejects.toThrow(/x, row 2, column "a"/);
  });

  test("records must hold numbers that a model can read by itself", async () => {
    await expect(
      trainOn(
        withColumn("price", (row) => `${row},5`),
        LABEL,
      ),
    ).rejects.toThrow(/row 0, column "price"/);
  });
});

describe("labels", () => {
  const labelled = (labels) =>
    readTable(`a,y\n${labels.map((label, row) => `${row % 7},${label}`).join("\n")}`, { label: "y" });

  test("rows with none are left out and counted, or kept as null", async () => {
    const { x, y, source } = await labelled(["a", "", "?", "b"]);
    expect([y, [...source.lines]]).toEqual([
      ["a", "b"],
      [2, 5],
    ]);
    expect(x.takeWarnings()).toEqual([expect.stringMatching(/Left out 2 rows/)]);
    expect(fromRecords([{ y: true }, { y: "?" }], { label: "y", keepUnlabelled: true }).y).toEqual([true, null]);
  });

  test("letter case parts them only where it carries meaning", async () => {
    expect((await labelled(["Yes", "yes", "YES", "yes"])).y).toEqual(["yes", "yes", "yes", "yes"]);
    for (const labels of [
      ["a", "A"],
      ["hid", "hId"],
    ])
      expect((await labelled(labels)).y).toEqual(labels);
  });

  test("continuous ones give regression at any scale, and numbered classes do not", async () => {
    const [small, large] = await Promise.all(
      [1e-6, 1e3].map(async (unit) => {
        const model = await trainOn(
          withColumn("cost", (row) => unit * ORDERS[row].price),
          { label: "cost" },
        );
        expect(model.report.method).toBe("svr");
        return model.predict(ORDERS).map((cost) => cost / unit);
      }),
    );
    expect(large).toEqual(small.map((price) => expect.closeTo(price, 1)));
    const squares = (guess) => ORDERS.reduce((sum, { price }, row) => sum + (price - guess(row)) ** 2, 0);
    expect(squares((row) => large[row])).toBeLessThan(0.1 * squares(() => 2000));
    const letters = await labelled(Array.from({ length: 130 }, (_, row) => 1 + (row % 26)));
    expect((await train(letters)).classes).toHaveLength(26);
  });
});

describe("the stored pipeline", () => {
  test("a saved model predicts records, and names a field that is missing or wrong", async () => {
    const model = await loadModel((await trainOn(ORDERS, LABEL)).toBytes());
    expect(model.predict(ORDERS)).toEqual(ORDERS.map(({ outcome }) => outcome));
    expect(() => model.predict([{ day: "2024-01-01" }])).toThrow(/no field "price"/);
    expect(() => model.predict([{ ...ORDERS[0], price: "1,5" }])).toThrow(/row 0, column "price"/);
    expect(() => model.predict([[1, 2]])).toThrow(/expected a record/);
  });

  test("settings that do not fit the machines are refused", async () => {
    const { pipeline, input } = await trainOn(ORDERS, LABEL);
    const { settings } = pipeline;
    expect(isTableSettings(settings, input.columns)).toBe(true);
    const faults = [
      null,
      { ...settings, header: 1 },
      ...[null, {}, { ...settings.columns[0], fill: "0" }].map((column) => ({
        ...settings,
        columns: settings.columns.with(0, column),
      })),
    ];
    for (const fault of faults) expect(isTableSettings(fault, input.columns)).toBe(false);
    expect(isTableSettings(settings, input.columns + 1)).toBe(false);
  });

  test("cross-validation gives the same for a file as for its records", async () => {
    const [file, records] = await Promise.all(
      [await readTable(asCsv(ORDERS), LABEL), fromRecords(ORDERS, LABEL)].map((data) => crossValidate(data)),
    );
    expect(file.predictions).toHaveLength(ORDERS.length);
    expect(file.predictions).toEqual(records.predictions);
  });
});

test("text that is written into CSV stays text in a spreadsheet", () => {
  expect(csvLine(["=1+1", "@x", "-a", " +b", -2, "-2", 'a;"b"', null])).toBe(`'=1+1,'@x,'-a,' +b,-2,-2,"a;""b""",\n`);
});
