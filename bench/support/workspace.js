import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { GENERATED, writeFashion } from "./generate.js";

/** What a suite works with: the data sets as plain files, a temporary folder and the command line's settings. */
export class Workspace {
  #folder = mkdtempSync(join(tmpdir(), "widemargin-bench-"));

  constructor(dataDirectory, { sets, peers, runs, timeout }) {
    this.dataDirectory = dataDirectory && resolve(process.env.INIT_CWD ?? ".", dataDirectory);
    Object.assign(this, { sets, peers, runs, timeout });
  }

  path(name) {
    return join(this.#folder, name);
  }

  /** The names of the sets in the data folder. */
  setNames() {
    if (!this.dataDirectory) return Object.keys(GENERATED);
    return [
      ...new Set(readdirSync(this.dataDirectory).flatMap((file) => /^(.*)\.train\.svm(\.gz)?$/.exec(file)?.[1] ?? [])),
    ];
  }

  /**
   * Yields `{ name, train, test }` for each of the named sets that is wanted, and says which are missing.
   * With no data folder it yields the `generated` sets instead.
   */
  *dataSets(names, generated = Object.keys(GENERATED)) {
    for (const name of this.dataDirectory ? names : generated) {
      if (this.sets && !this.sets.includes(name)) continue;
      const [train, test] = ["train", "test"].map((part) => this.plainFile(name, part));
      if (train && test) yield { name, train, test };
      else console.log(`\n${name}: skipped, its files are missing`);
    }
  }

  remove() {
    rmSync(this.#folder, { recursive: true, force: true });
  }

  /** The path of a file in the data folder, plain or gzipped, or undefined if it is missing. */
  givenFile(file) {
    const path = join(this.dataDirectory, file);
    return [path, `${path}.gz`].find(existsSync);
  }

  /** The path of a set's "train" or "test" part, or undefined if it is missing. */
  plainFile(name, part) {
    const file = `${name}.${part}.svm`;
    const [given, own] = [join(this.dataDirectory ?? this.#folder, file), this.path(file)];
    if (existsSync(given)) return given;
    if (existsSync(own)) return own;
    if (existsSync(`${given}.gz`)) writeFileSync(own, gunzipSync(readFileSync(`${given}.gz`)));
    else if (name in GENERATED) writeFileSync(own, GENERATED[name](part));
    else if (!writeFashion(name, part, own)) return undefined;
    return own;
  }
}
