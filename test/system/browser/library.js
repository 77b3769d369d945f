import { createHash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { train } from "../../../dist/index.js";
import { ISOLATION, STRICT_POLICY, callIn, libraryFiles } from "../../support/browser.js";
import { markovChains } from "../../support/chains.js";
import { ROOT, run } from "../../support/command.js";
import { clouds } from "../../support/data.js";

const small = clouds({ rows: 300, columns: 6, classes: 3, spread: 1.2 });
const records = small.x.map(([size, shade, mood]) => ({
  size,
  shade: shade > 0 ? "light" : "dark",
  note: `it was ${mood > 0 ? "a fine day" : "rather wet"} at ${size.toFixed(1)}${shade > 0 ? ", very very very" : ""}`,
}));
const FITS = {
  large: ["kernel", clouds({ rows: 2500, columns: 40, classes: 3, spread: 4 }), { C: 10 }],
  regression: ["kernel", { x: small.x, y: small.x.map(([a, b]) => a * b) }, { method: "svr" }],
  linear: ["linear", small, { method: "linear" }],
  tree: ["tree", small, { method: "tree-svc", ceiling: 80 }],
  chain: ["chain", markovChains({ sequences: 40 }), { method: "sequence" }],
  table: ["kernel", { x: records, y: small.y }, { probability: true }],
};
const NAMES = Object.keys(FITS);
const withPolicy = (policy) => ({ ...ISOLATION, "Content-Security-Policy": policy });

export default function (visit) {
  const inNode = {};
  let files;

  beforeAll(async () => {
    const cases = {};
    files = libraryFiles().set("/fits.js", new URL("../../support/fits.page.js", import.meta.url));
    for (const [name, [kind, data, options]] of Object.entries(FITS)) {
      const model = await train(data, options, { threads: 1 });
      expect(model.kind).toBe(kind);
      cases[name] = { data, options, probe: data.x.slice(0, 20) };
      const scores = model.decisionFunction(cases[name].probe);
      inNode[name] = {
        digest: createHash("sha256").update(model.toBytes()).digest("hex"),
        scores,
        lightScores: scores,
      };
      files.set("/model.wm", model.toBytes());
    }
    files.set("/cases.json", JSON.stringify(cases));
  });

  async function open(headers) {
    const { page, errors } = await visit(files, { headers });
    return { errors, call: (...args) => callIn(page, "/fits.js", ...args) };
  }

  test.each([
    ["one thread without isolation", { "Content-Security-Policy": STRICT_POLICY }, false],
    ["threads with isolation", withPolicy(`${STRICT_POLICY}; worker-src 'self' blob:`), true],
  ])("on %s, a page and its worker train Node's models, show progress and abort", async (_, headers, hasThreads) => {
    const { call, errors } = await open(headers);
    for (const place of [[], ["inWorker"]]) {
      const { code, fractions } = await call(...place, "abortFromTimer");
      expect(code).toBe("ABORTED");
      expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
      expect(fractions.at(-1)).toBeLessThan(1);

      const { results, workersAskedFor, uncaught } = await call(...place, "fit", NAMES);
      expect(results).toEqual(inNode);
      expect(workersAskedFor > 0).toBe(hasThreads);
      expect(uncaught).toEqual([]);
    }
    expect(errors).toEqual([]);
  });

  test.each([
    ["its sources", STRICT_POLICY],
    ["trusted types", `${STRICT_POLICY}; worker-src blob:; require-trusted-types-for 'script'`],
  ])("a policy that forbids workers by %s gets the same model, and is asked once", async (_, policy) => {
    const { call } = await open(withPolicy(policy));
    const outcome = await call("fit", ["large", "large", "large"]);
    expect(outcome).toEqual({ results: { large: inNode.large }, workersAskedFor: 1, uncaught: [] });
  });

  test("a page that cannot compile WebAssembly is told why", async () => {
    const { call } = await open({ "Content-Security-Policy": "default-src 'self'" });
    const refusal = { code: "UNSUPPORTED", message: expect.stringMatching(/current browser.*'wasm-unsafe-eval'/) };
    expect(await call("failures")).toEqual([refusal, refusal]);
    expect(await call("withoutWebAssembly")).toEqual([refusal, refusal]);
  });

  test.runIf(process.arch === "x64")("a processor without SIMD is told so", () => {
    const script = `import("widemargin").then(({ train }) => train({ x: [[0], [1]], y: [0, 1] })).catch(console.log)`;
    const { stdout } = run(process.execPath, ["--no-enable-sse4-1", "-e", script], { cwd: ROOT });
    expect(stdout).toMatch(/cannot compile WebAssembly with SIMD[^]*UNSUPPORTED/);
  });
}
