import { plainNumber } from "../apply/values";
import { Mark } from "./cells";

export interface NumberWord {
  /** If it is in doubt, its value for a decimal mark. */
  readonly value: number;
  /** The mark that it shows to be the decimal one. */
  readonly decimal: Mark;
  /** Its mark, if that could as well part thousands, as in 1,234. */
  readonly doubt: Mark;
}

const LONGEST_NUMBER = 400;
const CURRENCY = /[$€£¥₹₩₽]/;
/** The ways that spreadsheets are told to leave a number alone: '12 and ="12". */
const KEPT_AS_TEXT = /^'(.*)$|^="(.*)"$/;
const DIGITS = /^(\d+|[1-9]\d{0,2}(?:([.,' ])\d{2,3}(?=\2))*([.,' ])\d{3}|)(?:([.,])(\d*))?(e[-+]?\d+)?$/i;

function markOf(char: string | undefined): Mark {
  return char === "." ? Mark.Point : char === "," ? Mark.Comma : Mark.None;
}

/** The last word of a name such as "mass_kg" or "mass (kg)". It is the one unit that cells may have, since no other is sure to fit. */
function unitIn(columnName: string): string {
  return /[_ ([]([a-zµμ°]{1,4})[)\]]?$/i.exec(columnName.normalize("NFKC").slice(-6))?.[1].toLowerCase() ?? "%";
}

/** Reads a number as people and spreadsheets write it: 1,234.5, 1 234,5, (12), 12-, $12, 12 %, and in full-width digits. */
export function readNumberWord(word: string, columnName = ""): NumberWord | undefined {
  if (word.length > LONGEST_NUMBER || !/[\d０-９]/.test(word) || /[²³¹\u2070-\u209f]/.test(word)) return undefined;
  const bare = word.replace(KEPT_AS_TEXT, "$1$2").normalize("NFKC");
  let text = bare.replace(/[−–]/g, "-").replace(/’/g, "'").replace(CURRENCY, "").trim();
  const unit = [unitIn(columnName), "%"].find((suffix) => text.toLowerCase().endsWith(suffix));
  if (unit) text = text.slice(0, -unit.length).trim();
  const negative = /^-(.*)$|^\((.*)\)$|^(.*)-$/.exec(text);
  const match = DIGITS.exec((negative ? negative.slice(1).join("") : text.replace(/^\+/, "")).trim());
  if (!match) return undefined;
  const [all, whole, firstGrouping, grouping, mark, fraction = "", exponent = ""] = match as (string | undefined)[];
  if (grouping && (grouping === mark || (firstGrouping ?? grouping) !== grouping)) return undefined;
  const sign = negative ? -1 : 1;
  if (markOf(grouping) && !firstGrouping && !mark) {
    const value = sign * plainNumber(String(all).replace(",", "."));
    if (isNaN(value)) return undefined;
    return exponent
      ? { value, decimal: markOf(grouping), doubt: Mark.None }
      : { value, decimal: Mark.None, doubt: markOf(grouping) };
  }
  const value = sign * plainNumber(`${whole?.replace(/\D/g, "")}.${fraction}${exponent}`);
  const other = grouping === "." ? Mark.Comma : grouping === "," ? Mark.Point : Mark.None;
  return isNaN(value) ? undefined : { value, decimal: fraction ? markOf(mark) : other, doubt: Mark.None };
}
