// What makes widemargin/predict small: the list of what its source calls, and a plugin that leaves the rest out.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { sourcePaths } from "./describe-assembly.js";

/** Methods that only the full library calls. Bundlers keep a class whole, and with it all that these import. */
const UNUSED_METHODS = {
  Scaling: ["apply", "dense", "sparse"],
  "*": ["scorer", "numericColumn", "contents", "stored"],
};

/** Properties that no user, file or built-in object knows by name, and that may therefore be shortened. */
const PRIVATE_NAMES = `
  array i32 f64 view struct passing top fields bytes used list points expansion setting expect section ascending
  integers numbers matrix sparseMatrix tensors metadata seal score decide probabilities toPieces read nonZeros means low
  high denseSlots scales unseenScale hasLargeColumns blank count denseColumns denseTerms gridUnit spreadColumns spread dense
  sparse sparseStarts sparseColumns sparseValues halfNorms origins paddedCount postingRanges postingSlots postingValues
  indexedColumns indexedCount targets panel wide subtracts byPairs paired width root compactColumns classCount scores
  slack texts checked rowsOf PanelMultiple StripRows`;

/** The routines and structs that the light predictor names. */
export function lightNames() {
  const source = sourcePaths("src/models/light")
    .map((path) => readFileSync(path, "utf8"))
    .join("");
  const all = (pattern) => [...new Set([...source.matchAll(pattern)].map(([, name]) => name))].sort();
  return { routines: all(/\bcall\.(\w+)\(/g), structs: all(/\.struct\("(\w+)"/g) };
}

/** What the light module exports a routine as. */
export function shortName(routines, name) {
  return String.fromCharCode("a".charCodeAt(0) + routines.indexOf(name));
}

function withoutUnusedMethods(code, program) {
  const classes = program.body
    .map((node) => node.declaration ?? node)
    .filter(({ type }) => type === "ClassDeclaration");
  const unused = classes.flatMap(({ id, body }) =>
    body.body.filter(({ key }) => [id.name, "*"].some((owner) => UNUSED_METHODS[owner]?.includes(key?.name))),
  );
  return unused.reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), code);
}

const STAND_INS = new Map([
  ["./predictor", "src/models/light/predictor.ts"],
  ["./pieces", "src/models/light/pieces.ts"],
  ["assembly", "bindings/generated/light-assembly.ts"],
]);

export function lightParts() {
  const { routines } = lightNames();
  const shorten = (call, name) => (routines.includes(name) ? `call.${shortName(routines, name)}(` : call);
  return {
    name: "light-parts",
    resolveId(id) {
      const standIn = STAND_INS.get(id.replace(/.*generated\//, ""));
      return standIn && resolve(standIn);
    },
    transform(code) {
      const pruned = code.includes("class ") ? withoutUnusedMethods(code, this.parse(code, { lang: "ts" })) : code;
      return pruned.replace(/\bcall\.(\w+)\(/g, shorten);
    },
  };
}

export const minified = {
  name: "minified",
  async renderChunk(code, _chunk, { format }) {
    const mangle = {
      properties: { regex: new RegExp(`^(${PRIVATE_NAMES.trim().split(/\s+/).join("|")})$`), builtins: true },
    };
    const options = {
      module: format === "es",
      toplevel: true,
      ecma: 2020,
      compress: { passes: 2, pure_getters: true, unsafe: true, unsafe_arrows: true },
      mangle,
    };
    const { minify } = await import("terser");
    return (await minify(code, options)).code;
  },
};
