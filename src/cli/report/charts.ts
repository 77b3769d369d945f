import type UPlot from "uplot";
import { type Html, html } from "./html";

export interface Series {
  readonly name: string;
  /** Ascending in x. */
  readonly points: readonly (readonly [x: number, y: number])[];
  /** A plain line, by default. */
  readonly style?: "dots" | "marked" | "guide" | "steps";
}

export interface Chart {
  readonly x: string;
  readonly y: string;
  readonly isLogarithmic?: boolean;
  readonly series: readonly Series[];
}

/** A place for `drawCharts` to fill. */
export function chart(contents: Chart): Html {
  const description = `${contents.y} against ${contents.x}`;
  return html`<div role="img" aria-label="${description}" data-chart="${JSON.stringify(contents)}"></div>`;
}

/** Runs in the page, to which it goes as text. So it may use nothing from outside itself. */
export function drawCharts(Plot: typeof UPlot): void {
  const colours = ["#2563eb", "#ea580c", "#059669", "#c026d3", "#ca8a04", "#0891b2", "#dc2626", "#7c3aed"];
  const short = (value: number | null): string => {
    if (value === null) return "";
    const isExtreme = value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6);
    return isExtreme ? value.toExponential(1).replace(".0e", "e") : String(Number(value.toPrecision(5)));
  };
  const axis = (label: string, size: number): UPlot.Axis => {
    return { label, size, values: (_, ticks) => ticks.map(short), grid: { stroke: "#eef0f3" }, ticks: { show: false } };
  };
  const powersOfTen = (_: UPlot, ticks: number[]): (number | null)[] =>
    ticks.map((tick) => (tick.toExponential(0).startsWith("1") ? tick : null));
  const padded = (_: UPlot, low: number, high: number): UPlot.Range.MinMax => {
    const margin = (high - low) / 40 || 1;
    return [low - margin, high + margin];
  };
  for (const place of document.querySelectorAll<HTMLElement>("[data-chart]")) {
    const { x, y, isLogarithmic, series } = JSON.parse(place.dataset.chart as string) as Chart;
    const lines = series.map(({ name, style }, at): UPlot.Series => {
      const stroke = style === "guide" ? "#94a3b8" : colours[at % colours.length];
      return {
        label: name,
        stroke,
        width: 2,
        // Each series has its own x values, and is drawn through them alone.
        facets: [{ scale: "x" }, { scale: "y" }],
        paths: (plot, own) => {
          const path = new Path2D();
          const radius = 2.5 * devicePixelRatio;
          let level: number | undefined;
          for (const point of series[own - 1].points) {
            const [left, top] = [plot.valToPos(point[0], "x", true), plot.valToPos(point[1], "y", true)];
            if (style === "steps" && level !== undefined) path.lineTo(left, level);
            level = top;
            if (style !== "dots") path.lineTo(left, top);
            if (style !== "dots" && style !== "marked") continue;
            path.moveTo(left + radius, top);
            path.arc(left, top, radius, 0, 2 * Math.PI);
            path.moveTo(left, top);
          }
          return { stroke: path };
        },
        ...(style === "guide" && { dash: [6, 6] }),
      };
    });
    const size = (): { width: number; height: number } => ({ width: place.clientWidth, height: 320 });
    const options: UPlot.Options = {
      ...size(),
      mode: 2,
      cursor: { show: false },
      legend: { live: false },
      scales: { x: { time: false, range: padded }, y: isLogarithmic ? { distr: 3 } : { range: padded } },
      axes: [
        axis(x, 28),
        { ...axis(y, 60), ...(isLogarithmic && { grid: { stroke: "#eef0f3", filter: powersOfTen } }) },
      ],
      series: [{}, ...lines],
    };
    const data = series.map(({ points }) => [points.map(([left]) => left), points.map(([, top]) => top)]);
    const plot = new Plot(options, [null, ...data] as unknown as UPlot.AlignedData, place);
    addEventListener("resize", () => plot.setSize(size()));
  }
}
