/** Fowler, Noll and Vo's FNV-1a, over UTF-16 code units. Model files depend on its values. */
export function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash;
}
