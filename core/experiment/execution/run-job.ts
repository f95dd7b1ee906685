import { InputError, type Place } from "../../base/errors.ts";
import { Located } from "../../flow/config/document.ts";
import { loadPlugin } from "../../flow/config/load-plugin.ts";
import { type Host, openWith, prepareFrom } from "../../flow/open.ts";
import type { Plugin } from "../../flow/plugins/plugin.ts";
import type { Project } from "../../flow/project.ts";
import type { Report } from "../../flow/run/run-report.ts";
import { measurePower } from "../../power/power.ts";
import { defaultsOf, settingsOf } from "../checkpoints/defaults.ts";
import { packCheckpoint, unpackCheckpoint } from "../checkpoints/format.ts";
import type { RunResult } from "../results.ts";
import type { Blobs, Job, Outcome } from "./job.ts";

/** What a thread is given. */
export interface Task {
  readonly job: Job;
  readonly blobs: Blobs;
  /** The job's plugins, as files that the thread's own process has chosen. */
  readonly pluginFiles: readonly string[];
}

/** Reads the design afresh from the blobs, and never from the disk, so runs share nothing that one could change. */
export async function runJob({ job, blobs, pluginFiles }: Task, host: Host): Promise<Outcome> {
  const inputs = new Map(Object.entries(job.inputs));
  const fetch = (path: string, namedAt?: Place): Buffer => {
    const bytes = blobs.get(inputs.get(path) ?? "");
    if (bytes === undefined) throw new InputError(`"${path}" is not among the job's inputs.`, namedAt);
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  };
  const plugins: Plugin[] = [];
  for (const file of pluginFiles) plugins.push((await loadPlugin(Located.of(file, "the worker"), host.api)).plugin);
  const sources = { configs: [Located.of(job.config, "the job")], overrides: [], plugins, checkFile: fetch };
  const setup = await prepareFrom(sources, host);
  const project = await openWith(setup, fetch);
  const settings = settingsOf(defaultsOf(setup.registry));

  const packed = blobs.get(job.from ?? "");
  const checkpoints = new Map<number, Uint8Array>();
  const report = await project.run({
    checkpointing: {
      from: packed && unpackCheckpoint(packed, "the job"),
      onStage(stage, take) {
        if (job.saveAt.includes(stage)) checkpoints.set(stage, packCheckpoint(take(), settings));
      },
    },
  });
  return { run: resultOf(report, project), checkpoints };
}

function resultOf({ before, after, steps }: Report, { design, timer }: Project): RunResult {
  const failed = steps.find(({ outcome }) => outcome === "failed");
  const powerUw = measurePower(timer).totalUw;
  const endpoint = timer.worstPaths(1)[0]?.points.at(-1)?.pin;
  return {
    status: failed === undefined ? "done" : "failed",
    error: failed && `The step "${failed.use}" failed and was undone: ${failed.reason}`,
    before,
    after: powerUw > 0 ? { ...after, powerUw } : after,
    worstEndpoint: endpoint === undefined ? undefined : design.pinName(endpoint),
    steps: steps.map(({ before: _, ...step }) => step),
    seconds: steps.reduce((sum, step) => sum + step.seconds, 0),
  };
}
