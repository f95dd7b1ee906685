/** The commands for timing derates. */
import { getOrCreate } from "../../base/arrays.ts";
import { NO_REMOVE } from "../../design/design.ts";
import type { InstanceId, NetId } from "../../design/ids.ts";
import { CELL_CHECK, CELL_DELAY, LocalDerates, NET_DELAY } from "../../design/local-constraints.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

const KINDS = { "-cell_delay": CELL_DELAY, "-cell_check": CELL_CHECK, "-net_delay": NET_DELAY };

export function declareDerateCommands(sdc: SdcContext): void {
  const { design, objects } = sdc;
  const { derates, localDerates } = sdc.constraints;
  const usage =
    "set_timing_derate -early -late -rise -fall -clock -data -cell_delay -net_delay -cell_check FACTOR ?OBJECTS";
  sdc.command(usage, (args) => {
    const [text, list] = args.positional;
    const factor = toNumber(text);
    if (factor <= 0) throw new TclError("A derate must be positive.");
    const found = list === undefined ? undefined : objects.resolve(list, ["cell", "lib_cell", "net", "design"]);
    for (const { kind, id } of found ?? [{ kind: "design", id: 0 }]) {
      if (kind === "design") derateDesign(sdc, args, factor);
      else if (kind === "lib_cell")
        fill(getOrCreate(localDerates.cells, design.library.cells[id], LocalDerates.blank), args, factor);
      else if (kind === "cell") {
        fill(getOrCreate(localDerates.instances, id as InstanceId, LocalDerates.blank), args, factor);
        design.lockInstance(id as InstanceId, NO_REMOVE);
      } else {
        fill(getOrCreate(localDerates.nets, id as NetId, LocalDerates.blank), args, factor);
        design.lockNet(id as NetId);
      }
    }
  });
  sdc.command("unset_timing_derate", () => {
    for (const factors of Object.values(derates)) factors.fill(1);
    for (const map of [localDerates.cells, localDerates.instances, localDerates.nets]) map.clear();
    localDerates.design = undefined;
  });
}

/** The delays that the options select, and whether on clock paths. With no kind named, checks are left alone. */
function targetsOf(args: Arguments): { kind: number; isClock: boolean }[] {
  const named = Object.entries(KINDS).flatMap(([option, kind]) => (args.has(option) ? kind : []));
  const paths = args.either(["-clock"], true, ["-data"], false);
  return (named.length > 0 ? named : [CELL_DELAY, NET_DELAY]).flatMap((kind) =>
    paths.map((isClock) => ({ kind, isClock })),
  );
}

function fill(factors: number[], args: Arguments, factor: number): void {
  for (const { kind, isClock } of targetsOf(args)) {
    for (const bound of args.bounds)
      for (const edge of args.edges) factors[LocalDerates.slotOf(kind, isClock, bound, edge)] = factor;
  }
}

function derateDesign({ constraints: { derates, localDerates } }: SdcContext, args: Arguments, factor: number): void {
  if (args.edges.length === 1) {
    localDerates.design ??= LocalDerates.blank();
    fill(localDerates.design, args, factor);
    return;
  }
  if (localDerates.design !== undefined) fill(localDerates.design, args, Number.NaN);
  for (const { kind, isClock } of targetsOf(args)) {
    // A check belongs to the data path.
    if (kind === CELL_CHECK && isClock) continue;
    const name =
      kind === CELL_CHECK ? "check" : (`${isClock ? "clock" : "data"}${kind === CELL_DELAY ? "Cell" : "Net"}` as const);
    for (const bound of args.bounds) derates[name][bound] = factor;
  }
}
