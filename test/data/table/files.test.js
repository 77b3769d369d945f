import { gzipSync } from "node:zlib";
import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, test } from "vitest";
import { readTable, train } from "../../../src/index";
import { ORDERS, asCsv, featuresOf, rowsIn, trainOn } from "../../support/tables";

const LABEL = { label: "outcome" };
const model = await trainOn(ORDERS, LABEL);
const FEATURES = featuresOf(model, ORDERS);
const CLEAN = asCsv(ORDERS);
const [HEADER, ...LINES] = CLEAN.trimEnd().split("\n");

const spelt = (spell, delimiter) => asCsv(ORDERS, { spell, delimiter });
const inLocale = (locale) => (value) => value.toLocaleString(locale);
const days = (pattern) => spelt({ day: (day) => day.replace(/(\d+)-(\d+)-(\d+)/, pattern) });
const lines = (...parts) => parts.flat().join("\n");
const jsonLines = ORDERS.map((record) => JSON.stringify(record));
const columnOf = (name) => ORDERS.map((record) => record[name]);
const parquet = (options) =>
  parquetWriteBuffer({
    columnData: Object.keys(ORDERS[0]).map((name) => ({
      name,
      data: name === "day" ? columnOf(name).map((day) => new Date(day)) : columnOf(name),
    })),
    ...options,
  });

const SAVED = {
  "clean CSV": CLEAN,
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16 with tabs": Buffer.from(`\ufeff${asCsv(ORDERS, { delimiter: "\t", newline: "\r\n" })}`, "utf16le"),
  "a Western code page": Buffer.from(CLEAN, "latin1"),
  "one byte of a code page": Buffer.concat([
    Buffer.from(`${HEADER}\n`),
    Buffer.from(`${LINES[0]}\n`, "latin1"),
    Buffer.from(lines(LINES.slice(1))),
  ]),
  "accents as separate characters": CLEAN.replace("ü", "u\u0308"),
  gzip: gzipSync(CLEAN),
  "old Mac line ends": asCsv(ORDERS, { newline: "\r" }),
  "semicolons, decimal commas and thousands points": spelt({ price: inLocale("de"), mass_g: inLocale("de") }, ";"),
  "commas, with decimal commas in quotes": spelt({ price: inLocale("de"), mass_g: inLocale("de") }),
  "thousands commas": spelt({ price: inLocale("en"), mass_g: inLocale("en") }),
  "thousands spaces": spelt({ price: inLocale("fr"), mass_g: inLocale("fr") }, ";"),
  "currency signs and units": spelt({ price: (value) => `$${value}`, mass_g: (value) => `${value} g` }),
  "negatives in brackets": spelt({ change: (value) => (value < 0 ? `(${-value})` : value) }),
  exponents: spelt({ price: (value) => value.toExponential().toUpperCase() }),
  "NA and its kin": ["NA", "n/a", "#DIV/0!", "?"].reduce((text, gap) => text.replace(",,", `,${gap},`), CLEAN),
  "dates with the day first": days("$3/$2/$1"),
  "dates with the month first": days("$2/$3/$1"),
  "dates with dots": days("$3.$2.$1"),
  "dates with a zone": days("$1-$2-$3T05:30:00+05:30"),
  "dates with the month's name": spelt({ day: (day) => new Date(day).toUTCString().slice(5, 16) }),
  "stray spaces": CLEAN.replaceAll(",", " , "),
  "letter case": lines(HEADER.toUpperCase(), LINES).replace("Oslo", "OSLO").replace("kept", "Kept."),
  "empty rows": lines("", HEADER, LINES[0], "", "  ", LINES.slice(1), ",,,,,,", ""),
  "a title and export details": lines("# Exported, today", "Orders,,,,,,", ",,,,,,", CLEAN),
  "a row of units and one of totals": lines(HEADER, ",,USD,-,g,,", LINES, "Total,,1,2,3,,"),
  "a header that comes again": lines(HEADER, LINES.slice(0, 9), HEADER, LINES.slice(9)),
  "two files with byte-order marks, joined": lines(
    `\ufeff${HEADER}`,
    LINES.slice(0, 9),
    `\ufeff${HEADER}`,
    LINES.slice(9),
  ),
  "numbers kept as text": spelt({ price: (value) => `'${value}`, mass_g: (value) => `="${value}"` }),
  "a Markdown table": lines(
    [HEADER, HEADER.replace(/\w+/g, "---"), ...LINES].map((line) => `| ${line.replaceAll(",", " | ")} |`),
  ),
  "R's row names": lines(
    HEADER,
    LINES.map((line, row) => `${row + 1},${line}`),
  ),
  "a line that names the separator": `sep=|\n${asCsv(ORDERS, { delimiter: "|" })}`,
  "a separator after each row": asCsv(ORDERS, { newline: ",\n" }),
  JSON: JSON.stringify(ORDERS, null, 2),
  "JSON in a wrapper": JSON.stringify({ count: 40, data: ORDERS }),
  "JSON from Python, with a comment": `// orders\n[${jsonLines.join(",").replaceAll("null", "NaN")},]`,
  "JSON in columns": JSON.stringify(Object.fromEntries(Object.keys(ORDERS[0]).map((name) => [name, columnOf(name)]))),
  "JSON in rows by number": JSON.stringify({ ...ORDERS }),
  "JSON in lists, under a header": JSON.stringify([Object.keys(ORDERS[0]), ...ORDERS.map(Object.values)]),
  "JSON Lines": lines(jsonLines),
  "JSON Lines with no field for a gap": lines(jsonLines).replaceAll('"change":null,', ""),
  Parquet: parquet(),
  "Parquet in row groups": parquet({ rowGroupSize: 7 }),
};

describe("a file trains and predicts as its records do", () => {
  test.each(Object.entries(SAVED))("%s", async (_, contents) => {
    const data = await readTable(contents, LABEL);
    expect(data.y).toEqual(columnOf("outcome"));
    expect(featuresOf(await train(data), data.x)).toEqual(FEATURES);
    expect(featuresOf(model, await rowsIn(contents))).toEqual(FEATURES);
  });

  test("no header, where columns go by position", async () => {
    const bare = asCsv(ORDERS, { header: false });
    const unnamed = await train(await readTable(bare, { label: "7", ignore: "1" }));
    const unlabelled = bare.replace(/,\w+$/gm, "");
    for (const trained of [model, unnamed])
      for (const text of [CLEAN, bare, unlabelled]) expect(featuresOf(trained, await rowsIn(text))).toEqual(FEATURES);
  });

  test.each([1, 40])("%d JSON lists with no header, none of which is lost", async (count) => {
    const x = await rowsIn(JSON.stringify(ORDERS.slice(0, count).map(Object.values)));
    expect(model.predict(x)).toEqual(model.predict(ORDERS.slice(0, count)));
  });

  test("columns in another order, with one more and no label", async () => {
    const others = ORDERS.map(({ town, mass_g, change, price, day }) => ({
      note: "a, b",
      town,
      "Mass G": mass_g,
      change,
      price,
      day,
    }));
    expect(featuresOf(model, await rowsIn(asCsv(others)))).toEqual(FEATURES);
  });

  test.each([
    ["windows-1251", [0xcc, 0xee, 0xf1, 0xea, 0xe2, 0xe0], "Москва"],
    ["shift_jis", [0x93, 0x8c, 0x8b, 0x9e, 0x83, 0x5e, 0x83, 0x8f], "東京タワ"],
    ["macintosh", [0x4f, 0x72, 0x6c, 0x8e, 0x61, 0x6e, 0x73], "Orléans"],
    ["windows-1252", [0x80, 0x35, 0x20, 0x43, 0x61, 0x66, 0xe9], "€5 Café"],
  ])("the code page %s, which a warning names", async (page, bytes, word) => {
    const { x, y } = await readTable(Uint8Array.from([...Buffer.from("a,b\n1,"), ...bytes]), { label: "b" });
    expect(y).toEqual([word]);
    expect(x.takeWarnings()).toEqual([expect.stringContaining(page)]);
  });
});

describe("what a file leaves in doubt is never settled by training", () => {
  const row = (day, price) => `day;price;change;mass_g;town\n${day};${price};1;1000;Oslo\n`;
  const record = (day, price) => [{ day, price, change: 1, mass_g: 1000, town: "Oslo" }];

  test("the order of a date", async () => {
    const dayFirst = await train(await readTable(days("$3/$2/$1"), LABEL));
    const x = await rowsIn(row("01/02/2024", 5));
    expect(() => dayFirst.predict(x)).toThrow(/line 2, column "day": "01\/02\/2024".*--date-order/);
    const told = await rowsIn(row("01/02/2024", 5), { dateOrder: "mdy" });
    expect(featuresOf(dayFirst, told)).toEqual(featuresOf(model, record("2024-01-02", 5)));
  });

  test("the decimal mark", async () => {
    const x = await rowsIn(row("2024-01-02", "1,234"));
    expect(() => model.predict(x)).toThrow(/line 2, column "price".*"1,234".*--decimal/);
    for (const [decimal, price] of [
      [",", 1.234],
      [".", 1234],
    ]) {
      const told = await rowsIn(row("2024-01-02", "1,234"), { decimal });
      expect(featuresOf(model, told)).toEqual(featuresOf(model, record("2024-01-02", price)));
    }
  });
});

test.each([
  ["a percent sign", CLEAN.replace("3919.25", "39%"), /line 3, column "price".*"39%".*did not divide/],
  [
    "a unit that the name lacks",
    spelt({ price: (value) => `${value} kr` }),
    /"price" is read as words, such as "0 kr"/,
  ],
  [
    "one word in most cells",
    spelt({ price: (value) => (value > 2200 ? "tbd" : value) }),
    /"price" has \d+ numbers.*"tbd"/,
  ],
  [
    "a note in the label's column",
    lines(HEADER, LINES, ",,,,,,See above"),
    /line 42.*no other row has the label "See above"/,
  ],
])("%s does not go unnoticed", async (_, contents, message) => {
  const data = await readTable(contents, LABEL);
  const { report } = await train(data);
  expect([...data.x.takeWarnings(), ...report.warnings]).toEqual([expect.stringMatching(message)]);
});

describe("a fault is named with its place", () => {
  test.each([
    [
      "a stray word among numbers",
      CLEAN.replace("3919.25", "about 3919"),
      /line 3, column "price": expected a number but found "about 3919".*--ignore price/,
    ],
    ["a unit that is not the column's", CLEAN.replace(",950,", ",0.95 kg,"), /line 2, column "mass_g"/],
    ["a day that no calendar has", CLEAN.replace("2024-01-01", "2024-02-30"), /line 2, column "day": expected a date/],
    ["a row with too many cells", CLEAN.replace("New York", "New York, NY"), /line 3: it has 8 cells/],
    ["decimal commas without quotes", "price,outcome\n3,5,a\n1,5,b\n2,5,a\n", /line 2: it has 3 cells/],
    ["a quote that is never closed", CLEAN.replace("Oslo", '"Oslo'), /line 4: a quote opens here/],
    ["a record that is no JSON", lines(jsonLines.with(2, "{price: 1}")), /line 3: the record/],
    ["a JSON list that is longer than its header", '[["price","outcome"],[1,"a",2]]', /3 values, but the header has 2/],
    ["JSON that is cut short", `[${jsonLines.join(",\n")}`, /never closed/],
    ["Parquet that is cut short", parquet().slice(0, 900), /cannot be read as Parquet/],
    ["a header alone", HEADER, /has no rows/],
    ["no such label", CLEAN.replace("outcome", "result"), /no column "outcome".*"result"/],
    ["a workbook", "PK\x03\x04", /Save its table as CSV/],
  ])("%s", async (_, contents, message) => {
    await expect(readTable(contents, LABEL).then(train)).rejects.toThrow(message);
  });

  test("a column that the model needs", async () => {
    const x = await rowsIn(CLEAN.replace("town", "place"));
    expect(() => model.predict(x)).toThrow(/lacks the column "town"/);
  });
});
