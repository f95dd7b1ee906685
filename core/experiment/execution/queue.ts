import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "bullmq";
import { getOrCreate } from "../../base/arrays.ts";
import { hashOfData } from "../../base/hash.ts";
import { type Blobs, type Executor, failureOf, type Job, type Outcome } from "./job.ts";
import { connect, getBlob, LOST_INPUT, putBlob, QUEUE_NAME, type Receipt, type Server } from "./redis.ts";

/**
 * Jobs are looked at rather than listened for, which also copes with a dropped connection and a server that has lost
 * its data. The more jobs wait, the less any one is in a hurry, so the server's load stays level.
 */
const LOOK_MS = 100;
const LOOK_MS_PER_JOB = 4;
const MOST_OUTAGE_MS = 30_000;
/** How often a job is sent again because the server has lost its inputs. */
const MOST_RESENDS = 3;
/** A finished job is kept for this long, so that an experiment that was killed can still collect it. */
const KEPT = { age: 24 * 3600 };

/** Hands jobs to `tauten worker` processes through Redis. */
export class QueueExecutor implements Executor {
  private readonly queue: Queue<Job, Receipt>;
  private readonly uploads = new Map<string, Promise<void>>();
  private readonly outage: Promise<never>;
  private outageTimer: NodeJS.Timeout | undefined;
  private waitingCount = 0;

  private constructor(private readonly server: Server) {
    const { client, name } = server;
    this.queue = new Queue(QUEUE_NAME, { connection: client });
    // The client reconnects by itself. Only an outage that lasts is an error.
    this.queue.on("error", () => {});
    this.outage = new Promise((_, reject) => {
      const giveUp = (): void =>
        reject(
          new Error(`Redis at ${name} has been out of reach for ${MOST_OUTAGE_MS / 1000} s. Run this again to resume.`),
        );
      client.on("reconnecting", () => {
        this.outageTimer ??= setTimeout(giveUp, MOST_OUTAGE_MS).unref();
      });
      client.on("ready", () => {
        clearTimeout(this.outageTimer);
        this.outageTimer = undefined;
      });
    });
    this.outage.catch(() => {});
  }

  /** `tell` hears if nobody is serving the queue. */
  static async open(address: string, tell: (message: string) => void): Promise<QueueExecutor> {
    const executor = new QueueExecutor(await connect(address));
    // A server may refuse to list its clients.
    if ((await executor.queue.getWorkersCount().catch(() => 1)) === 0)
      tell(`No worker serves this queue yet. Runs will wait for one: tauten worker --queue ${executor.server.name}`);
    return executor;
  }

  execute(job: Job, blobs: Blobs): Promise<Outcome> {
    return Promise.race([this.follow(job, blobs), this.outage]);
  }

  async close(): Promise<void> {
    await this.queue.close();
    this.server.client.disconnect();
  }

  /** A job's id is its hash, so one that an earlier attempt has left in the queue is not run twice. */
  private async follow(job: Job, blobs: Blobs): Promise<Outcome> {
    const jobId = hashOfData(job);
    for (let resends = 0; ; ) {
      const queued = await this.queue.getJob(jobId);
      if (queued === undefined) {
        await Promise.all([...blobs].map(([hash, bytes]) => this.upload(hash, bytes)));
        await this.queue.add("run", job, { jobId, removeOnComplete: KEPT, removeOnFail: KEPT });
      } else if (queued.finishedOn !== undefined) {
        const outcome = queued.returnvalue ? await this.collect(queued.returnvalue) : failureOf(queued.failedReason);
        // The next attempt may find a better worker.
        if (outcome.run.status === "failed") await queued.remove();
        if (queued.failedReason !== LOST_INPUT || resends++ === MOST_RESENDS) return outcome;
      }
      await sleep(LOOK_MS + LOOK_MS_PER_JOB * this.waitingCount++, undefined, { ref: false });
      this.waitingCount--;
    }
  }

  /** Jobs that are added together send each of their files once. */
  private upload(hash: string, bytes: Uint8Array): Promise<void> {
    return getOrCreate(this.uploads, hash, () =>
      putBlob(this.server, hash, bytes).finally(() => this.uploads.delete(hash)),
    );
  }

  private async collect({ run, checkpoints: hashes }: Receipt): Promise<Outcome> {
    const checkpoints = new Map<number, Uint8Array>();
    for (const [stage, hash] of hashes) {
      const bytes = await getBlob(this.server, hash);
      if (bytes !== undefined) checkpoints.set(stage, bytes);
    }
    return { run, checkpoints };
  }
}
