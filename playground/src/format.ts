export function count(value: number): string {
  return value.toLocaleString("en");
}

/** Three digits at most, with an exponent where zeros would pile up. */
export function short(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-3 || size >= 1e7)) return value.toExponential(1).replace(".0e", "e");
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function percent(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}

export function duration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${short(milliseconds / 1000)} s`;
  return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
}

export function size(bytes: number): string {
  return bytes < 1e6 ? `${short(bytes / 1e3)} kB` : `${short(bytes / 1e6)} MB`;
}

export function sentence(words: string): string {
  return `${words[0].toUpperCase()}${words.slice(1)}.`;
}

/** The code of a call, from its `start` on, whose last argument is `options`. */
export function callOf(start: string, options: object): string {
  const lines = Object.entries(options).map(([name, value]) => `  ${name}: ${JSON.stringify(value)},\n`);
  return lines.length > 0 ? `${start}, {\n${lines.join("")}});` : `${start});`;
}
