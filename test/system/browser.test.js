// One Chromium serves all the suites, since starting it takes longer than most of them.
import { afterAll, afterEach, beforeAll, describe } from "vitest";
import { launchChromium, openPage, serve } from "../support/browser.js";
import example from "./browser/example.js";
import library from "./browser/library.js";
import playground from "./browser/playground.js";

let browser;
const toClose = [];

beforeAll(async () => void (browser = await launchChromium()));
afterEach(() => Promise.all(toClose.splice(0).map((opened) => opened.close())));
afterAll(() => browser?.close());

/** Opens an address, or else files that are served with `headers`, until the test ends. */
async function visit(site, { headers, ...options } = {}) {
  const server = typeof site === "string" ? undefined : await serve(site, { headers });
  const opened = await openPage(browser, server?.url ?? site, options);
  toClose.push(opened.page, ...(server ? [server] : []));
  return opened;
}

describe("the library", () => library(visit));
describe("the example", () => example(visit));
describe("the playground", () => playground(visit));
