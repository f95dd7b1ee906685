import { stringify } from "../base/bundled/yaml.ts";
import { configAsWritten } from "../flow/config/config.ts";
import { openWith, prepare } from "../flow/open.ts";
import type { Project } from "../flow/project.ts";
import type { Report } from "../flow/run-report.ts";
import { formatRun } from "../report/run-table.ts";
import { type Environment, EXIT_DONE, EXIT_FAILED, note, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";

interface RunFlags extends DesignFlags {
  readonly out: string;
  readonly seed?: number;
  readonly dryRun?: boolean;
}

/** `npm start` and terminals can deliver one Ctrl-C twice. Only a later one means "quit now". */
const SAME_KEYPRESS_MS = 500;

export async function run(flow: string | undefined, flags: RunFlags, environment: Environment): Promise<number> {
  const options = openOptionsOf(flags);
  // A config file given as the flow is the config; the folder's own one then has no say.
  const isFile = flow !== undefined && /\.(ya?ml|json)$/.test(flow) && flags.config === undefined;
  const setup = await prepare(
    { ...options, ...(isFile ? { config: flow } : { flow }), seed: flags.seed },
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
  const report = await runAttended(project);
  const paths = project.write(flags.out);
  print(formatRun(report));
  note(`Wrote ${paths.join(", ")}.`);
  const failed = report.steps.filter((step) => step.outcome === "failed");
  for (const { use, reason } of failed) note(`error: The step "${use}" failed and was undone: ${reason}`);
  return failed.length > 0 ? EXIT_FAILED : EXIT_DONE;
}

/** Runs the flow with a progress bar on a terminal. Ctrl-C ends it early, and a second one quits. */
async function runAttended(project: Project): Promise<Report> {
  const controller = new AbortController();
  const bar = process.stderr.isTTY
    ? new (await import("cli-progress")).SingleBar({
        format: "{bar} {percentage}%  {duration_formatted}  {use}",
        clearOnComplete: true,
        gracefulExit: false,
        linewrap: true,
      })
    : undefined;
  let interruptedMs = Infinity;
  const interrupt = (): void => {
    if (performance.now() > interruptedMs + SAME_KEYPRESS_MS) process.exit(EXIT_FAILED);
    if (controller.signal.aborted) return;
    interruptedMs = performance.now();
    controller.abort();
    bar?.stop();
    note("Finishing with the best design so far. Press Ctrl-C again to quit without it.");
  };
  // The handlers stay to the end, so that a signal cannot cut the writing of the results short.
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  bar?.start(1000, 0, { use: "" });
  try {
    return await project.run({
      signal: controller.signal,
      onProgress: ({ use, fraction }) => bar?.update(Math.floor(1000 * fraction), { use }),
    });
  } finally {
    bar?.stop();
  }
}
