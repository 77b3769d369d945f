import { fromRecords, readTable, train } from "../../src/index";

const TOWNS = ["Zürich", "New York", "Oslo"];

/** Made-up orders, with a column of every kind. */
export const ORDERS = Array.from({ length: 40 }, (_, row) => {
  const price = ((row * 7919) % 4000) + 0.25 * (row % 4);
  return {
    order_id: 1000 + 3 * row,
    day: new Date(Date.UTC(2024, 0, 1 + ((row * 37) % 300))).toISOString().slice(0, 10),
    price,
    change: row % 9 === 4 ? null : ((row * 13) % 21) - 10,
    mass_g: 950 + ((row * 611) % 3000),
    town: TOWNS[row % 3],
    outcome: price > 2000 ? "kept" : "returned",
  };
});

/** Records as delimited text. `spell` has a function for each column that is to be written another way. */
export function asCsv(records, { delimiter = ",", newline = "\n", spell = {}, header = true } = {}) {
  const names = Object.keys(records[0]);
  const quote = (text) => (text.includes(delimiter) || /["\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  const cell = (record, name) => (record[name] === null ? "" : String((spell[name] ?? String)(record[name])));
  const rows = records.map((record) => names.map((name) => quote(cell(record, name))));
  return [...(header ? [names] : []), ...rows].map((cells) => cells.join(delimiter) + newline).join("");
}

export function trainOn(records, columns, options) {
  return train(fromRecords(records, columns), options);
}

/** The features that a model's machines see, a list for each row. */
export function featuresOf(model, x) {
  const { rows, columns, values, indices, rowStarts } = model.pipeline.apply(undefined, x);
  return Array.from({ length: rows }, (_, row) => {
    if (!indices) return [...values.subarray(row * columns, (row + 1) * columns)];
    const features = new Array(columns).fill(0);
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) features[indices[at]] = values[at];
    return features;
  });
}

export async function rowsIn(contents, options) {
  return (await readTable(contents, options)).x;
}
