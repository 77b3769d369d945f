import { WidemarginError } from "../../../bindings/errors";
import { Fault } from "../../../bindings/generated/assembly";
import { describe } from "../describe";
import { invalidData } from "../matrix";

const LINE_FORM = 'A line looks like "1 3:0.5 7:-2": a label, then index:value pairs.';
/** Space, tab, return, line feed and #. */
const WORD_ENDS = [32, 9, 13, 10, 35];

/** The word that starts at `offset`. The text ends with a line feed. */
export function wordAt(text: Uint8Array, offset: number): string {
  let end = offset;
  while (!WORD_ENDS.includes(text[end])) end++;
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(text.subarray(offset, end));
}

function labelCure(word: string): string {
  if (/[\p{Cc}\uFFFD]/u.test(word))
    return "This does not look like text: give a file in LIBSVM format, plain or gzipped.";
  return /[,;]/.test(word) ? `This may be a table or have several labels. ${LINE_FORM}` : LINE_FORM;
}

/** The error for what the WASM parser reports. */
export function syntaxError(place: string, fault: Fault, text: Uint8Array, faultAt: number): WidemarginError {
  if (fault === Fault.RepeatedIndex)
    return invalidData(`${place}: index ${faultAt} appears twice. Keep one value for each feature.`);
  const word = wordAt(text, faultAt);
  const found = describe(word);
  switch (fault) {
    case Fault.Label:
      return invalidData(`${place}: expected a number as the label but found ${found}. ${labelCure(word)}`);
    case Fault.Group:
      return invalidData(
        `${place}: expected a number after "qid:" but found ${found}. Number the groups, as in "qid:7".`,
      );
    case Fault.IndexTooLarge:
      return new WidemarginError(
        "LIMIT_EXCEEDED",
        `${place}: the index in ${found} is past the limit of 2,147,483,647. Renumber the features.`,
      );
    case Fault.Value:
      return invalidData(
        `${place}: expected a finite number after the colon but found ${found}. ` +
          (word.includes(",")
            ? "Write decimals with a point, and separate pairs with spaces."
            : "Fix the value, or leave the pair out to mean 0."),
      );
    default:
      return invalidData(`${place}: expected index:value but found ${found}. ${LINE_FORM}`);
  }
}

export function missingGroup(name: string, line: number): WidemarginError {
  return invalidData(`${name}, line ${line}: this row has no qid, but others do. Give every row one, or none.`);
}
