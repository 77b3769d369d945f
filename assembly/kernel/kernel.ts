export const enum KernelKind {
  Linear,
  Rbf,
  Poly,
  Sigmoid,
  Precomputed,
}

export const enum Tile {
  /** Panels are padded to a multiple of this many points, which both precisions' slabs divide. */
  PanelMultiple = 8,
  /** Rows in a strip: enough to reuse each slab of the panel, few enough to stay in the processor's cache. */
  StripRows = 32,
  /** The same, against a panel of any width. */
  WideStripRows = 4,
  /** A line of a spread panel: six vectors. */
  SpreadBytes = 96,
}

/** A kernel function. Gamma is not here: the points carry it, as a scale on each column. */
@unmanaged
export class Kernel {
  kind: i32;
  degree: i32;
  coef0: f64;
  /** Values are f64, not f32. */
  wide: bool;
  /** Dense columns give −½‖x − z‖² directly, because ‖x‖² + ‖z‖² − 2x·z would cancel even in f64. */
  subtracts: bool;
}
