import { readdirSync, statSync } from "node:fs";
import { isAbsolute, join, parse } from "node:path";
import { WidemarginError } from "../../bindings/errors";
import { fileError } from "../node/files";

export interface DataFile {
  readonly path: string;
  readonly bytes: number;
}

/** As a shell has it, only a dot matches a leading dot. */
function matcherOf(part: string): RegExp {
  const source = part.replace(/\[(!?)([^\]]+)\]|[^\w]/g, (whole, not?: string, set?: string) => {
    if (set !== undefined) return `[${not ? "^" : ""}${set.replace(/[\\^]/g, "\\$&")}]`;
    return whole === "*" ? ".*" : whole === "?" ? "." : `\\${whole}`;
  });
  try {
    return new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${source}$`, "s");
  } catch (cause) {
    const message = `The pattern ${part} has a range that runs backwards. Write it as [0-9].`;
    throw new WidemarginError("INVALID_OPTION", message, { cause });
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder || ".").sort();
  } catch (cause) {
    if (["ENOENT", "ENOTDIR"].includes((cause as NodeJS.ErrnoException).code ?? "")) return [];
    throw fileError("read", folder, cause);
  }
}

function matchesOf(pattern: string): string[] {
  const root = isAbsolute(pattern) ? parse(pattern).root : "";
  let paths = [root];
  for (const part of pattern.slice(root.length).split(/[\\/]+/)) {
    const matcher = /[*?[]/.test(part) ? matcherOf(part) : undefined;
    paths = paths.flatMap((folder) =>
      (matcher ? namesIn(folder).filter((name) => matcher.test(name)) : [part]).map((name) => join(folder, name)),
    );
  }
  return paths;
}

function asFile(path: string): DataFile[] {
  try {
    const stats = statSync(path);
    return stats.isFile() ? [{ path, bytes: stats.size }] : [];
  } catch {
    return [];
  }
}

/** The file of that name; or else the files that it matches by `*`, `?` and `[…]`, in the order of their names. */
export function filesMatching(pattern: string): DataFile[] {
  const named = asFile(pattern);
  const files = named.length ? named : matchesOf(pattern).flatMap(asFile);
  if (files.length) return files;
  throw new WidemarginError("FILE_ERROR", `Cannot read ${pattern}: no regular file matches it. Check the path.`);
}
