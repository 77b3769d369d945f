import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { ISOLATION, STRICT_POLICY } from "./server.js";

/** The library starts its workers from a `blob:` address. */
export function playgroundHeaders(isIsolated) {
  return { "Content-Security-Policy": `${STRICT_POLICY}; worker-src blob:`, ...(isIsolated && ISOLATION) };
}

/** The contents of the playground's files, by path. It uses the built package, as any page would. */
export async function buildPlayground() {
  const { outputFiles } = await build({
    absWorkingDir: fileURLToPath(new URL(".", import.meta.url)),
    entryPoints: ["src/main.ts", "style.css", "index.html", "icon.svg"],
    entryNames: "[name]",
    loader: { ".html": "copy", ".svg": "copy" },
    alias: { widemargin: "../dist/index.js" },
    outdir: "site",
    write: false,
    format: "esm",
    target: "es2022",
    bundle: true,
    splitting: true,
    minify: true,
    logLevel: "error",
  });
  return new Map(outputFiles.map(({ path, contents }) => [`/${basename(path)}`, contents]));
}
