import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Imports point one way: each folder may use only those after it. */
const LAYERS = ["cli", "cluster", "node", "tuning", "methods", "optimize", "models", "kernel", "data"];
const NODE_ONLY = ["cli", "cluster", "node"];

const noNode = {
  group: ["node:*"],
  message: "A browser loads this file. Node's modules belong in src/node or src/cli.",
};
const noAssembly = { group: ["**/assembly/**"], message: "Reach WASM through the bindings." };

function restricted(files, patterns) {
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function layerRules(layer, place) {
  const above = LAYERS.slice(0, place);
  const upward = {
    regex: `^(\\.\\./)+(${[...above, "index", "predict$"].join("|")})(/|$)`,
    message: `src/${layer} may not import from a layer above it.`,
  };
  return restricted([`src/${layer}/**`], [upward, noAssembly, ...(NODE_ONLY.includes(layer) ? [] : [noNode])]);
}

export default defineConfig(
  { ignores: ["dist", "bindings/generated"] },
  js.configs.recommended,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  { files: ["**/page.js", "**/*.page.js"], languageOptions: { globals: globals.browser } },
  {
    files: ["src/**/*.ts", "bindings/**/*.ts", "playground/**/*.ts"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "no-console": "error",
      "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }],
      "@typescript-eslint/consistent-type-imports": ["error", { fixStyle: "inline-type-imports" }],
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    files: ["assembly/**/*.ts"],
    extends: [typescript.configs.recommended],
    rules: { "@typescript-eslint/explicit-function-return-type": "error" },
  },
  ...LAYERS.map(layerRules),
  restricted(
    ["src/index.ts", "src/predict.ts"],
    [noNode, { group: ["./cli/*", "./node", "./node/*"], message: noNode.message }],
  ),
  restricted(
    ["bindings/**"],
    [noNode, noAssembly, { group: ["**/src/**"], message: "The bindings know nothing of src." }],
  ),
);
