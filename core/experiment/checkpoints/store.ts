import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { checkWritable, writeFiles } from "../../formats/write-files.ts";
import type { RunResult } from "../results.ts";
import { RESULTS_FORMAT_VERSION } from "../results.ts";

const CHECKPOINT = ".checkpoint.gz";
const RUN = ".run.gz";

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

  /** The name of the newest checkpoint of some work, whatever code made it. */
  newestCheckpoint(workKey: string): string | undefined {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return files
      .filter((file) => file.startsWith(workKey) && file.endsWith(CHECKPOINT))
      .map((file) => file.slice(0, -CHECKPOINT.length))
      .sort((a, b) => statSync(this.fileOf(b)).mtimeMs - statSync(this.fileOf(a)).mtimeMs)[0];
  }

  readRun(name: string): RunResult | undefined {
    const content = readSound(join(this.folder, name + RUN))?.content;
    return content && JSON.parse(content.toString()).run;
  }

  writeRun(name: string, run: RunResult): void {
    const packed = gzipSync(JSON.stringify({ formatVersion: RESULTS_FORMAT_VERSION, run }));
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
