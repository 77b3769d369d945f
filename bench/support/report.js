const digits = (value) => String(Number(value.toPrecision(3)));
const ifKnown = (format) => (value) => (Number.isFinite(value) ? format(value) : "");

export const seconds = ifKnown((value) => `${digits(value)} s`);
export const times = ifKnown((value) => `${digits(value)}×`);
export const megabytes = ifKnown((value) => `${Math.round(value)} MB`);
export const percent = ifKnown((share) => `${(100 * share).toFixed(2)}%`);

/** Prints a Markdown table, ready for the docs. */
export function printTable(title, header, rows) {
  const cells = [header, ...rows].map((row) => header.map((_, column) => String(row[column] ?? "")));
  const widths = header.map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  console.log(
    ["", title, "", line(cells[0]), line(widths.map((width) => "-".repeat(width))), ...cells.slice(1).map(line)].join(
      "\n",
    ),
  );
}

export function printTarget(text, isMet) {
  console.log(`${isMet ? "met   " : "MISSED"} ${text}`);
}

/** Prints a bar chart in Mermaid, likewise. */
export function printChart(title, bars) {
  if (Object.keys(bars).length === 0) return;
  const [names, values] = [Object.keys(bars), Object.values(bars)];
  const lines = [
    `title "${title}"`,
    `x-axis ${JSON.stringify(names)}`,
    `y-axis 0 --> ${Math.ceil(Math.max(...values))}`,
    `bar [${values.map(digits).join(", ")}]`,
  ];
  console.log(["", "```mermaid", "xychart-beta", ...lines.map((line) => `  ${line}`), "```"].join("\n"));
}
