/** The commands for clock uncertainty: of a capturing clock, from a pin on, and between two clocks or their edges. */
import { getOrCreate } from "../../base/arrays.ts";
import { FALL, RISE } from "../../design/ids.ts";
import { unsetValues } from "../../design/local-constraints.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import { clocksAndPins, rulesAt } from "./clock-network.ts";
import type { SdcContext } from "./context.ts";

const OPTIONS = "-setup -hold -rise -fall -from= -rise_from= -fall_from= -to= -rise_to= -fall_to=";

export function declareUncertaintyCommands(sdc: SdcContext): void {
  sdc.command(`set_clock_uncertainty ${OPTIONS} UNCERTAINTY ?OBJECTS`, (args) =>
    assign(sdc, args, args.positional[1], sdc.timeNs(args.positional[0])),
  );
  sdc.command(`unset_clock_uncertainty ${OPTIONS} ?OBJECTS`, (args) =>
    assign(sdc, args, args.positional[0], Number.NaN),
  );
}

/** The edges that an option such as `-rise_from` or `-to` stands for. */
export function edgesOfOption(name: string): number[] {
  return name.startsWith("-rise") ? [RISE] : name.startsWith("-fall") ? [FALL] : [RISE, FALL];
}

/** NaN takes a value back. */
function assign(sdc: SdcContext, args: Arguments, list: string | undefined, uncertaintyNs: number): void {
  const [from, to] = ["from", "to"].map((end) => args.options.find(({ name }) => name.endsWith(end)));
  if (from === undefined) {
    const { clocks, pins } = clocksAndPins(sdc, list ?? args.required("-to"));
    if (args.edges.length === 1)
      sdc.warn("-rise and -fall need -from and -to. This uncertainty is set for both edges.");
    for (const bound of args.bounds) {
      for (const clock of clocks) clock.uncertaintyNs[bound] = uncertaintyNs || 0;
      for (const pin of pins) rulesAt(sdc, pin).uncertaintyNs[bound] = uncertaintyNs;
    }
    return;
  }
  if (to === undefined) throw new TclError("An uncertainty with -from needs a -to as well.");
  const captureEdges = to.name === "-to" ? args.edges : edgesOfOption(to.name);
  const pairs = edgesOfOption(from.name).flatMap((launchEdge) => captureEdges.map((edge) => 2 * launchEdge + edge));
  const launches = sdc.clocks(from.value);
  for (const capture of sdc.clocks(to.value)) {
    for (const launch of launches) {
      const byBound = getOrCreate(capture.uncertaintyFromNs, launch, () => unsetValues(2));
      capture.edgeUncertaintyFromNs ??= new Map();
      const byEdges = getOrCreate(capture.edgeUncertaintyFromNs, launch, () => unsetValues(8));
      for (const bound of args.bounds) {
        // A value for all the edges is kept as one, and is spread over them when some get their own.
        if (!Number.isNaN(byBound[bound])) byEdges.fill(byBound[bound], 4 * bound, 4 * bound + 4);
        byBound[bound] = pairs.length === 4 ? uncertaintyNs : Number.NaN;
        for (const pair of pairs) byEdges[4 * bound + pair] = pairs.length === 4 ? Number.NaN : uncertaintyNs;
      }
    }
  }
}
