import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { writeAtomically } from "../../node/files";
import { drawCharts } from "./charts";
import { Html, html } from "./html";

const STYLE = `
body { margin: 0 auto; max-width: 1160px; padding: 24px 16px; background: #f6f7f9; color: #1b2330; font: 15px/1.45 system-ui, sans-serif }
h1 { margin: 0 0 20px; font-size: 24px; overflow-wrap: anywhere }
h2 { margin: 0 0 6px; font-size: 17px }
main { display: grid; gap: 16px; grid-template-columns: repeat(auto-fit, minmax(min(460px, 100%), 1fr)); grid-auto-flow: dense }
section { min-width: 0; padding: 16px 18px; border: 1px solid #dfe3e9; border-radius: 10px; background: white }
section p { margin: 0 0 10px; color: #566173; font-size: 14px }
.wide { grid-column: 1 / -1 }
.scrolls { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: 3px 16px 3px 0; text-align: left; vertical-align: top }
th { color: #566173; font-weight: 500 }
table + table { margin-top: 8px }
.facts td { overflow-wrap: anywhere }
.numbers td, .numbers th:not(:first-child) { padding: 3px 0 3px 14px; text-align: right; white-space: nowrap }
.matrix td, .matrix th:not(:first-child) { padding: 1px; text-align: center }
.shaded { display: block; min-width: 26px; padding: 5px 4px; border-radius: 3px; font-size: 13px }
.bar { display: block; width: 160px; height: 12px; margin-top: 5px }
.bar i { display: block; height: 100%; border-radius: 2px }
.u-legend { font-size: 13px }`;

function plotFile(name: string): Promise<string> {
  return readFile(createRequire(import.meta.url).resolve(`uplot/dist/${name}`), "utf8");
}

/** One file that needs no other. Its policy lets it run its own script, and fetch nothing. */
export async function writePage(path: string, title: string, sections: readonly Html[]): Promise<void> {
  const [library, plotStyle] = await Promise.all([plotFile("uPlot.iife.min.js"), plotFile("uPlot.min.css")]);
  const script = `${library};(${drawCharts.toString()})(uPlot)`;
  const digest = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'`;
  const page = html`<!doctype html>
    <html lang="en">
      <meta charset="utf-8" />
      <meta name="viewport" content="width=device-width, initial-scale=1" />
      <meta http-equiv="Content-Security-Policy" content="${policy}" />
      <title>${title}</title>
      ${new Html(`<style>${plotStyle}${STYLE}</style>`)}
      <h1>${title}</h1>
      <main>${sections}</main>
      ${new Html(`<script>${script}</script>`)}
    </html>`;
  await writeAtomically(path, page.markup);
}
