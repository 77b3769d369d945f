/** ln x for a positive, finite x. `Math.log` differs between runtimes in its last bit, and models must not. */
export function logarithm(x: number): number {
  const exponent = Math.round(Math.log2(x));
  const z = (x - 2 ** exponent) / (x + 2 ** exponent);
  // The series of artanh z, with |z| under 0.18.
  let sum = 0;
  for (let power = 21; power > 0; power -= 2) sum = sum * z * z + 2 / power;
  return sum * z + exponent * Math.LN2;
}
