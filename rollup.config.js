import { readFileSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { dts } from "rollup-plugin-dts";
import esbuild from "rollup-plugin-esbuild";
import { lightParts, minified } from "./scripts/light-build.js";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const external = [/^node:/, ...Object.keys(dependencies)];
const library = { index: "src/index.ts", node: "src/node.ts" };
const predict = { predict: "src/predict.ts" };
const compileOptions = { target: "es2022", include: /\.(ts|json)$/, loaders: { ".json": "json" } };
const compile = esbuild(compileOptions);

/** The command uses a few of valibot's functions, and parsing all the others would slow every start. */
const inlineValibot = {
  name: "inline-valibot",
  resolveId: (id) => (id === "valibot" ? fileURLToPath(import.meta.resolve(id)) : null),
  banner: ({ moduleIds }) =>
    moduleIds.some((id) => id.includes("valibot"))
      ? `/*! Includes parts of valibot.\n${readFileSync("node_modules/valibot/LICENSE.md", "utf8")}*/`
      : "",
};

rmSync("dist", { recursive: true, force: true });

export default [
  { input: library, external, plugins: [compile], output: { dir: "dist", chunkFileNames: "chunks/[name].js" } },
  { input: predict, plugins: [compile, lightParts, minified], treeshake: "smallest", output: { dir: "dist" } },
  // Minified CommonJS, which Node starts sooner than ES modules.
  {
    input: { cli: "src/cli/bin.ts" },
    external: external.filter((name) => name !== "valibot"),
    plugins: [inlineValibot, esbuild({ ...compileOptions, minify: true })],
    output: {
      dir: "dist",
      format: "cjs",
      entryFileNames: "[name].cjs",
      chunkFileNames: "cli/[name].cjs",
      banner: ({ isEntry }) => (isEntry ? "#!/usr/bin/env node" : ""),
      dynamicImportInCjs: false,
    },
  },
  { input: { ...library, ...predict }, external, plugins: [dts()], output: { dir: "dist", chunkFileNames: "chunks/[name].d.ts" } },
];
