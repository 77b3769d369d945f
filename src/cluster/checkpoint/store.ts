import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { WidemarginError } from "../../../bindings/errors";
import { checkWritable, fileError, readWhole, writeAtomically } from "../../node/files";
import { type Contents, type Identity, decodeCheckpoint, encodeCheckpoint } from "./file";

const NOTHING: Contents = { arrays: new Map(), trials: [] };

export interface CheckpointFlags {
  readonly folder: string;
  /** Between saves. */
  readonly seconds?: number | undefined;
  /** Whether a file that cannot be resumed is replaced, and not refused. */
  readonly isDisposable?: boolean;
  tell(this: void, message: string): void;
}

function prepareFolder(folder: string, name: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    // A run that is killed while it writes leaves its temporary file.
    for (const left of readdirSync(folder))
      if (left.startsWith(`.${name}.`) && left.endsWith(".tmp")) rmSync(join(folder, left), { force: true });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "EEXIST") throw fileError("write", folder, cause);
    throw new WidemarginError("FILE_ERROR", `Cannot write in ${folder}: it is a file. Give --checkpoint a folder.`);
  }
}

/** One file in a folder of checkpoints. It is written behind the work's back, and always whole. */
export class CheckpointStore {
  private writing: Promise<void> | undefined;
  private waiting: Contents | undefined;
  private hasWarned = false;

  private constructor(
    readonly path: string,
    private readonly identity: Identity,
    /** What an earlier run left. */
    readonly found: Contents,
    private readonly tell: (message: string) => void,
  ) {}

  static async open(flags: CheckpointFlags, stem: string, identity: Identity): Promise<CheckpointStore> {
    const { folder, isDisposable, tell } = flags;
    const name = `${stem}.checkpoint`;
    const path = join(folder, name);
    prepareFolder(folder, name);
    checkWritable(path);
    let found = NOTHING;
    if (existsSync(path)) {
      const bytes = await readWhole(path);
      try {
        found = decodeCheckpoint(path, bytes, identity);
        if (!isDisposable) tell(`Resuming from ${folder}.`);
      } catch (error) {
        if (!isDisposable) throw error;
      }
    }
    return new CheckpointStore(path, identity, found, tell);
  }

  /** If a write is under way, this one follows it, unless a later one takes its place. */
  write(contents: Partial<Contents>): void {
    this.waiting = { ...NOTHING, ...contents };
    this.writing ??= this.drain().finally(() => (this.writing = undefined));
  }

  /** Resolves when all is written. */
  async flush(): Promise<void> {
    await this.writing;
  }

  private async drain(): Promise<void> {
    for (let contents; (contents = this.waiting);) {
      this.waiting = undefined;
      try {
        await writeAtomically(this.path, encodeCheckpoint(this.identity, contents));
      } catch (error) {
        // Ending the work would lose the very thing that a checkpoint is there to keep.
        if (!this.hasWarned) this.tell(`warning: ${(error as Error).message} The work goes on, and will try again.`);
        this.hasWarned = true;
      }
    }
  }
}
