import { Piscina } from "piscina";
import { messageOf } from "../../base/errors.ts";
import type { PluginFile } from "../../flow/config/load-plugin.ts";
import { versionOfPlugin } from "../checkpoints/code-version.ts";
import { type Blobs, type Executor, failureOf, type Job, type Outcome } from "./job.ts";
import type { Task } from "./run-job.ts";

/** This Tauten, as threads need it. */
export interface Build {
  readonly hash: string;
  /** The module whose default export runs a `Task`. */
  readonly threadFile: string;
}

/** Runs jobs on threads of this process. They can use the plugins given here, and no others. */
export class ThreadExecutor implements Executor {
  private readonly pool: Piscina<Task, Outcome>;
  private readonly pluginFiles: ReadonlyMap<string, string>;

  constructor(
    private readonly build: Build,
    plugins: readonly PluginFile[],
    threadCount: number,
  ) {
    this.pluginFiles = new Map(plugins.map((one) => [versionOfPlugin(one).hash, one.file]));
    // A thread that idles is kept, with the code that it has compiled.
    this.pool = new Piscina({
      filename: build.threadFile,
      minThreads: 0,
      maxThreads: threadCount,
      idleTimeout: Infinity,
    });
    // A thread's crash also fails its task, which is where it is reported.
    this.pool.on("error", () => {});
  }

  async execute(job: Job, blobs: Blobs): Promise<Outcome> {
    if (job.code.tauten !== this.build.hash)
      return failureOf("The worker runs another version of Tauten. Install the same one on both machines.");
    const missing = job.code.plugins.find(({ hash }) => !this.pluginFiles.has(hash));
    if (missing !== undefined)
      return failureOf(
        `The worker lacks this version of the plugin "${missing.name}". Start it with that under --plugins.`,
      );
    const pluginFiles = job.code.plugins.flatMap(({ hash }) => this.pluginFiles.get(hash) ?? []);
    return this.pool.run({ job, blobs, pluginFiles }).catch((error) => failureOf(messageOf(error)));
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
