import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll, beforeAll, expect, test } from "vitest";
import { ISOLATION } from "../../support/browser.js";
import { ROOT } from "../../support/command.js";

/** Neither is among the training messages. */
const MESSAGES = {
  spam: "Urgent: claim your cash bonus now, just click this link",
  ham: "I think I left my coat at the library, see you at lunch",
};

export default function (visit) {
  let server, url;

  beforeAll(async () => {
    const options = { cwd: ROOT, env: { ...process.env, PORT: "0" }, stdio: ["ignore", "pipe", "inherit"] };
    server = spawn(process.execPath, ["examples/spam/server.js"], options);
    const [greeting] = await Promise.race([once(server.stdout, "data"), once(server, "exit")]);
    [url] = /http:\S+/.exec(greeting);
  });
  afterAll(() => server.kill());

  const classify = (body) => fetch(`${url}classify`, { method: "POST", body });

  async function servedElsewhere() {
    const fetched = async (path) => Buffer.from(await (await fetch(url + path)).arrayBuffer());
    const files = new Map([["/index.html", await fetched("")]]);
    for (const name of ["style.css", "page.js", "predict.js", "spam.wm"]) files.set(`/${name}`, await fetched(name));
    return files;
  }

  test.each(["without", "with"])("%s isolation, the page scores what is typed as the server does", async (way) => {
    const { page, errors } = await (way === "with"
      ? visit(await servedElsewhere(), { headers: ISOLATION })
      : visit(url));
    await page.getByText("Spam: the chance").waitFor();
    for (const [label, message] of Object.entries(MESSAGES)) {
      await page.getByRole("textbox").fill(message);
      const answer = await (await classify(message)).json();
      expect(answer.label).toBe(label);
      expect(await page.locator("output").textContent()).toMatch(label === "spam" ? /^Spam/ : /^Not spam/);
      expect(await page.locator("meter").evaluate((meter) => meter.value)).toBeCloseTo(answer.spam, 12);
    }
    expect(errors).toEqual([]);
  });

  test("the server refuses a long message and an unknown path, and goes on", async () => {
    expect((await classify("a".repeat(100_001))).status).toBe(413);
    expect((await fetch(`${url}server.js`)).status).toBe(404);
    expect((await classify("")).status).toBe(200);
  });
}
