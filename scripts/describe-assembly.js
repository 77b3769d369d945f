// Derives the TypeScript view of the WASM module from its source, so that the two cannot drift apart.
import { readFileSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import ts from "typescript";

const BLOCK_TYPES = new Set(["Bytes", "I32s", "F32s", "F64s", "Reals"]);
const FIELD_BYTES = { bool: 1, i32: 4, f64: 8, pointer: 4 };

function parse(path) {
  return ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
}

export function sourcePaths(directory) {
  const names = readdirSync(directory, { recursive: true }).filter((name) => name.endsWith(".ts"));
  return names.sort().map((name) => join(directory, name));
}

/** Each folder's exports.ts lists the routines that TypeScript may call. */
export function entryPaths(directory) {
  return sourcePaths(directory).filter((path) => basename(path) === "exports.ts");
}

function exportedFunctions(entry) {
  return parse(entry).statements.flatMap(({ exportClause, moduleSpecifier }) => {
    const { statements } = parse(join(dirname(entry), `${moduleSpecifier.text}.ts`));
    return exportClause.elements.map(({ name }) => statements.find((node) => node.name?.text === name.text));
  });
}

function storageOf(type) {
  return type in FIELD_BYTES ? type : "i32";
}

function describeRoutine(routine, typeOf) {
  const parameters = routine.parameters.map((parameter) => [parameter.name.text, parameter.type.getText()]);
  const splits = parameters[0]?.[0] === "first" && parameters[1]?.[0] === "end";
  const own = parameters.slice(splits ? 2 : 0);
  const usesScratch = own[0]?.[1] === "Scratch";
  const list = own.slice(usesScratch ? 1 : 0).map(([name, type]) => `${name}: ${typeOf(type)}`);
  const name = routine.name.text;
  const result = routine.type.getText() === "void" ? "void" : "number";
  return { name, splits, usesScratch, signature: `  ${name}(${list.join(", ")}): ${result};` };
}

/** AssemblyScript puts each field of an unmanaged class at the next multiple of its size. */
function describeStruct(struct, typeOf) {
  const layout = {};
  const types = [];
  let bytes = 0;
  for (const field of struct.members.filter(ts.isPropertyDeclaration)) {
    const storage = storageOf(field.type.getText());
    bytes = Math.ceil(bytes / FIELD_BYTES[storage]) * FIELD_BYTES[storage];
    layout[field.name.text] = [bytes, storage];
    bytes += FIELD_BYTES[storage];
    types.push(`${field.name.text}: ${typeOf(field.type.getText())}`);
  }
  return { name: struct.name.text, layout: { bytes, fields: layout }, type: `{ ${types.join("; ")} }` };
}

/** The text of a module that exports the named routines, for the compiler to start from. */
export function entryFor(directory, names, exportedAs) {
  const entryOf = (name) =>
    entryPaths(directory).find((path) => new RegExp(`\\b${name}\\b`).test(readFileSync(path, "utf8")));
  return names
    .map(
      (name) =>
        `export { ${name} as ${exportedAs(name)} } from "./${entryOf(name).replaceAll("\\", "/").slice(0, -3)}";\n`,
    )
    .join("");
}

/**
 * The text of a module with the types of the exported routines, the structs' layouts and the exported enums.
 * `keptStructs` names the only layouts to give.
 */
export function describeAssembly(directory, keptStructs) {
  const statements = sourcePaths(directory).flatMap((path) => [...parse(path).statements]);
  const structs = statements.filter((node) => ts.isClassDeclaration(node) && !node.typeParameters);
  const structNames = new Set(structs.map((struct) => struct.name.text));
  const typeOf = (type) => {
    if (structNames.has(type)) return `Struct<"${type}">`;
    if (BLOCK_TYPES.has(type)) return `blocks.${type}`;
    if (type in FIELD_BYTES) return type === "bool" ? "boolean" : "number";
    throw new Error(`${directory}: the type ${type} cannot cross into TypeScript`);
  };
  const routines = entryPaths(directory)
    .flatMap(exportedFunctions)
    .map((routine) => describeRoutine(routine, typeOf));
  const described = structs.map((struct) => describeStruct(struct, typeOf));
  const laidOut = described.filter(({ name }) => keptStructs?.includes(name) ?? true);
  const signatures = (splits) =>
    routines.filter((routine) => routine.splits === splits).map((routine) => routine.signature);
  const calling = routines.map(({ name, splits, usesScratch }, index) => [name, { index, splits, usesScratch }]);
  return [
    `import type * as blocks from "../block";`,
    `import type { Struct } from "../struct";`,
    `export interface Routines {\n${signatures(false).join("\n")}\n}`,
    `export interface SplitRoutines {\n${signatures(true).join("\n")}\n}`,
    `export interface Structs {\n${described.map(({ name, type }) => `  ${name}: ${type};`).join("\n")}\n}`,
    `export const ROUTINES = ${JSON.stringify(Object.fromEntries(calling))};`,
    `export const LAYOUTS = ${JSON.stringify(Object.fromEntries(laidOut.map(({ name, layout }) => [name, layout])))} as const;`,
    ...statements.filter(ts.isEnumDeclaration).map((node) => node.getText().replace(/^(export )?(const )?/, "export ")),
    "",
  ].join("\n");
}
