import { basename, dirname } from "node:path";
import { EARLY, LATE } from "../design/ids.ts";
import { openWith, prepare } from "../flow/open.ts";
import { type PathQueryTexts, readPathQuery } from "../formats/sdc/path-query.ts";
import { writeSpef } from "../formats/spef/writer.ts";
import { checkWritable, writeFiles } from "../formats/write-files.ts";
import { formatPath } from "../report/path-report.ts";
import { formatTimingSummary, summarizeTiming } from "../report/timing-summary.ts";
import { engineOf } from "../timing/incremental-timer.ts";
import { matchingPaths } from "../timing/inspect/matching-paths.ts";
import { Limits } from "../timing/limits.ts";
import { type Environment, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";

interface StaFlags extends DesignFlags, PathQueryTexts {
  readonly paths: number;
  readonly hold?: boolean;
  readonly json?: boolean;
  readonly writeSpef?: string;
}

export async function sta(flags: StaFlags, environment: Environment): Promise<void> {
  // Without a config, an empty flow spares the start the checking of the default one.
  const options = openOptionsOf(flags);
  const setup = await prepare({ ...options, config: options.config ?? { flow: [] } }, await environment.host(), ORIGIN);
  const project = await openWith(setup);
  const { design, timer } = project;
  const bound = flags.hold ? EARLY : LATE;
  const query = (flags.from ?? flags.through ?? flags.to) && readPathQuery(flags, design);
  if (design.constraints.clocks.length === 0)
    setup.warn("The design has no clock. Give an SDC file with a create_clock.");
  if (flags.writeSpef !== undefined) {
    const [folder, name] = [dirname(flags.writeSpef), basename(flags.writeSpef)];
    checkWritable(folder, [name], project.inputFiles);
    writeFiles(folder, new Map([[name, writeSpef(design, timer.wireModel)]]));
  }
  const paths =
    query === undefined
      ? timer.worstPaths(flags.paths, bound)
      : matchingPaths(engineOf(timer), query, flags.paths, bound);
  if (query !== undefined && paths.length === 0 && flags.paths > 0)
    setup.warn(
      `No timed ${flags.hold ? "hold" : "setup"} path matches. There is none, or it is false or unconstrained.`,
    );
  const summary = summarizeTiming(timer, project.get(Limits), paths);
  if (flags.json) print(JSON.stringify(summary, undefined, 2));
  else print([...summary.paths.map(formatPath), formatTimingSummary(summary)].join("\n\n"));
}
