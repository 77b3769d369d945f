import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, expect, it } from "vitest";
import { launchChromium, openPage } from "../support/browser.js";
import { temporaryFolder, widemargin } from "../support/command.js";
import { clouds, fixturePath } from "../support/data.js";

const path = temporaryFolder();
const LABELS = ["</script><b>one</b>", '"><img src=x onerror=document.title=1>', "a &amp; b's <!--"];
const COLUMNS = ["<u>width</u>", "</td></table><h1>height", "${depth}"];
const TABLE = "<i>&rows.csv";

let browser;
beforeAll(async () => {
  const { x, y } = clouds({ rows: 90, columns: 3, classes: 3 });
  const line = (cells) => cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(",");
  writeFileSync(
    path(TABLE),
    [[...COLUMNS, "kind"], ...x.map((row, at) => [...row, LABELS[y[at]]])].map(line).join("\n"),
  );
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Runs in the page. By title, each section's cells, its legend, and how many coloured pixels its plot has. */
function readPage() {
  const texts = (root, selector) => [...root.querySelectorAll(selector)].map((node) => node.textContent.trim());
  const colouredPixels = (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return data.filter((red, at) => at % 4 === 0 && Math.abs(red - data[at + 2]) > 100).length;
  };
  const sections = [...globalThis.document.querySelectorAll("section")].map((section) => [
    section.querySelector("h2").textContent,
    {
      cells: texts(section, "tbody th, tbody td"),
      legend: texts(section, ".u-label"),
      ink: [...section.querySelectorAll("canvas")].map(colouredPixels),
    },
  ]);
  const { documentElement: root, body, title } = globalThis.document;
  return {
    sections: Object.fromEntries(sections),
    title,
    headings: texts(body, "h1"),
    strays: texts(body, "b, u, img, h1 i"),
    fetched: performance.getEntriesByType("resource").length,
    overflow: root.scrollWidth - root.clientWidth,
  };
}

/** The sections of a command's report, once it has passed what every report must. */
async function reportOf(title, args) {
  const { status, stderr, stdout } = widemargin([...args, "--report", path("report.html"), "--json"]);
  expect(status, stderr).toBe(0);
  const viewport = { width: 400, height: 800 };
  const { page, errors } = await openPage(browser, pathToFileURL(path("report.html")).href, { viewport });
  const { sections, ...rest } = await page.evaluate(readPage);
  await page.close();
  expect({ ...rest, errors }).toEqual({ title, headings: [title], strays: [], fetched: 0, overflow: 0, errors: [] });
  for (const [name, { ink }] of Object.entries(sections))
    for (const pixels of ink) expect(pixels, name).toBeGreaterThan(50);
  const plots = Object.keys(sections).filter((name) => sections[name].ink.length);
  return { sections, plots, printed: JSON.parse(stdout) };
}

it("train and evaluate draw their plots, and keep labels and column names as text", async () => {
  const options = ["--label", "kind", "--method", "linear", "--probability"];
  const training = await reportOf(`Training on ${TABLE}`, ["train", path(TABLE), "-o", path("m.wm"), ...options]);
  expect(training.plots).toEqual(["Convergence", "ROC", "Calibration"]);
  expect(training.sections["Feature weights"].cells).toEqual(expect.arrayContaining(COLUMNS));

  const { sections, plots, printed } = await reportOf(`Evaluation on ${TABLE}`, [
    "evaluate",
    path("m.wm"),
    path(TABLE),
  ]);
  const names = LABELS.toSorted();
  expect(plots).toEqual(["ROC", "Calibration"]);
  expect(sections.ROC.legend).toEqual([...names, "chance"]);
  const rows = printed.confusion.flatMap((counts, own) => [names[own], ...counts.map((count) => String(count || "·"))]);
  expect(sections["Confusion matrix"].cells).toEqual(["", ...names, ...rows]);
});

it("tune draws the search, and names the features with the largest gammas", async () => {
  const search = ["--label", "kind", "--also", "featureGammas,classWeights", "--max-trials", 8];
  const { sections, plots, printed } = await reportOf(`Tuning on ${TABLE}`, ["tune", path(TABLE), ...search]);
  expect(plots).toEqual(["Scores", "Path", "ROC"]);
  expect(sections.Search.cells).toContain(String(printed.best.options.C));
  expect(sections.Search.cells).toContain(JSON.stringify(printed.trials.at(-1).options.classWeights));
  expect(sections["Feature weights"].cells).toEqual(expect.arrayContaining(COLUMNS));
});

it("a search of one option is drawn against the metric, and a regression against its labels", async () => {
  const args = ["tune", fixturePath("data/diabetes.svm"), "--method", "svr", "--space", "C=1,10,100", "--folds", 2];
  expect((await reportOf("Tuning on diabetes.svm", args)).plots).toEqual(["Scores", "Path", "Predictions"]);
});

it("a report may not take the place of the data or the model", () => {
  const before = readFileSync(path(TABLE));
  for (const target of [path(TABLE), path("new.wm")])
    expect(widemargin(["tune", path(TABLE), "--label", "kind", "-o", path("new.wm"), "--report", target]).status).toBe(
      2,
    );
  expect(readFileSync(path(TABLE))).toEqual(before);
});
