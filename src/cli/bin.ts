// Loads the command's bundle with its bytecode, which spares parsing it. Bytecode suits only the Node that made it.
// The build leaves its own; any other Node adds a file after its first run, if it may write there.
import { accessSync, constants, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { version } from "../../package.json";
import type { main } from "./main";

const BUNDLE = join(__dirname, "cli", "main.js");
const BYTECODE = join(__dirname, "cli", `${process.version}-${process.platform}-${process.arch}.bytecode`);

/** The bundle is a function of these. It cannot `import` by itself, since Node 20 gives a script no loader. */
type Bundle = (
  exports: object,
  require: NodeJS.Require,
  __filename: string,
  importModule: (name: string) => Promise<unknown>,
) => void;

function readBytecode(): Buffer | undefined {
  try {
    return readFileSync(BYTECODE);
  } catch {
    return undefined;
  }
}

function writeBytecode(script: Script): void {
  const temporary = `${BYTECODE}.${process.pid}`;
  try {
    accessSync(dirname(BYTECODE), constants.W_OK);
  } catch {
    return;
  }
  try {
    writeFileSync(temporary, script.createCachedData(), { flush: true });
    renameSync(temporary, BYTECODE);
  } catch {
    rmSync(temporary, { force: true });
  }
}

/** Runs commands in turn. */
export async function launch(...commands: (readonly string[])[]): Promise<void> {
  const cachedData = readBytecode();
  const script = new Script(readFileSync(BUNDLE, "latin1"), { filename: BUNDLE, ...(cachedData && { cachedData }) });
  const bundle = {} as { readonly main: typeof main };
  (script.runInThisContext() as Bundle)(bundle, require, BUNDLE, (name) => import(name));
  for (const args of commands) await bundle.main(args);
  // V8's flags change the bytecode. Only a run without any replaces it, so that two kinds of run do not take turns.
  const hasFlags = process.execArgv.length > 0 || Boolean(process.env.NODE_OPTIONS);
  if (!cachedData || (script.cachedDataRejected && !hasFlags)) writeBytecode(script);
}

if (require.main === module) {
  const args = process.argv.slice(2);
  if (args.length === 1 && args[0] === "--version") writeFileSync(1, `${version}\n`);
  else void launch(args);
}
