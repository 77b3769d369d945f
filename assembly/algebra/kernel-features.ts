import { KernelBlock } from "../kernel/blocks";
import { Tile } from "../kernel/kernel";
import { vectorAffine } from "../linalg/arithmetic";
import { F64s, Scratch } from "../span";

/** out[target][slot] in f64, in rows that are `width` apart. */
export function storeKernelFeatures(
  first: i32,
  end: i32,
  scratch: Scratch,
  block: KernelBlock,
  out: F64s,
  width: i32,
): void {
  const strip = scratch.cast<f64>();
  const panel = block.panel;
  for (let at = first; at < end; at += Tile.StripRows) {
    for (let i = 0, count = block.strip<f64>(at, end, strip); i < count; i++)
      vectorAffine(out.from((at + i) * width), 1, strip.from(i * panel.paddedCount), 0, panel.count);
  }
}
