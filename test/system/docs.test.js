import { existsSync, readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { referencePage } from "../../scripts/reference-page.js";
import { ROOT } from "../support/command.js";

const DOCS = readdirSync(join(ROOT, "docs")).map((name) => `docs/${name}`);
const PAGES = ["README.md", ...DOCS.filter((name) => name.endsWith(".md"))];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const proseOf = (page) => read(page).replace(/^```.*?^```$/gms, "");

function linksOf(page) {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, target, anchor]) => ({
    page,
    file: target ? join(dirname(page), target) : page,
    anchor,
  }));
}

/** As GitHub makes them of headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

test("the reference page is what `npm run docs` would write", () => {
  expect(read("docs/reference.md")).toBe(referencePage());
});

test("every link between the pages leads to a file, and to a heading if it names one", () => {
  const isDead = ({ file, anchor }) =>
    !existsSync(join(ROOT, file)) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  expect(PAGES.flatMap(linksOf).filter(isDead)).toEqual([]);
});

test("the README links to every page, and every picture is on a page", () => {
  const filesFrom = (pages) => pages.flatMap(linksOf).map(({ file }) => file);
  expect(filesFrom(["README.md"])).toEqual(expect.arrayContaining(PAGES.slice(1)));
  expect(filesFrom(PAGES)).toEqual(expect.arrayContaining(DOCS));
});
