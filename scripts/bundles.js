// What goes into dist/, as the options of rolldown, and for the types of rollup.
import { readFileSync } from "node:fs";
import { INLINED, commandParts, licences } from "./command-build.js";
import { lightParts, minified } from "./light-build.js";

const { dependencies, optionalDependencies, imports = {} } = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });
const externalBut =
  (...inlined) =>
  (id) =>
    id.startsWith("node:") || id in imports || (!inlined.includes(id) && packages.includes(id.split("/")[0]));
const external = externalBut();
const library = { index: "src/index.ts", node: "src/node.ts" };
const predict = { predict: "src/predict.ts" };
const transform = { target: "es2022" };

/** The modules behind the main entry, each as an entry of its own. Bundlers then drop those that a page does not use. */
function partsOfIndex() {
  const exported = readFileSync(library.index, "utf8").matchAll(/^export (?!type|\*)[^;]*? from "\.\/(.+)";/gm);
  return Object.fromEntries([...exported].map(([, path]) => [`chunks/${path.replaceAll("/", "-")}`, `src/${path}.ts`]));
}

function files(format, extension) {
  return {
    dir: "dist",
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `chunks/[name].${extension}`,
  };
}

const bothFormats = [files("es", "js"), files("cjs", "cjs")].map((output) => ({ ...output, minify: false }));

export const BUNDLES = {
  library: {
    input: { ...library, ...partsOfIndex() },
    external,
    platform: "neutral",
    treeshake: { moduleSideEffects: false },
    transform,
    output: bothFormats,
  },
  predict: {
    input: predict,
    plugins: [lightParts(), minified],
    treeshake: { moduleSideEffects: false, propertyReadSideEffects: false, unknownGlobalSideEffects: false },
    transform,
    output: bothFormats,
  },
  // CommonJS, which Node starts sooner than ES modules.
  launcher: {
    input: "src/cli/bin.ts",
    platform: "node",
    transform,
    output: [{ file: "dist/cli.cjs", format: "cjs", postBanner: "#!/usr/bin/env node" }],
  },
  command: {
    input: "src/cli/main.ts",
    external: (id) => id !== "node:child_process" && externalBut(...Object.keys(INLINED))(id),
    plugins: [commandParts],
    platform: "node",
    transform,
    output: [
      {
        dir: "dist/cli",
        entryFileNames: "main.js",
        format: "cjs",
        codeSplitting: false,
        minify: true,
        postBanner: `${licences()}\n(function (exports, require, __filename, importModule) {`,
        postFooter: "})",
      },
    ],
  },
};

export const TYPES = {
  input: { ...library, ...predict },
  external,
  output: [files("es", "d.ts"), files("es", "d.cts")],
};
