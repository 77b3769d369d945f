// dist/browser/: for a plain <script type="module">, with the dependencies inside.
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

function licenceOf(folder) {
  const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
}

export async function buildForBrowser() {
  const { metafile } = await build({
    entryPoints: { widemargin: "dist/index.js" },
    outdir: "dist/browser",
    chunkNames: "chunks/[name]-[hash]",
    format: "esm",
    target: "es2022",
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
  });
  copyFileSync("dist/predict.js", "dist/browser/predict.js");
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^[^(]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync("dist/browser/LICENSES.txt", [...new Set(folders)].sort().map(licenceOf).join("\n\n"));
}
