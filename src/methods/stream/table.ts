import type { F64s } from "../../../bindings/block";
import type { Engine } from "../../../bindings/engine";
import type { Scope } from "../../../bindings/scope";

/** Rows of numbers in an engine, which can gain rows and columns of zeros. */
export class GrowingTable {
  block: F64s;
  rows = 0;
  columns = 0;
  private scope: Scope;

  constructor(private readonly engine: Engine) {
    this.scope = engine.scope();
    this.block = this.scope.f64(0);
  }

  row(row: number): F64s {
    return this.block.subarray(row * this.columns, (row + 1) * this.columns);
  }

  grow(rows: number, columns: number): void {
    if (rows === this.rows && columns === this.columns) return;
    const scope = this.engine.scope();
    const block = scope.f64(rows * columns);
    for (let row = 0; row < this.rows; row++) block.view.set(this.row(row).view, row * columns);
    this.scope.release();
    Object.assign(this, { scope, block, rows, columns });
  }

  /** Sets the second row to minus the first. */
  mirror(): void {
    this.engine.call.vectorAffine(this.row(1), -1, this.row(0), 0, this.columns);
  }

  release(): void {
    this.scope.release();
  }
}
