import { Worker } from "bullmq";
import { messageOf } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import { Located } from "../../flow/config/document.ts";
import { validate } from "../../flow/config/validate.ts";
import { type Executor, hashesIn, jobSchema } from "./job.ts";
import { getBlob, LOST_INPUT, putBlob, QUEUE_NAME, type Receipt, type Server } from "./redis.ts";

/** A job goes back to the queue once its worker has been silent for this long. Runs are on threads, and never block it. */
const LOCK_MS = 10_000;
const STALL_CHECK_MS = 2000;
/** A run that takes down more workers than this has failed. */
const MOST_STALLS = 3;

/** Serves the queue with `executor`, `concurrency` jobs at a time. Returns what ends that, once the jobs in hand are done. */
export async function serve(
  server: Server,
  executor: Executor,
  concurrency: number,
  tell: (message: string) => void,
): Promise<() => Promise<void>> {
  async function work(data: unknown): Promise<Receipt> {
    const job = validate(jobSchema, Located.of(data, "the job"), "a job").value;
    const blobs = new Map<string, Uint8Array>();
    for (const hash of hashesIn(job)) {
      const bytes = await getBlob(server, hash);
      if (bytes === undefined) throw new Error(LOST_INPUT);
      blobs.set(hash, bytes);
    }
    const { run, checkpoints } = await executor.execute(job, blobs);
    for (const bytes of checkpoints.values()) await putBlob(server, hashOf(bytes), bytes);
    return { run, checkpoints: [...checkpoints].map(([stage, bytes]) => [stage, hashOf(bytes)]) };
  }

  const worker = new Worker<unknown, Receipt>(QUEUE_NAME, ({ data }) => work(data), {
    connection: server.client,
    concurrency,
    lockDuration: LOCK_MS,
    stalledInterval: STALL_CHECK_MS,
    maxStalledCount: MOST_STALLS,
  });
  const nameOf = (id = ""): string => `Run ${id.slice(0, 8)}`;
  let lastWarning = "";
  worker.on("active", ({ id }) => tell(`${nameOf(id)} started.`));
  worker.on("completed", ({ id }, { run }) => tell(`${nameOf(id)} ${run.error ? `failed: ${run.error}` : "is done."}`));
  worker.on("failed", (job, error) => tell(`${nameOf(job?.id)} failed: ${messageOf(error)}`));
  worker.on("error", (error) => {
    // An outage raises the same error at every attempt to reconnect.
    if (messageOf(error) !== lastWarning) tell(`warning: Redis at ${server.name}: ${messageOf(error)}`);
    lastWarning = messageOf(error);
  });
  await worker.waitUntilReady();
  return async () => {
    await worker.close();
    server.client.disconnect();
  };
}
