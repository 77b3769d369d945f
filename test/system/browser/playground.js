import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { describeMethods, loadModel, readTable, train } from "../../../dist/index.js";
import { buildPlayground, playgroundHeaders } from "../../../playground/build.js";
import { clouds } from "../../support/data.js";

const MARKUP = ["<b>bold</b>", "<i>slanted & so on</i>"];

function csv({ x, y }) {
  const header = ["<u>first</u>", ...x[0].slice(1).map((_, column) => `c${column}`), "kind"];
  return [header, ...x.map((row, at) => [...row.map((value) => value.toFixed(3)), MARKUP[y[at]]])].join("\n");
}

/** What a user does on the page, and what they see. */
function controlsOf(page) {
  const settled = () => page.locator("#result[aria-busy=false]").waitFor();
  return {
    settled,
    text: (selector) => page.locator(selector).textContent(),
    figure: (name) => page.locator("#figures div", { hasText: name }).locator("dd").textContent(),
    async downloaded() {
      await settled();
      const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#download").press("Enter")]);
      return new Uint8Array(readFileSync(await download.path()));
    },
    drop: (name, contents) =>
      page.evaluate(
        ([name, contents]) => {
          const dataTransfer = new globalThis.DataTransfer();
          dataTransfer.items.add(new File([contents], name));
          globalThis.document.dispatchEvent(new globalThis.DragEvent("drop", { dataTransfer }));
        },
        [name, contents],
      ),
    /** Whether the plot is more blue or more orange, a share of the way across and down. */
    tintAt: (across, down) =>
      page.locator("#plot").evaluate(
        async (canvas, [across, down]) => {
          await new Promise(globalThis.requestAnimationFrame);
          const [red, , blue] = canvas
            .getContext("2d")
            .getImageData(across * canvas.width, down * canvas.height, 1, 1).data;
          return red > blue ? "orange" : "blue";
        },
        [across, down],
      ),
  };
}

export default function (visit) {
  let files;
  beforeAll(async () => void (files = await buildPlayground()));

  async function open(isIsolated, options) {
    const { page, errors } = await visit(files, { headers: playgroundHeaders(isIsolated), ...options });
    return { page, errors, ...controlsOf(page) };
  }

  test("with isolation, it trains at once, replays the fit, takes the registry's options and runs the race", async () => {
    const { page, errors, settled, text, figure, downloaded } = await open(true);
    await settled();
    expect(await text("#threads")).toMatch("use threads");
    expect(await text("#legend")).toMatch(/Boundary.*Margin.*Support vector/);
    expect((await loadModel(await downloaded())).supportIndices).toHaveLength(Number(await figure("Support vectors")));

    expect(Number(await figure("Duality gap"))).toBeLessThan(0.01);
    await page.locator("#step").press("Home");
    await expect.poll(() => figure("Iterations"), { timeout: 30_000 }).toBe("1");
    expect(Number(await figure("Duality gap"))).toBeGreaterThan(0.5);

    const suitable = describeMethods().filter(({ task }) => task !== "sequence" && task !== "constraints");
    expect((await page.locator("#method option").allTextContents()).sort()).toEqual(
      suitable.map(({ name }) => name).sort(),
    );
    await page.selectOption("#method", "l2-svc");
    await page.selectOption("#solver", "mdm");
    expect(await page.locator("#option-degree").isVisible()).toBe(false);
    await page.selectOption("#option-kernel", "poly");
    await page.locator("#option-degree").fill("1.5");
    await page.keyboard.press("Enter");
    await page.locator("#error", { hasText: 'Option "degree" must be a whole number' }).waitFor();
    await page.locator("#option-degree").fill("1");
    await page.keyboard.press("Enter");
    const { options } = await loadModel(await downloaded());
    expect(options).toMatchObject({ method: "l2-svc", solver: "mdm", kernel: "poly", degree: 1 });

    await page.selectOption("#race-features", "16");
    await page.locator("#run-race").press("Enter");
    await page.locator("#verdict", { hasText: "1,000 of 1,000 predictions agree" }).waitFor();
    expect(errors).toEqual([]);
  });

  test("without isolation and at a phone's width, points are drawn by keyboard, pointer and touch", async () => {
    const phone = { viewport: { width: 340, height: 800 }, hasTouch: true };
    const { page, errors, settled, text, downloaded, tintAt } = await open(false, phone);
    expect(await text("#threads")).toMatch("one thread");
    await page.locator("#clear").press("Enter");
    await page.getByText("Draw points of two classes or more.").waitFor();
    await page.keyboard.press("Tab");
    for (const key of ["Shift+ArrowLeft", "Enter", "2", "Shift+ArrowRight", "Shift+ArrowRight", "Enter"])
      await page.keyboard.press(key);
    expect(
      (await loadModel(await downloaded())).predict([
        [-0.6, 0],
        [0.6, 0],
      ]),
    ).toEqual(["blue", "orange"]);
    expect([await tintAt(0.35, 0.45), await tintAt(0.65, 0.45)]).toEqual(["blue", "orange"]);

    await page.getByText("Green").locator("..").tap();
    await page.locator("#plot").tap({ position: { x: 40, y: 40 } });
    await page.getByText("Pink").locator("..").click();
    await page.locator("#plot").click({ position: { x: 240, y: 240 } });
    expect((await loadModel(await downloaded())).classes).toEqual(["blue", "green", "orange", "pink"]);
    await page.getByText("Erase", { exact: true }).locator("..").click();
    await page.locator("#plot").click({ position: { x: 40, y: 40 } });
    await settled();
    expect((await loadModel(await downloaded())).classes).toEqual(["blue", "orange", "pink"]);
    expect(await page.locator("html").evaluate((root) => root.scrollWidth)).toBe(340);
    expect(errors).toEqual([]);
  });

  test("a dropped table gives Node's model, its text stays text, and a long fit can be stopped", async () => {
    const { page, errors, text, downloaded, drop } = await open(true);
    await drop("empty.csv", "");
    await page.locator("#file-error", { hasText: "empty.csv" }).waitFor();

    const table = csv(clouds({ rows: 150, columns: 4 }));
    await drop("<s>mine.csv", table);
    await page.locator("#legend", { hasText: MARKUP[1] }).waitFor();
    expect(await downloaded()).toEqual((await train(await readTable(table, { label: "kind" }))).toBytes());
    expect(await text("#file-name")).toBe("<s>mine.csv");
    expect(await text("#across")).toMatch("<u>first</u>");
    expect(await page.locator("b, i, u, s").count()).toBe(0);

    await page.selectOption("#solver", "fapg");
    await page.locator("#option-C").fill("1e6");
    await page.keyboard.press("Enter");
    await drop("large.csv", csv(clouds({ rows: 3000, columns: 4, spread: 4 })));
    await page.locator("#hint", { hasText: "3,000 rows" }).waitFor();
    await page.locator("#stop").click();
    expect(await text("#status")).toMatch("Stopped");
    expect(errors).toEqual([]);
  });
}
