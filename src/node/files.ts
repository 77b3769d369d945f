import { type Stats, accessSync, constants, realpathSync, statSync } from "node:fs";
import { type FileHandle, open, rename, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { WidemarginError } from "../../bindings/errors";
import { counted, describe } from "../data/describe";

const EXPLANATIONS = new Map<unknown, string>([
  ["ENOENT", "there is no such file or folder. Check the path"],
  ["ENOTDIR", "part of the path is not a folder. Check the path"],
  ["EISDIR", "it is a folder. Name a file"],
  ["EACCES", "permission is denied. Change the permissions, or choose another place"],
  ["EPERM", "permission is denied. Change the permissions, or choose another place"],
  ["EROFS", "the file system is read-only. Choose another place"],
  ["ENOSPC", "the disk is full. Make room, or choose another place"],
  ["Z_BUF_ERROR", "its gzip data is cut short. Copy the file again"],
  ["Z_DATA_ERROR", "its gzip data is damaged. Copy the file again"],
]);

/** A system error in our own words. Our own errors pass through. */
export function fileError(action: "read" | "write", path: string, cause: unknown): WidemarginError {
  if (cause instanceof WidemarginError) return cause;
  const { code, message } = cause as Partial<NodeJS.ErrnoException>;
  return new WidemarginError("FILE_ERROR", `Cannot ${action} ${path}: ${EXPLANATIONS.get(code) ?? message}.`, {
    cause,
  });
}

export function pathOf(location: string | URL): string {
  if (typeof location === "string" && location !== "") return location;
  try {
    if (location instanceof URL) return fileURLToPath(location);
  } catch (cause) {
    throw new WidemarginError("FILE_ERROR", `${String(location)} is not the URL of a local file. Give a path.`, {
      cause,
    });
  }
  throw new WidemarginError("FILE_ERROR", `Expected a path or a file URL but got ${describe(location)}.`);
}

function statIfAny(path: string): Stats | undefined {
  return statSync(path, { throwIfNoEntry: false });
}

/** Fails now if writing would fail later, so that no long computation is lost to a mistyped path. */
export function checkWritable(path: string): void {
  try {
    const existing = statIfAny(path);
    if (existing?.isDirectory() || /[\\/]$/.test(path)) throw Object.assign(new Error(), { code: "EISDIR" });
    if (existing) accessSync(path, constants.W_OK);
    if (!existing || existing.isFile()) accessSync(dirname(existing ? realpathSync(path) : path), constants.W_OK);
  } catch (cause) {
    throw fileError("write", path, cause);
  }
}

/** The longest array that Node 20 can make. */
const MOST_BYTES = 2 ** 32;

/** Asks for a file in one piece, where `readFile` would come back to the event loop every half megabyte. */
export async function readWhole(path: string): Promise<Uint8Array<ArrayBuffer>> {
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    const stats = await file.stat();
    if (!stats.isFile()) return new Uint8Array(await file.readFile());
    if (stats.size > MOST_BYTES) {
      throw new WidemarginError(
        "LIMIT_EXCEEDED",
        `Cannot read ${path}: its ${counted(stats.size, "byte")} are past the limit of 4 GiB. Check that it is the right file, and not the data.`,
      );
    }
    const bytes = new Uint8Array(stats.size);
    let filled = 0;
    for (let got = 1; got > 0 && filled < bytes.length; filled += got) {
      got = (await file.read(bytes, filled, Math.min(bytes.length - filled, 2 ** 30))).bytesRead;
    }
    return bytes.subarray(0, filled);
  } catch (cause) {
    throw fileError("read", path, cause);
  } finally {
    await file?.close();
  }
}

/** In bytes; 0 for anything but a file. */
export function sizeOf(path: string): number {
  try {
    return statSync(path).size;
  } catch {
    return 0;
  }
}

export function isSameFile(first: string, second: string): boolean {
  try {
    const [a, b] = [statSync(first), statSync(second)];
    return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  } catch {
    return false;
  }
}

/** Writes under a temporary name and renames, so that the file is always either the old one or the whole new one. */
export async function writeAtomically(
  path: string,
  contents: readonly Uint8Array[] | AsyncIterable<string> | string,
): Promise<void> {
  checkWritable(path);
  let temporary: string | undefined;
  try {
    const existing = statIfAny(path);
    // A device or a pipe must be written to, never replaced.
    if (existing && !existing.isFile()) return await writeFile(path, contents);
    const target = existing ? realpathSync(path) : path;
    temporary = join(dirname(target), `.${basename(target).slice(0, 64)}.${Math.random().toString(36).slice(2)}.tmp`);
    const file = await open(temporary, "wx");
    try {
      if (existing) await file.chmod(existing.mode);
      await writeFile(file, contents);
      await file.datasync();
    } finally {
      await file.close();
    }
    await rename(temporary, target);
  } catch (cause) {
    if (temporary) await rm(temporary, { force: true });
    throw fileError("write", path, cause);
  }
}
