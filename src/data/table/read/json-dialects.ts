// The ways in which programs and people write a table as JSON.

export type Json = Record<string, unknown>;

function isObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null;
}

/** Python writes NaN and Infinity, and people leave a comma after the last item. */
export function parseLeniently(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    let isInString = false;
    const mend = (token: string): string => {
      if (token === '"') isInString = !isInString;
      return isInString || /^["\\]/.test(token) ? token : token === "," ? "" : `"${token}"`;
    };
    return JSON.parse(text.replace(/\\.|"|NaN|-?Infinity|,(?=\s*[}\]])/g, mend));
  }
}

function areRowNumbers(keys: readonly string[]): boolean {
  return keys.every((key) => /^\d+$/.test(key));
}

/** The records in a file that is one object: `{ "data": [records] }`, or pandas' `{ columns, data }`, columns by name or rows by number. */
export function unwrap(whole: Json): unknown[] {
  const { columns, data } = whole;
  if (Array.isArray(columns) && Array.isArray(data) && data.every(Array.isArray))
    return data.map((row) => Object.fromEntries(row.map((value, at) => [String(columns[at]), value])));
  const values = Object.values(whole);
  const lists = values.filter((value) => Array.isArray(value) && value.length && value.every(isObject));
  if (lists.length === 1) return lists[0] as unknown[];
  if (values.length < 2 || !values.every(isObject)) return [whole];
  const keys = Object.keys(values[0]);
  if (!areRowNumbers(keys)) return areRowNumbers(Object.keys(whole)) ? values : [whole];
  if (values.some((value) => Object.keys(value).length !== keys.length)) return [whole];
  return keys.map((key) =>
    Object.fromEntries(Object.entries(whole).map(([name, column]) => [name, (column as Json)[key]])),
  );
}
