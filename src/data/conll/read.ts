import { throwIfAborted } from "../../../bindings/driver";
import { WidemarginError } from "../../../bindings/errors";
import { counted } from "../describe";
import type { TextSource } from "../libsvm/read";
import { invalidData } from "../matrix";
import type { RuntimeOptions } from "../runtime";
import { asUtf8 } from "../text-encoding";

const MOST_LINE_LENGTH = 2 ** 26;
const TOKENS_PER_BATCH = 2 ** 15;
const DOCUMENT_MARK = "-DOCSTART-";
/** CR CR LF is CRLF that was converted twice, and would otherwise end a sentence at each token. */
const LINE_END = /\r{0,2}\n|\r/;
/** A lone "#" can be a word, so a comment has the form that CoNLL-U gives it. */
const COMMENT = /^# ?(?:[\w.:-]+(?: [\w.:-]+)? = |new(?:doc|par)$)/;
/** The first line of a sentence in CoNLL-U: ten columns, with the token's number first and its head's seventh. */
const FIRST_CONLLU_LINE = /^(?:1|1-\d+|0\.1)(?:\t[^\t]+){5}\t(?:\d+|_)(?:\t[^\t]+){3}$/;
/** In CoNLL-U: a comment, a contraction of the words that follow, or a word that the text leaves out. */
const NO_CONLLU_WORD = /^(?:#|\d+[-.]\d+\t)/;
const CONLLU_COLUMNS = { count: 10, word: 1, partOfSpeech: 3 };

/** A row for each token, and a group for each sentence. */
export interface TokenDataset {
  /**
   * All of each line's columns, since only a model can tell whether the last is a label. Training leaves out a last
   * column that equals `y`, and prediction reads as many columns as training kept. Of CoNLL-U, they are the word
   * and its part of speech.
   */
  readonly x: string[][];
  /** The last column; null if it is the only one. */
  readonly y: (string | null)[];
  readonly groups: number[];
  readonly source: { readonly name: string; readonly lines: number[] };
}

/** The lines that each chunk completes. */
async function* linesOf({ name, chunks }: TextSource): AsyncGenerator<string[]> {
  const decoder = new TextDecoder();
  let [rest, returns, count] = ["", "", 0];
  for await (const chunk of asUtf8(chunks)) {
    const text = returns + decoder.decode(chunk, { stream: true });
    // They may be the start of a line end that the next chunk completes.
    returns = text.slice(-2).replace(/^[^]*[^\r]/, "");
    const lines = text.slice(0, text.length - returns.length).split(LINE_END);
    lines[0] = rest + lines[0];
    if (lines[0].length > MOST_LINE_LENGTH) {
      const message = `${name}, line ${count + 1}: the line is passing the limit of 64 MiB. Put each token on a line of its own.`;
      throw new WidemarginError("LIMIT_EXCEEDED", message);
    }
    rest = lines.pop() as string;
    count += lines.length;
    yield lines;
  }
  yield [rest + decoder.decode()];
}

/** Tabs part the columns if there are any, so that a word may hold a space. */
function cellsOf(line: string): string[] {
  const text = line.replace(/^[ \t]+|[ \t]+$/g, "");
  if (text === "") return [];
  return text.split(text.includes("\t") ? / *\t[ \t]*/ : / +/);
}

/** `readConll` in batches of whole sentences, which end once they have `tokensPerBatch` tokens. Groups count on. */
export async function* readConllBatches(
  source: TextSource,
  { signal }: RuntimeOptions = {},
  tokensPerBatch = TOKENS_PER_BATCH,
): AsyncGenerator<TokenDataset> {
  let batch = noTokens(source);
  let [line, sentence, width, isInSentence, isConllu] = [0, 0, 0, false, false];
  for await (const lines of linesOf(source)) {
    throwIfAborted(signal);
    for (const text of lines) {
      line++;
      isConllu ||= width === 0 && FIRST_CONLLU_LINE.test(text);
      if (isConllu ? NO_CONLLU_WORD.test(text) : !isInSentence && COMMENT.test(text)) continue;
      const cells = cellsOf(text);
      if (cells.length === 0 || cells[0] === DOCUMENT_MARK) {
        isInSentence = false;
        if (batch.x.length < tokensPerBatch) continue;
        yield batch;
        batch = noTokens(source);
        continue;
      }
      width ||= isConllu ? CONLLU_COLUMNS.count : cells.length;
      if (cells.length !== width) {
        throw invalidData(
          `${source.name}, line ${line}: it has ${counted(cells.length, "column")} but the first token has ${width}. ` +
            "Give every token the same columns, and end each sentence with an empty line.",
        );
      }
      if (!isInSentence) sentence++;
      isInSentence = true;
      const token = isConllu ? [cells[CONLLU_COLUMNS.word], cells[CONLLU_COLUMNS.partOfSpeech]] : cells;
      batch.x.push(token);
      batch.y.push(token.length > 1 ? token[token.length - 1] : null);
      batch.groups.push(sentence);
      batch.source.lines.push(line);
    }
  }
  if (batch.x.length > 0) yield batch;
}

function noTokens({ name }: TextSource): TokenDataset {
  return { x: [], y: [], groups: [], source: { name, lines: [] } };
}

/** Reads CoNLL columns: a token on each line, its word first and its label last, and an empty line after each sentence. */
export async function readConll(source: TextSource, runtime: RuntimeOptions = {}): Promise<TokenDataset> {
  let all = noTokens(source);
  for await (const batch of readConllBatches(source, runtime, Infinity)) all = batch;
  return all;
}
