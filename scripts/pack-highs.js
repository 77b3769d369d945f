// dist/highs.js, which "#highs" stands for outside Node. The package's own loader imports Node's modules, which
// webpack and esbuild refuse, and fetches a file that not every bundler copies. This one does neither.
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const ENTRY = `
import load from "highs";
import packed from "highs/runtime";

export default async function () {
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compile(await new Response(bytes).arrayBuffer());
  return new Promise((resolve, reject) => {
    const instantiateWasm = (imports, done) => WebAssembly.instantiate(module, imports).then(done).catch(reject);
    load({ instantiateWasm }).then(resolve, reject);
  });
}`;

const selfContained = {
  name: "self-contained",
  setup({ onLoad }) {
    onLoad({ filter: /highs\.wasm$/ }, ({ path }) => ({ contents: gzipSync(readFileSync(path)), loader: "binary" }));
    // Without their declaration, the tests for Node are constants, and their branches drop out.
    onLoad({ filter: /highs\.mjs$/ }, ({ path }) => ({
      contents: readFileSync(path, "utf8").replace(/var ENVIRONMENT_IS_NODE=[^;]*;/, ""),
    }));
  },
};

export async function packHighs() {
  await build({
    stdin: { contents: ENTRY, resolveDir: "." },
    outfile: "dist/highs.js",
    format: "esm",
    target: "es2022",
    bundle: true,
    minify: true,
    define: { ENVIRONMENT_IS_NODE: "false", "import.meta.url": '""' },
    banner: { js: `/*! The package highs.\n${readFileSync("node_modules/highs/LICENSE", "utf8")}*/` },
    plugins: [selfContained],
  });
}
