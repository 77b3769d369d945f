// What goes into dist/, as the options of rolldown, and for the types of rollup.
import { readFileSync } from "node:fs";
import { lightParts, minified } from "./light-build.js";

const { dependencies, optionalDependencies, imports = {} } = JSON.parse(readFileSync("package.json", "utf8"));
const packages = Object.keys({ ...dependencies, ...optionalDependencies });
const externalBut = (inlined) => (id) =>
  id.startsWith("node:") || id in imports || (id !== inlined && packages.includes(id.split("/")[0]));
const external = externalBut();
const library = { index: "src/index.ts", node: "src/node.ts" };
const predict = { predict: "src/predict.ts" };
const transform = { target: "es2022" };

/** The modules behind the main entry, each as an entry of its own. Bundlers then drop those that a page does not use. */
function partsOfIndex() {
  const exported = readFileSync(library.index, "utf8").matchAll(/^export (?!type|\*)[^;]*? from "\.\/(.+)";/gm);
  return Object.fromEntries([...exported].map(([, path]) => [`chunks/${path.replaceAll("/", "-")}`, `src/${path}.ts`]));
}

/** The command has a few of valibot's functions inside, since parsing all the others would slow every start. */
function commandBanner({ isEntry, moduleIds }) {
  if (isEntry) return "#!/usr/bin/env node";
  if (!moduleIds.some((id) => id.includes("valibot"))) return "";
  return `/*! Includes parts of valibot.\n${readFileSync("node_modules/valibot/LICENSE.md", "utf8")}*/`;
}

function files(format, extension, chunks = "chunks") {
  return {
    dir: "dist",
    format,
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `${chunks}/[name].${extension}`,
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
  // Minified CommonJS, which Node starts sooner than ES modules.
  command: {
    input: { cli: "src/cli/bin.ts" },
    external: externalBut("valibot"),
    platform: "node",
    transform,
    output: [{ ...files("cjs", "cjs", "cli"), minify: true, postBanner: commandBanner }],
  },
};

export const TYPES = {
  input: { ...library, ...predict },
  external,
  output: [files("es", "d.ts"), files("es", "d.cts")],
};
