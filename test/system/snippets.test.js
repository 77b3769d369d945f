// The snippets of the pages that a newcomer copies from, run against the built package.
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { COMMAND, ROOT, run, temporaryFolder } from "../support/command.js";

const PAGES = ["README.md", "docs/choosing.md", "docs/migrating.md"];
/** What installs, tests or serves: every `npm` line, and the example server. */
const SKIPPED_LINE = /^(npm |node \S+\/server\.js).*$/gm;
/** A line such as `model.predict(rows); // [1, 2]` promises that result. */
const PROMISED_RESULT = /^(.+); \/\/ (\[.*\])$/gm;
/** The real npx takes longer to start than these commands take to run. */
const NPX = `npx() { [ "$1" = widemargin ] && "${process.execPath}" "${COMMAND}" "\${@:2}"; }`;

const path = temporaryFolder();

beforeAll(() => {
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/widemargin"));
  writeFileSync(path("package.json"), '{ "type": "module" }');
  cpSync(join(ROOT, "examples"), path("examples"), { recursive: true });
});

function snippetsOf(page) {
  const text = readFileSync(join(ROOT, page), "utf8");
  return [...text.matchAll(/^```(js|sh)\n(.*?)^```$/gms)]
    .map(({ 1: language, 2: code, index }) => ({
      language,
      code: language === "sh" ? code.replace(SKIPPED_LINE, "") : code,
      line: text.slice(0, index).split("\n").length,
    }))
    .filter(({ code }) => code.trim());
}

function runSnippet({ language, code }) {
  const options = { cwd: path() };
  if (language === "sh") return run("bash", ["-e", "-o", "pipefail", "-c", `${NPX}\n${code}`], options);
  const checked = code.replace(PROMISED_RESULT, "assert.deepEqual($1, $2);");
  writeFileSync(path("snippet.js"), `import assert from "node:assert/strict";\n${checked}`);
  return run(process.execPath, ["snippet.js"], options);
}

// A page with no snippet is an empty suite, which fails.
describe.each(PAGES)("%s", (page) => {
  test.each(snippetsOf(page))("the $language at line $line runs with no error or warning", (snippet) => {
    expect(runSnippet(snippet)).toMatchObject({ status: 0, stderr: "" });
  });
});
