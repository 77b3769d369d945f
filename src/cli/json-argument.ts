import { readFileSync } from "node:fs";
import { describe } from "../data/describe";
import { invalidOption } from "../methods/options/option";
import { isRecord } from "../models/file/guards";
import { fileError } from "../node/files";

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8").replace(/^\uFEFF/, "");
  } catch (cause) {
    throw fileError("read", path, cause);
  }
}

/** V8 gives either a position or the token that it did not expect. */
function syntaxFault(text: string, { message }: SyntaxError): string {
  const position = /at position (\d+)/.exec(message)?.[1];
  const token = /^Unexpected token '(.+?)', /s.exec(message)?.[1];
  if (token) return `has ${describe(token)} where JSON allows none`;
  if (!position) return text.trim() ? "ends too soon" : "is empty";
  const lines = text.slice(0, Number(position)).split("\n");
  return `stops being JSON at line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

/** A JSON object, given as it is or as @FILE. `rule` says what the flag takes, and opens any error. */
export function jsonObjectArgument(argument: string, rule: string): Record<string, unknown> {
  const isFile = argument.startsWith("@");
  const [name, text] = isFile ? [argument.slice(1), textOf(argument.slice(1))] : [describe(argument), argument];
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw invalidOption(
      `${rule}, but ${name} ${syntaxFault(text, error as SyntaxError)}. ` +
        "JSON has names and text in double quotes, no comments, and no comma after a last item.",
    );
  }
  if (isRecord(value)) return value;
  throw invalidOption(`${rule}, but ${name} holds ${describe(value)}.`);
}
