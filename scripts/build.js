// Writes dist/, unless it was made from the same source. Given names, such as `command`, it rewrites only those bundles.
import "./build-wasm.js";
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { rolldown } from "rolldown";
import { buildForBrowser } from "./browser-build.js";
import { BUNDLES, TYPES } from "./bundles.js";
import { writeBytecode } from "./command-build.js";
import { digestOf } from "./digest.js";
import { packHighs } from "./pack-highs.js";

const STAMP = "dist/.source";

const sources = ["src", "bindings", "scripts"].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => /\.\w+$/.test(name) && !name.includes("binary-checked"))
    .map((name) => join(folder, name)),
);
const digest = digestOf([...sources.sort(), "package.json", "package-lock.json", "tsconfig.json"].filter(existsSync));

async function bundle(bundler, { output, ...options }) {
  const build = await bundler({ ...options, logLevel: "silent" });
  for (const target of output) await build.write(target);
  await build.close();
}

async function writeTypes() {
  const [{ rollup }, { dts }] = await Promise.all([import("rollup"), import("rollup-plugin-dts")]);
  await bundle(rollup, { ...TYPES, plugins: [dts({ compilerOptions: { noCheck: true } })] });
}

const OTHER_STEPS = { bytecode: writeBytecode, highs: packHighs, browser: buildForBrowser, types: writeTypes };

async function write(names = Object.keys({ ...BUNDLES, ...OTHER_STEPS })) {
  for (const name of names) await (name in OTHER_STEPS ? OTHER_STEPS[name]() : bundle(rolldown, BUNDLES[name]));
}

if (process.argv.length > 2) {
  rmSync(STAMP, { force: true });
  // V8 would take stale bytecode for a script of the same length.
  if (process.argv.includes("command")) rmSync("dist/cli", { recursive: true, force: true });
  await write(process.argv.slice(2));
} else if (!existsSync(STAMP) || readFileSync(STAMP, "utf8") !== digest) {
  rmSync("dist", { recursive: true, force: true });
  await write();
  writeFileSync(STAMP, digest);
}
