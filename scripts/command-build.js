// The command is one script, which src/cli/bin.ts loads with bytecode from a few real runs.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** These are inside it, since finding and parsing their files would slow every start. */
export const INLINED = { commander: "LICENSE", valibot: "LICENSE.md" };

export function licences() {
  const texts = Object.entries(INLINED).map(
    ([name, file]) => `/*! Includes parts of ${name}.\n${readFileSync(`node_modules/${name}/${file}`, "utf8")}*/`,
  );
  return texts.join("\n");
}

const NO_CHILD_PROCESSES = "\0no-child-processes";

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const commandParts = {
  name: "command-parts",
  // Commander wants that module, which takes Node several milliseconds, only for subcommands that are programs.
  resolveId: (id, importer) =>
    id === "node:child_process" && importer.includes("commander") ? NO_CHILD_PROCESSES : null,
  load: (id) => (id === NO_CHILD_PROCESSES ? "module.exports = {};" : null),
  // The WASM gets a file of its own, or it would be read twice: in the script and in its bytecode.
  transform(code, id) {
    if (!id.endsWith("generated/binary.ts")) return null;
    return code.replace(/"([\w+/=]{1000,})"/, (_, source) => {
      this.emitFile({ type: "asset", fileName: "engine.base64", source });
      return `require("node:fs").readFileSync(require("node:path").join(__filename, "../engine.base64"), "latin1")`;
    });
  },
  renderChunk: (code) => code.replaceAll(/(?<![\w.])import\((?=")/g, "importModule("),
  // A script of ASCII needs no decoding, and takes half the memory.
  generateBundle(_, files) {
    files["main.js"].code = files["main.js"].code.replaceAll(/[\u0080-\uffff]/g, escaped);
  },
};

export function writeBytecode() {
  execFileSync(process.execPath, ["scripts/warm-command.js"], { stdio: ["ignore", "ignore", "inherit"] });
}
