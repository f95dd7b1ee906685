import { basename, dirname } from "node:path";
import { EARLY, LATE } from "../design/ids.ts";
import { openWith, prepare } from "../flow/open.ts";
import { writeSpef } from "../formats/spef/writer.ts";
import { checkWritable, writeFiles } from "../formats/write-files.ts";
import { formatPath } from "../report/path-report.ts";
import { formatTimingSummary, summarizeTiming } from "../report/timing-summary.ts";
import { Limits } from "../timing/limits.ts";
import { type Environment, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";

interface StaFlags extends DesignFlags {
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
  if (design.constraints.clocks.length === 0)
    setup.warn("The design has no clock. Give an SDC file with a create_clock.");
  if (flags.writeSpef !== undefined) {
    const [folder, name] = [dirname(flags.writeSpef), basename(flags.writeSpef)];
    checkWritable(folder, [name], project.inputFiles);
    writeFiles(folder, new Map([[name, writeSpef(design, timer.wireModel)]]));
  }
  const summary = summarizeTiming(timer, project.get(Limits), flags.json ? flags.paths : 0, bound);
  if (flags.json) print(JSON.stringify(summary, undefined, 2));
  else
    print(
      [
        ...timer.worstPaths(flags.paths, bound).map((path) => formatPath(design, path)),
        formatTimingSummary(summary),
      ].join("\n\n"),
    );
}
