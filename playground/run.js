// npm run playground -- [--port N] [--no-isolation] [--output FOLDER]
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InvalidArgumentError, program } from "commander";
import { buildPlayground, playgroundHeaders } from "./build.js";
import { serve } from "./server.js";

function portOf(text) {
  if (/^\d+$/.test(text) && Number(text) < 2 ** 16) return Number(text);
  throw new InvalidArgumentError("A port is a whole number from 0 to 65535.");
}

const { port, isolation, output } = program
  .name("npm run playground --")
  .option("--port <number>", "the port on 127.0.0.1; 0 takes any that is free", portOf, 4173)
  .option("--no-isolation", "leave out the headers that allow threads")
  .option("--output <folder>", "write the files there for a static host, and serve nothing")
  .parse()
  .opts();

const files = await buildPlayground();
if (output) {
  const folder = resolve(process.env.INIT_CWD ?? ".", output);
  mkdirSync(folder, { recursive: true });
  for (const [path, contents] of files) writeFileSync(join(folder, path), contents);
  console.log(`Wrote ${files.size} files to ${folder}.`);
} else {
  const { url } = await serve(files, { port, headers: playgroundHeaders(isolation) }).catch((error) =>
    program.error(`Cannot listen on port ${port} (${error.code}). Choose another with --port.`),
  );
  console.log(`The playground is at ${url} until you press Ctrl+C.`);
}
