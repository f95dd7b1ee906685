/** One run, as plain data that can go to another thread or machine. It names code and files only by their hashes. */
import type { Static } from "typebox";
import { Type } from "../../base/bundled/typebox.ts";
import type { RunResult } from "../results.ts";

const hash = Type.String({ pattern: "^[0-9a-f]{64}$" });
const closed = { additionalProperties: false };

export const jobSchema = Type.Object(
  {
    code: Type.Object({ tauten: hash, plugins: Type.Array(Type.Object({ name: Type.String(), hash })) }),
    // No `plugins`, no `extends` and no design file: each would have the worker open a path that the job names.
    config: Type.Object(
      { design: Type.Object({}), seed: Type.Integer(), objective: Type.Object({}), flow: Type.Array(Type.Unknown()) },
      closed,
    ),
    /** By path. The paths are only labels. */
    inputs: Type.Record(Type.String(), hash),
    /** The checkpoint to start from. */
    from: Type.Optional(hash),
    /** The stages after which to take checkpoints. */
    saveAt: Type.Array(Type.Integer()),
  },
  closed,
);

export type Job = Static<typeof jobSchema>;

/** Bytes, by their hash. */
export type Blobs = ReadonlyMap<string, Uint8Array>;

export interface Outcome {
  readonly run: RunResult;
  /** By stage. */
  readonly checkpoints: ReadonlyMap<number, Uint8Array>;
}

export interface Executor {
  /** A run that comes to no end is an outcome too. This rejects only if no job can be run any more. */
  execute(job: Job, blobs: Blobs): Promise<Outcome>;
  close(): Promise<void>;
}

export function hashesIn({ inputs, from }: Job): string[] {
  return [...new Set([...Object.values(inputs), ...(from === undefined ? [] : [from])])];
}

export function failureOf(error: string): Outcome {
  return { run: { status: "failed", error, before: {}, after: {}, steps: [], seconds: 0 }, checkpoints: new Map() };
}
