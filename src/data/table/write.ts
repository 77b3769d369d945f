import type { Label } from "../labels";

/** A spreadsheet would run text that starts so as a formula. A signed number is harmless. */
const FORMULA = /^(?![-+][\d.]+$)(\s*[-+=@＝＋－＠]|[\t\r])/;

/** One line of delimited text, whose text stays text in a spreadsheet: a would-be formula gets a leading apostrophe. */
export function csvLine(values: readonly (Label | null)[], delimiter = ","): string {
  const cells = values.map((value) => {
    if (typeof value !== "string") return String(value ?? "");
    const text = FORMULA.test(value) ? `'${value}` : value;
    // A spreadsheet may split at any of these, whichever the file uses.
    return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${cells.join(delimiter)}\n`;
}
