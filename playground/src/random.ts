export interface Random {
  uniform(this: void): number;
  normal(this: void): number;
}

/** The same numbers on every visit, from Park and Miller's generator. */
export function seeded(seed: number): Random {
  let state = seed;
  const uniform = (): number => (state = (state * 48271) % 2147483647) / 2147483647;
  return { uniform, normal: () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform()) };
}
