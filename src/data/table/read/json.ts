import { WidemarginError } from "../../../../bindings/errors";
import { describe } from "../../describe";
import { invalidData } from "../../matrix";
import { nameKey, plainNumber, textOf } from "../apply/values";
import type { Conventions } from "../sheet/conventions";
import { Sheet } from "../sheet/sheet";
import { type LayoutHints, looksLikeHeader, uniqueNames } from "./csv-layout";
import { type Json, parseLeniently, unwrap } from "./json-dialects";
import { LONGEST_RECORD, PendingText, recordTooLong } from "./pending";
import type { SheetBuilder } from "./sheets";

const DEEPEST = 32;
/** More values than this in one record would take JSON.parse too much memory. */
const MOST_VALUES = 2 ** 22;

const NEWLINE = 10;
const RETURN = 13;
const QUOTE = 34;
const COMMA = 44;
const OPEN_LIST = 91;
const BACKSLASH = 92;
const CLOSE_LIST = 93;
const OPEN_OBJECT = 123;
const CLOSE_OBJECT = 125;

/** Reads a JSON list of records, or records one after another as in JSON Lines, one record at a time. */
export class JsonBuilder implements SheetBuilder {
  sheet: Sheet | undefined;
  private readonly pending = new PendingText();
  private line = 1;
  private list: "before" | "open" | "closed" = "before";
  private records = 0;
  /** A first record that is not in a list waits, since it may be the whole table. */
  private first: [record: Json, line: number] | undefined;

  /** A first row that is a list waits, since the second may show it to be a header. */
  private top: [row: Json & unknown[], line: number] | undefined;
  /** Where the rows are lists: the names in the first, if it is a header. */
  private header: readonly string[] | undefined;

  constructor(
    private readonly conventions: Conventions,
    private readonly hints: Pick<LayoutHints, "header" | "expectedNames">,
  ) {}

  push(text: string): void {
    if (this.pending.add(text)) this.parse(false);
  }

  startSheet(): void {
    this.sheet = new Sheet(
      this.conventions,
      this.sheet?.named,
      this.sheet?.columns.map(({ name }) => name),
    );
  }

  end(): Sheet {
    this.parse(true);
    if (this.list === "open") throw this.fault("the list of records is never closed. Copy the file again");
    const { first } = this;
    if (first)
      for (const record of Array.isArray(first[0]) ? [first[0]] : unwrap(first[0])) this.add(record as Json, first[1]);
    if (!this.sheet && this.top) this.settleTop(this.top, []);
    return this.sheet ?? new Sheet(this.conventions);
  }

  private fault(message: string): Error {
    return invalidData(`${this.conventions.name}, line ${this.line}: ${message}.`);
  }

  private parse(isLast: boolean): void {
    const { text } = this.pending;
    let at = 0;
    for (let end; at < text.length && (end = this.step(text, at, isLast)) > at;) at = end;
    this.pending.keepFrom(at);
    if (this.pending.isOverfull) throw recordTooLong(this.conventions.name, this.line);
  }

  /** Takes what starts at `at`, and returns the position after it; or `at` itself if it needs more text. */
  private step(text: string, at: number, isLast: boolean): number {
    const char = text[at];
    if (char === "\r" && at + 1 === text.length && !isLast) return at;
    if (char === "\n" || (char === "\r" && text[at + 1] !== "\n")) this.line++;
    if (char <= " " || char === ",") return at + 1;
    if (char === "]" && this.list === "open") return ((this.list = "closed"), at + 1);
    if (char !== "{" && char !== "[") return this.skipComment(text, at, isLast);
    if (char === "[" && this.list !== "open") {
      const content = /\S|$/g;
      content.lastIndex = at + 1;
      const next = content.exec(text)?.[0];
      if (!next && !isLast) return at;
      if (next === "{" || next === "[" || next === "]") return ((this.list = "open"), at + 1);
    }
    return this.readRecord(text, at, isLast);
  }

  /** A comment, or the fence that a chat or a README puts around code. */
  private skipComment(text: string, at: number, isLast: boolean): number {
    const lineEnd = /[\r\n]/g;
    lineEnd.lastIndex = at;
    const end = lineEnd.exec(text)?.index ?? text.length;
    if (end === text.length && !isLast) return at;
    if (/^(\/\/|```)/.test(text.slice(at, at + 3))) return end;
    throw this.fault(
      `expected a record such as {"name": 1} but found ${describe(text.slice(at, end))}. Fix it, or give --format`,
    );
  }

  private readRecord(text: string, start: number, isLast: boolean): number {
    let [depth, lines, values] = [0, 0, 0];
    for (let at = start; at < text.length; at++) {
      const char = text.charCodeAt(at);
      if (char === QUOTE) {
        for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) if (text.charCodeAt(at) === BACKSLASH) at++;
      } else if (char === COMMA) values++;
      else if (char === NEWLINE || (char === RETURN && text[at + 1] !== "\n")) lines++;
      else if (char === OPEN_OBJECT || char === OPEN_LIST) {
        if (++depth > DEEPEST || ++values > MOST_VALUES) throw this.tooLarge();
      } else if ((char === CLOSE_OBJECT || char === CLOSE_LIST) && --depth === 0) {
        if (values > MOST_VALUES) throw this.tooLarge();
        if (at - start >= LONGEST_RECORD) throw recordTooLong(this.conventions.name, this.line);
        this.take(text.slice(start, at + 1));
        this.line += lines;
        return at + 1;
      }
    }
    if (isLast) throw this.fault("the record that starts here is never closed. Fix it, or copy the file again");
    return start;
  }

  private tooLarge(): Error {
    return new WidemarginError(
      "LIMIT_EXCEEDED",
      `${this.conventions.name}, line ${this.line}: the record passes the limit of 32 levels or four million values. Write a list of flat records.`,
    );
  }

  private take(text: string): void {
    let record: Json;
    try {
      record = parseLeniently(text) as Json;
    } catch {
      throw this.fault(`the record ${describe(text)} is not valid JSON. Fix it`);
    }
    if (this.records++ === 0 && this.list === "before") return void (this.first = [record, this.line]);
    if (this.first) this.add(...this.first);
    this.first = undefined;
    this.add(record, this.line);
  }

  /** Takes the first list as a header or as a row, by the options, the names expected or the list that follows it. */
  private settleTop([top, line]: [Json & unknown[], number], next: readonly unknown[]): void {
    const names = top.map((cell) => textOf(cell).trim());
    const expected = new Set(this.hints.expectedNames.filter((name) => isNaN(plainNumber(name))).map(nameKey));
    const isHeader =
      this.hints.header ??
      (top.every((cell) => typeof cell === "string") &&
        (names.some((name) => expected.has(nameKey(name))) || looksLikeHeader(names, next.map(textOf))));
    this.sheet = new Sheet(this.conventions, isHeader);
    if (isHeader) this.header = uniqueNames(names);
    else this.add(top, line);
  }

  /** A list is a row whose columns are named by the header or else by their positions. */
  private add(record: Json, line: number): void {
    const isList = Array.isArray(record);
    if (!this.sheet && this.top) this.settleTop(this.top, isList ? record : []);
    if (!this.sheet && isList) return void (this.top = [record, line]);
    const { header } = this;
    this.sheet ??= new Sheet(this.conventions);
    if (isList === (this.sheet.named && !header))
      throw this.fault("some rows are objects and some are lists. Write them all one way");
    if (!isList) return this.sheet.addRecord(record, line);
    if (header && record.length > header.length)
      throw this.fault(`a row has ${record.length} values, but the header has ${header.length}. Name every column`);
    this.sheet.addRecord(Object.fromEntries(record.map((value, at) => [header?.[at] ?? at + 1, value])), line);
  }
}
