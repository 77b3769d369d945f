// Compiles assembly/ and writes it, with its types and the worker's script, into bindings/generated/.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describeAssembly, entryFor, entryPaths, sourcePaths } from "./describe-assembly.js";
import { digestOf } from "./digest.js";
import { lightNames, shortName } from "./light-build.js";

const OUTPUT = "bindings/generated";
const SCRIPTS = ["scripts/build-wasm.js", "scripts/describe-assembly.js"];
const BANNER = "// Written by scripts/build-wasm.js.\n";

async function compile(target, entries, readFile) {
  const { main } = await import("assemblyscript/asc");
  let binary;
  const writeFile = (_name, contents) => void (binary = Buffer.from(contents));
  const { error } = await main([...entries, "--target", target, "--outFile", "module.wasm"], {
    stderr: process.stderr,
    writeFile,
    readFile,
  });
  if (error) process.exit(1);
  return binary;
}

/** The module has no atomic instructions, so its shared and unshared builds differ in one flag of the memory import. */
function moduleSource(binary) {
  const memoryImport = Buffer.from("\x03env\x06memory\x02", "latin1");
  const flagOffset = binary.indexOf(memoryImport) + memoryImport.length;
  if (binary[flagOffset] !== 1) throw new Error("The module does not import a memory with a maximum.");
  return `export const MEMORY_FLAGS_OFFSET = ${flagOffset};\nexport const BINARY: string = "${binary.toString("base64")}";\n`;
}

/** Binaryen's own passes for size save more than the compiler's choice of them. */
async function shrunk(binary) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.readBinary(binary);
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt } = binaryen.Features;
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt);
  binaryen.setOptimizeLevel(2);
  binaryen.setShrinkLevel(2);
  // A multiplication and an addition, which would otherwise stay a call inside every loop: Node 20 inlines none.
  binaryen.setAlwaysInlineMaxSize(5);
  for (let round = 0; round < 3; round++) module.optimize();
  return module.emitBinary();
}

/** The module of widemargin/predict, which has only the routines that it calls. */
async function lightModuleSource(routines) {
  const readFile = (name, folder) => {
    if (name.endsWith("light.ts")) return entryFor("assembly", routines, (routine) => shortName(routines, routine));
    return existsSync(join(folder, name)) ? readFileSync(join(folder, name), "utf8") : null;
  };
  const { zlibAsync } = await import("@gfx/zopfli");
  const deflated = Buffer.from(
    await zlibAsync(await shrunk(await compile("light", ["light.ts"], readFile)), { numiterations: 50 }),
  );
  return `export const DEFLATED: string = "${deflated.toString("base64")}";\n`;
}

async function writeIfStale(name, source, dependsOn = null) {
  const path = join(OUTPUT, name);
  const banner = `${BANNER}// Source ${digestOf([...sourcePaths("assembly"), "asconfig.json", ...SCRIPTS], dependsOn)}\n`;
  if (existsSync(path) && readFileSync(path, "utf8").startsWith(banner)) return;
  writeFileSync(path, banner + (await source()));
}

const wholeModule = (target) => async () => moduleSource(await compile(target, entryPaths("assembly")));
const light = lightNames();

mkdirSync(OUTPUT, { recursive: true });
await writeIfStale("binary.ts", wholeModule("release"));
await writeIfStale("light-binary.ts", () => lightModuleSource(light.routines), light);
if (process.argv.includes("--checked")) await writeIfStale("binary-checked.ts", wholeModule("checked"));
await writeIfStale("assembly.ts", () => describeAssembly("assembly"));
await writeIfStale("light-assembly.ts", () => describeAssembly("assembly", light.structs), light);

const worker = buildSync({ entryPoints: ["bindings/worker.ts"], bundle: true, minify: true, write: false });
const workerSource = JSON.stringify(worker.outputFiles[0].text);
await writeIfStale("worker-source.ts", () => `export const WORKER_SOURCE: string = ${workerSource};\n`, workerSource);
