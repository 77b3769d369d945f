// The error of a fit as it falls, on logarithmic axes.
import UPlot from "uplot";
import type { Progress } from "widemargin";
import { byId, onThemeChange, themeColour } from "./dom";
import { short } from "./format";
import { classMark, css } from "./marks";

/** A curve for each problem of the fit. */
export type Curves = Progress["history"];

/** A logarithmic axis has no place for 0. */
const SMALLEST_ERROR = 1e-16;
const MOST_CURVES = 8;

/** At most five powers of ten within a range. */
function powersOfTen(_chart: UPlot, _axis: number, low: number, high: number): number[] {
  const [first, last] = [Math.ceil(Math.log10(low) - 1e-9), Math.floor(Math.log10(high) + 1e-9)];
  const step = Math.ceil((last - first + 1) / 5) || 1;
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, at) => 10 ** (last - at * step)).reverse();
}

function axis(size: number): UPlot.Axis {
  return {
    size,
    gap: 2,
    font: `11px ${getComputedStyle(document.body).fontFamily}`,
    stroke: () => themeColour("muted"),
    grid: { stroke: () => themeColour("line"), width: 1 },
    ticks: { show: false },
    splits: powersOfTen,
    filter: (_, ticks) => ticks,
    values: (_, ticks) => ticks.map(short),
  };
}

export class Chart {
  private readonly place = byId("chart");
  private readonly plot: UPlot;
  private marked: number | undefined;

  constructor() {
    const lines = Array.from({ length: MOST_CURVES }, (_, at) => ({
      stroke: css(classMark(at).colour),
      width: 2,
      spanGaps: true,
      points: { show: (plot: UPlot) => plot.data[0].length < 4 },
    }));
    const options: UPlot.Options = {
      ...this.size(),
      padding: [10, 12, 0, 0],
      legend: { show: false },
      cursor: { show: false },
      scales: {
        x: { time: false, distr: 3, range: (_plot, _low, high) => [1, Math.max(10, high)] },
        y: { distr: 3, range: (_plot, low, high) => (low ? [low / 2, Math.max(2 * high, 10 * low)] : [1e-3, 1]) },
      },
      axes: [axis(24), axis(44)],
      series: [{}, ...lines],
      hooks: { draw: [() => this.drawMarker()] },
    };
    this.plot = new UPlot(options, [[], ...lines.map(() => [])], this.place);
    new ResizeObserver(() => this.place.clientWidth && this.plot.setSize(this.size())).observe(this.place);
    onThemeChange(() => this.plot.redraw(false, true));
  }

  /** With no points to show, the chart goes. */
  show(caption: string, curves: Curves): void {
    const tables = Array.from({ length: MOST_CURVES }, (_, at): UPlot.AlignedData => {
      const errors = new Map(curves[at]?.map(([iteration, error]) => [Math.max(1, iteration), error]));
      return [[...errors.keys()], [...errors.values()].map((error) => Math.max(SMALLEST_ERROR, error))];
    });
    byId("convergence").hidden = curves.every((curve) => curve.length === 0);
    byId("chart-caption").textContent = caption;
    this.marked = undefined;
    this.plot.setData(UPlot.join(tables));
  }

  mark(iteration: number | undefined): void {
    this.marked = iteration;
    this.plot.redraw(false);
  }

  private size(): { width: number; height: number } {
    return { width: this.place.clientWidth, height: this.place.clientHeight };
  }

  private drawMarker(): void {
    if (this.marked === undefined) return;
    const { ctx, bbox } = this.plot;
    ctx.save();
    ctx.fillStyle = themeColour("ink");
    ctx.fillRect(this.plot.valToPos(this.marked, "x", true), bbox.top, devicePixelRatio, bbox.height);
    ctx.restore();
  }
}
