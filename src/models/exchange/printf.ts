// Numbers as C's printf writes them. The files and result lines of LIBSVM and LIBLINEAR are in its forms.

/** `%.{digits}g`. */
export function general(value: number, digits = 6): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (Number.isInteger(value) && Math.abs(value) < Math.min(10 ** digits, 2 ** 53)) return String(value);
  const text = roundedToEven(Math.abs(value), digits);
  const mark = text.indexOf("e");
  const exponent = Number(text.slice(mark + 1));
  let end = mark;
  while (text[end - 1] === "0") end--;
  const figures = text[0] + text.slice(2, end);
  return (value < 0 ? "-" : "") + (exponent < -4 || exponent >= digits ? scientific : positional)(figures, exponent);
}

/** `%.17g`, which reads back as the same number. */
export function exact(value: number): string {
  return general(value, 17);
}

/** As `toExponential`, but a value that is exactly halfway goes to the even digit, not up. */
function roundedToEven(value: number, digits: number): string {
  const text = value.toExponential(digits - 1);
  const exponent = Number(text.slice(text.indexOf("e") + 1));
  const mayBeHalfway = Number.isInteger(value * 2 ** (digits - exponent));
  if (!mayBeHalfway) return text;
  const long = value.toExponential(100);
  const staysDown = /^[02468]50*e/.test(long.slice(digits));
  return staysDown ? long.slice(0, digits + 1) + long.slice(long.indexOf("e")) : text;
}

function scientific(figures: string, exponent: number): string {
  return `${positional(figures, 0)}e${exponent < 0 ? "-" : "+"}${String(Math.abs(exponent)).padStart(2, "0")}`;
}

function positional(figures: string, exponent: number): string {
  if (exponent < 0) return `0.${"0".repeat(-exponent - 1)}${figures}`;
  const whole = exponent + 1;
  return figures.length <= whole ? figures.padEnd(whole, "0") : `${figures.slice(0, whole)}.${figures.slice(whole)}`;
}
