/** The commands that say under what conditions the cells work, and how busy they are. */
import { suggest } from "../../base/spelling.ts";
import { EARLY, LATE, NONE, type PinId } from "../../design/ids.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

const ANALYSIS_TYPES = ["on_chip_variation", "bc_wc", "single"];

export function declareOperatingPointCommands(sdc: SdcContext): void {
  sdc.command(
    "set_operating_conditions -analysis_type= -library= -min= -max= -min_library= -max_library= !-object_list= ?CONDITION",
    (args) => setOperatingConditions(sdc, args),
  );
  sdc.command("set_power_activity -global -input -input_ports= -pins= -activity= -density= -duty= -clock=", (args) =>
    setPowerActivity(sdc, args),
  );
  sdc.tcl.commands.set("read_sdf", () => {
    throw new TclError(
      "SDF is not read, since its delays would not hold after an edit. Give parasitics as SPEF instead.",
    );
  });
}

function setOperatingConditions(sdc: SdcContext, args: Arguments): void {
  const type = args.value("-analysis_type") ?? ANALYSIS_TYPES[0];
  if (!ANALYSIS_TYPES.includes(type))
    throw new TclError(`"${type}" is no analysis type.${suggest(type, ANALYSIS_TYPES)}`);
  if (type !== ANALYSIS_TYPES[0])
    sdc.warn(
      `The analysis type ${type} is not honoured. Every check compares early with late, as in on_chip_variation.`,
    );
  for (const [bound, option] of [
    [LATE, "-max"],
    [EARLY, "-min"],
  ] as const) {
    const name = args.value(option) ?? args.positional[0];
    if (name === undefined) continue;
    const all = sdc.design.library.operatingConditions;
    // A library may be named as file:library. A name that is none of theirs, such as a query's result, picks any.
    const libraryName = (args.value(`${option}_library`) ?? args.value("-library"))?.replace(/^.*:/, "");
    const isKnown = all.some((conditions) => conditions.libraryName === libraryName);
    const choices = all.filter((conditions) => !isKnown || conditions.libraryName === libraryName);
    const chosen = choices.find((conditions) => conditions.name === name);
    const names = choices.map((conditions) => conditions.name);
    if (chosen === undefined)
      sdc.warn(`No library has the operating conditions "${name}", so each keeps its default.${suggest(name, names)}`);
    else sdc.constraints.operatingConditions[bound] = chosen;
  }
}

function setPowerActivity(sdc: SdcContext, args: Arguments): void {
  const { constraints, design } = sdc;
  if (args.has("-activity") === args.has("-density")) throw new TclError("Give either -activity or -density.");
  const rate = toNumber(args.value("-activity") ?? args.required("-density"));
  const duty = toNumber(args.value("-duty") ?? "0.5");
  if (rate < 0 || duty < 0 || duty > 1)
    throw new TclError("An activity is not negative, and a duty lies between 0 and 1.");
  const clocks = args.has("-clock") ? sdc.clocks(args.required("-clock")) : constraints.clocks;
  const spanNs = args.has("-density") ? sdc.timeUnitNs : Math.min(...clocks.map(({ periodNs }) => periodNs));
  if (!(spanNs > 0 && spanNs < Infinity))
    throw new TclError("-activity counts toggles in a clock's period. Create the clock first, or use -density.");
  const activity = { togglesPerNs: rate / spanNs, duty };
  if (args.has("-global")) constraints.globalActivity = activity;
  if (args.has("-input")) constraints.inputActivity = activity;
  const named = (option: string, kind: "port" | "pin"): PinId[] =>
    args.has(option) ? sdc.objects.resolve(args.required(option), [kind]).map(({ id }) => id as PinId) : [];
  const inputs = named("-input_ports", "port").filter((port) => {
    const isClock = constraints.clocks.some(({ sources }) => sources.includes(port));
    if (isClock) sdc.warn(`"${design.pinName(port)}" keeps the activity of its clock.`);
    return design.drives(port) && !isClock;
  });
  for (const pin of [...inputs, ...named("-pins", "pin")])
    if (design.netOf(pin) !== NONE) constraints.activities.set(design.netOf(pin), activity);
}
