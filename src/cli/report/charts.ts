import type UPlot from "uplot";
import { type Html, html } from "./html";

export interface Series {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** A plain line, by default. */
  readonly style?: "dots" | "rings" | "marked" | "guide" | "steps";
}

export interface Axis {
  readonly name: string;
  readonly isLogarithmic?: boolean;
  readonly isWhole?: boolean;
}

export interface Chart {
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

/** A place for `drawCharts` to fill. */
export function chart(contents: Chart): Html {
  const description = `${contents.y.name} against ${contents.x.name}`;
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
  const padded = (low: number, high: number): [number, number] => {
    const margin = (high - low) / 25 || 1;
    return [low - margin, high + margin];
  };
  const scale = ({ isLogarithmic }: Axis): UPlot.Scale => ({
    time: false,
    distr: isLogarithmic ? 3 : 1,
    range: (_, low, high) =>
      isLogarithmic ? (padded(Math.log(low), Math.log(high)).map(Math.exp) as [number, number]) : padded(low, high),
  });
  /** 1, 2 and 5 times the powers of ten; over a wide range, some of those powers alone. */
  const roundTicks: UPlot.Axis.Splits = (_, __, low, high) => {
    const decades = Math.log10(high / low);
    const ticks: number[] = [];
    for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power += Math.ceil(decades / 8))
      ticks.push(...(decades < 2.5 ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${power}`)));
    return ticks.filter((tick) => tick >= low && tick <= high);
  };
  const axis = ({ name, isLogarithmic, isWhole }: Axis, size: number): UPlot.Axis => ({
    label: name,
    size,
    values: (_, ticks) => ticks.map((tick) => (isWhole && tick % 1 ? "" : short(tick))),
    grid: { stroke: "#eef0f3" },
    ticks: { show: false },
    ...(isLogarithmic && { splits: roundTicks, filter: (_, ticks) => ticks }),
  });
  for (const place of document.querySelectorAll<HTMLElement>("[data-chart]")) {
    const { x, y, series } = JSON.parse(place.dataset.chart as string) as Chart;
    const lines = series.map(({ name, style }, at): UPlot.Series => {
      const stroke = style === "guide" ? "#94a3b8" : colours[at % colours.length];
      const isJoined = style !== "dots" && style !== "rings";
      return {
        label: name,
        stroke,
        width: 2,
        // Each series has its own x values, and is drawn through them alone.
        facets: [{ scale: "x" }, { scale: "y" }],
        paths: (plot, own) => {
          const path = new Path2D();
          const radius = (style === "rings" ? 7 : 2.5) * devicePixelRatio;
          let level: number | undefined;
          for (const point of series[own - 1].points) {
            const [left, top] = [plot.valToPos(point[0], "x", true), plot.valToPos(point[1], "y", true)];
            if (style === "steps" && level !== undefined) path.lineTo(left, level);
            level = top;
            if (isJoined) path.lineTo(left, top);
            if (isJoined && style !== "marked") continue;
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
      scales: { x: scale(x), y: scale(y) },
      axes: [axis(x, 28), axis(y, 60)],
      series: [{}, ...lines],
    };
    const data = series.map(({ points }) => [points.map(([left]) => left), points.map(([, top]) => top)]);
    const plot = new Plot(options, [null, ...data] as unknown as UPlot.AlignedData, place);
    addEventListener("resize", () => plot.setSize(size()));
  }
}
