// Reading CSV into columns, beside csv-parse followed by Number() on every cell.
import { parse } from "csv-parse/sync";
import { readTable } from "../../dist/index.js";
import { clouds } from "../../test/support/data.js";
import { race, timed } from "../support/race.js";
import { printTable, seconds, times } from "../support/report.js";

const [ROWS, COLUMNS] = [100_000, 20];
const TOWNS = ['"Washington, D.C."', "Oslo", "Zürich", '"The ""Hague"""', "Lima"];
/** How each table writes a value. */
const CELLS = {
  numbers: (value) => value.toFixed(4),
  "half words, some quoted": (value, column) =>
    column % 2 ? TOWNS[Math.floor(1000 * Math.abs(value)) % TOWNS.length] : value.toFixed(4),
};

function checkCount(rows) {
  if (rows !== ROWS) throw new Error(`Read ${rows} rows of ${ROWS}.`);
}

function readWithLibrary(bytes) {
  const columns = Array.from({ length: COLUMNS }, () => new Float64Array(ROWS));
  let rows = 0;
  const store = (cells) => {
    for (let column = 0; column < COLUMNS; column++) columns[column][rows] = Number(cells[column]);
    rows++;
  };
  parse(bytes, { from_line: 2, on_record: store });
  return rows;
}

export default async function (workspace) {
  const { x } = clouds({ rows: ROWS, columns: COLUMNS });
  const header = x[0].map((_, column) => `c${column}`);
  const results = [];
  for (const [name, cell] of Object.entries(CELLS)) {
    const bytes = Buffer.from([header, ...x.map((row) => row.map(cell))].join("\n"));
    const { ours, library } = await race(
      {
        ours: timed(async () => checkCount((await readTable(bytes)).x.rows)),
        library: timed(() => checkCount(readWithLibrary(bytes))),
      },
      workspace.runs,
    );
    results.push([name, seconds(ours.seconds), seconds(library.seconds), times(library.seconds / ours.seconds)]);
  }
  printTable(`CSV of ${ROWS} rows and ${COLUMNS} columns`, ["Cells", "readTable", "csv-parse", "Faster by"], results);
}
