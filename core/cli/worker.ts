import { availableParallelism } from "node:os";
import { connect } from "../experiment/execution/redis.ts";
import { ThreadExecutor } from "../experiment/execution/threads.ts";
import { serve } from "../experiment/execution/worker.ts";
import { counted } from "../experiment/statistics/summary.ts";
import { Located } from "../flow/config/document.ts";
import { loadPlugin, type PluginFile } from "../flow/config/load-plugin.ts";
import { type Environment, note } from "./environment.ts";
import { ORIGIN } from "./flags.ts";
import { onInterrupt } from "./interrupt.ts";

interface WorkerFlags {
  readonly queue: string;
  readonly plugins?: readonly string[];
  readonly threads?: number;
}

/** Serves a queue until it is interrupted. It reads no config, so its flags alone say what code it runs. */
export async function worker(flags: WorkerFlags, environment: Environment): Promise<void> {
  const { threads = availableParallelism() } = flags;
  const { api } = await environment.host();
  const plugins: PluginFile[] = [];
  for (const name of flags.plugins ?? []) plugins.push(await loadPlugin(Located.of(name, ORIGIN), api));
  const server = await connect(flags.queue);
  const executor = new ThreadExecutor(await environment.build(), plugins, threads);
  const stop = await serve(server, executor, threads, note);
  note(`Serving ${server.name} with ${counted(threads, "thread")} and ${counted(plugins.length, "plugin")}.`);
  await new Promise<void>(onInterrupt);
  note("Finishing the runs in hand. Press Ctrl-C again to leave them to other workers.");
  await stop();
  await executor.close();
}
