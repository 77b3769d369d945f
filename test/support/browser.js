import { existsSync, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

export { ISOLATION, STRICT_POLICY, serve } from "../../playground/server.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];
const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

/** Starts the Chromium that CHROMIUM names, or the one on the PATH. */
export function launchChromium() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error("Chromium is not on the PATH. Install it, or set CHROMIUM to its path.");
  return chromium.launch({ executablePath, args: QUIET });
}

/** A page, with the list of its uncaught errors and console errors. */
export async function openPage(browser, url, options = {}) {
  const page = await browser.newPage(options);
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));
  page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
  await page.goto(url);
  return { page, errors };
}

/** For `serve`: an empty page, and the script-module build at /widemargin.js and /predict.js. */
export function libraryFiles() {
  const folder = new URL("../../dist/browser/", import.meta.url);
  const scripts = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".js"));
  return new Map([
    ["/index.html", '<!doctype html><link rel="icon" href="icon.svg"><title>widemargin</title>'],
    ["/icon.svg", new URL("../../playground/icon.svg", import.meta.url)],
    ...scripts.map((name) => [`/${name}`, new URL(name, folder)]),
  ]);
}

/** Calls a function that a module of the page's server exports. */
export function callIn(page, module, name, ...args) {
  // As text, since Vitest would rewrite the import in a function.
  return page.evaluate(`import("${module}").then((exports) => exports.${name}(...${JSON.stringify(args)}))`);
}
