import { stringify } from "../base/bundled/yaml.ts";
import { InputError } from "../base/errors.ts";
import { configAsWritten } from "../flow/config/config.ts";
import { isConfigFile } from "../flow/config/document.ts";
import type { Effort } from "../flow/config/schema.ts";
import { openWith, prepare } from "../flow/open.ts";
import type { Project } from "../flow/project.ts";
import type { Report } from "../flow/run/run-report.ts";
import type { RunOptions } from "../flow/run/runner.ts";
import { formatBottleneck } from "../report/bottleneck.ts";
import { formatMoves } from "../report/move-table.ts";
import { formatRun } from "../report/run-table.ts";
import { formatVerification } from "../report/verification.ts";
import { type Environment, EXIT_DONE, EXIT_FAILED, note, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";
import { onInterrupt } from "./interrupt.ts";
import { progressBar } from "./progress.ts";

interface RunFlags extends DesignFlags {
  readonly out: string;
  readonly seed?: number;
  readonly effort?: Effort;
  readonly timeLimit?: number;
  readonly checkpoints?: string;
  readonly from?: string;
  readonly verify?: boolean;
  readonly dryRun?: boolean;
}

export async function run(flow: string | undefined, flags: RunFlags, environment: Environment): Promise<number> {
  if (flags.from !== undefined && flags.checkpoints === undefined)
    throw new InputError("--from needs --checkpoints, naming the folder in which an earlier run has saved them.");
  const options = openOptionsOf(flags);
  // A config file given as the flow is the config; the folder's own one then has no say.
  const isFile = flow !== undefined && isConfigFile(flow) && flags.config === undefined;
  const setup = await prepare(
    { ...options, ...(isFile ? { config: flow } : { flow }), seed: flags.seed, effort: flags.effort },
    await environment.host(),
    ORIGIN,
  );
  if (flags.dryRun) {
    print(stringify(configAsWritten(setup.config)).trimEnd());
    const hasDesign = Object.keys(setup.config.design).length > 0;
    if (hasDesign) (await openWith(setup)).check(flags.out);
    note(hasDesign ? "The flow can run on this design." : "The flow is valid. There is no design to check it against.");
    return EXIT_DONE;
  }
  const project = await openWith(setup);
  project.check(flags.out);
  const checkpointing =
    flags.checkpoints === undefined
      ? undefined
      : (await import("../experiment/checkpoints/restart.ts")).checkpointingOf(project, {
          folder: flags.checkpoints,
          fromStep: flags.from,
          buildHash: (await environment.build()).hash,
          setup,
          tell: note,
        });
  const report = await runAttended(project, { checkpointing, verify: flags.verify }, flags.timeLimit);
  const paths = project.write(flags.out);
  print(formatRun(report));
  const moves = formatMoves(report);
  if (moves !== undefined) print(`\n${moves}\n`);
  const bottleneck = formatBottleneck(report);
  if (bottleneck !== undefined) print(bottleneck);
  if (report.verification !== undefined) print(formatVerification(report.verification));
  note(`Wrote ${paths.join(", ")}.`);
  const failed = report.steps.filter((step) => step.outcome === "failed");
  for (const { use, reason } of failed) note(`error: The step "${use}" failed and was undone: ${reason}`);
  const isUnproved = flags.verify && report.verification?.verdict !== "proved";
  return failed.length > 0 || isUnproved ? EXIT_FAILED : EXIT_DONE;
}

/** Runs the flow with a progress bar on a terminal. The time limit or Ctrl-C ends it early, and a second Ctrl-C quits. */
async function runAttended(project: Project, options: RunOptions, limitSeconds = Infinity): Promise<Report> {
  const controller = new AbortController();
  // The limit counts from the start of the process. A timer cannot wait longer than 2³¹ ms.
  const leftMs = 1000 * limitSeconds - performance.now();
  if (leftMs < 2 ** 31) setTimeout(() => controller.abort(), Math.max(leftMs, 0)).unref();
  const bar = await progressBar("{use}");
  onInterrupt(() => {
    controller.abort();
    bar?.stop();
    note("Finishing with the best design so far. Press Ctrl-C again to quit without it.");
  });
  bar?.start(1000, 0, { use: "" });
  try {
    return await project.run({
      ...options,
      signal: controller.signal,
      onProgress: ({ use, fraction }) => bar?.update(Math.floor(1000 * fraction), { use }),
    });
  } finally {
    bar?.stop();
  }
}
