import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { StoredFormat } from "../../base/stored-format.ts";
import { checkWritable, writeFiles } from "../../formats/write-files.ts";
import type { RunResult } from "../results.ts";

const CHECKPOINT = ".checkpoint.gz";
const RUN = ".run.gz";
const RUN_FORMAT = new StoredFormat("stored run");

/** A folder of work that need not be done again. An entry's name is the key of the work, a hyphen, and that of the code. */
export class Store {
  constructor(private readonly folder: string) {
    checkWritable(folder, [], []);
  }

  fileOf(name: string): string {
    return join(this.folder, name + CHECKPOINT);
  }

  hasCheckpoint(name: string): boolean {
    return this.readCheckpoint(name) !== undefined;
  }

  /** A damaged checkpoint counts as none, so its work is simply done again. */
  readCheckpoint(name: string): Uint8Array | undefined {
    return readSound(this.fileOf(name))?.packed;
  }

  writeCheckpoint(name: string, packed: Uint8Array): void {
    writeFiles(this.folder, new Map([[name + CHECKPOINT, packed]]));
  }

  /** The names of all checkpoints, the newest first. */
  checkpointNames(): string[] {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return files
      .filter((file) => file.endsWith(CHECKPOINT))
      .map((file) => ({ name: file.slice(0, -CHECKPOINT.length), timeMs: statSync(join(this.folder, file)).mtimeMs }))
      .sort((a, b) => b.timeMs - a.timeMs)
      .map(({ name }) => name);
  }

  readRun(name: string): RunResult | undefined {
    const file = join(this.folder, name + RUN);
    const content = readSound(file)?.content;
    return content && RUN_FORMAT.upgrade<{ run: RunResult }>(JSON.parse(content.toString()), { file }).run;
  }

  writeRun(name: string, run: RunResult): void {
    const packed = gzipSync(JSON.stringify({ formatVersion: RUN_FORMAT.version, run }));
    writeFiles(this.folder, new Map([[name + RUN, packed]]));
  }
}

function readSound(file: string): { packed: Buffer; content: Buffer } | undefined {
  try {
    const packed = readFileSync(file);
    return { packed, content: gunzipSync(packed) };
  } catch {
    return undefined;
  }
}
