/** The queries that depend on clocks and arcs: `all_registers`, `all_inputs`, `all_outputs`, fanin and fanout. */
import { type InstanceId, type NetId, type PinId, RISE } from "../../design/ids.ts";
import { launchingEdgeOf } from "../../design/library/arcs.ts";
import type { Cell } from "../../design/library/cell.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import { objectsOf, type SdcObject } from "./catalog.ts";
import { Cones, INVERTED_SENSE, TRUE_SENSE } from "./cones.ts";
import type { SdcContext } from "./context.ts";
import { distinct, handles } from "./objects.ts";

/** For each option of `all_registers` that asks for pins, whether it means a cell's pin. */
const PIN_ROLES: Record<string, (cell: Cell, index: number) => boolean> = {
  "-clock_pins": (cell, index) => cell.pins[index].isClock,
  "-data_pins": (cell, index) => cell.checks.some(({ pin, kind }) => pin === index && /setup|hold/.test(kind)),
  "-async_pins": (cell, index) =>
    cell.checks.some(({ pin, kind }) => pin === index && /recovery|removal/.test(kind)) ||
    (cell.storage?.flipFlop?.controls ?? []).some(({ pin, role }) => pin === index && role === "asynchronous"),
  "-output_pins": (cell, index) => cell.arcs.some(({ to, kind }) => to === index && kind !== "logic"),
};

export function declareTimingQueries(sdc: SdcContext): void {
  const { design, constraints } = sdc;
  for (const side of ["input", "output"] as const) {
    sdc.query(
      `all_${side}s${side === "input" ? " -no_clocks" : ""} -clock= -edge_triggered !-level_sensitive`,
      (args) => {
        const excluded = new Set(args.has("-no_clocks") ? constraints.clocks.flatMap((clock) => clock.sources) : []);
        const clocks = args.has("-clock") ? sdc.clocks(args.required("-clock")) : undefined;
        const needsDelay = clocks !== undefined || args.has("-edge_triggered");
        const hasDelay = (pin: PinId): boolean | undefined =>
          constraints.ports.get(pin)?.[`${side}Delays`].some(({ clock }) => clock && (clocks?.includes(clock) ?? true));
        sdc.tcl.spend(design.ports.length / 16);
        const pins = design.ports.flatMap(({ pin, direction }) =>
          direction === side || direction === "inout" ? pin : [],
        );
        const wanted = pins.filter((pin) => !excluded.has(pin) && (!needsDelay || hasDelay(pin)));
        return handles(objectsOf("port", wanted));
      },
    );
  }
  sdc.query(
    `all_registers -clock= -rise_clock= -fall_clock= -cells ${Object.keys(PIN_ROLES).join(" ")}
     -level_sensitive -edge_triggered -no_hierarchy`,
    (args) => handles(allRegisters(sdc, args)),
  );
  const options = "-flat -only_cells -levels= -pin_levels= -trace_arcs=";
  for (const verb of ["get", "all"]) {
    sdc.query(`${verb}_fanin -to= -startpoints_only ${options}`, (args) => handles(cone(sdc, args, "backward")));
    sdc.query(`${verb}_fanout -from= -endpoints_only ${options}`, (args) => handles(cone(sdc, args, "forward")));
  }
}

function allRegisters(sdc: SdcContext, args: Arguments): SdcObject[] {
  const { design, objects } = sdc;
  const kinds = args.either(["-edge_triggered"], "flip-flop", ["-level_sensitive"], "latch");
  const isWanted = design.library.cells.map((cell) => kinds.includes(registerKindOf(cell) ?? ""));
  const isHere = (instance: InstanceId): boolean =>
    !args.has("-no_hierarchy") || objects.hierarchy.moduleOf(instance) === objects.currentModule;
  sdc.tcl.spend(design.instanceIdLimit / 16);
  const clocked = clockedRegisters(sdc, args);
  const registers = design
    .instances()
    .filter((instance) => isWanted[design.cellOf(instance).id] && (clocked?.has(instance) ?? true) && isHere(instance));
  const roles = Object.keys(PIN_ROLES).filter((option) => args.has(option));
  if (roles.length === 0) return objectsOf("cell", registers);
  const pins = registers.flatMap((register) => {
    const cell = design.cellOf(register);
    return cell.pins.flatMap((_, index) =>
      roles.some((role) => PIN_ROLES[role](cell, index)) ? design.pinOf(register, index) : [],
    );
  });
  return [...objectsOf("cell", args.has("-cells") ? registers : []), ...objectsOf("pin", pins)];
}

/** A cell with no `ff` or `latch` group, such as a memory, is a register if a clock edge launches its outputs. */
function registerKindOf({ storage, arcs }: Cell): string | undefined {
  if (storage !== undefined && storage.kind !== "other") return storage.kind;
  if (arcs.some((arc) => arc.kind === "latch")) return "latch";
  return arcs.some((arc) => arc.kind === "launch") ? "flip-flop" : undefined;
}

/** The instances that the clock edges named in `args` trigger, or undefined if it names none. */
function clockedRegisters(sdc: SdcContext, args: Arguments): Set<InstanceId> | undefined {
  const { design } = sdc;
  const options = args.options.filter(({ name }) => name.endsWith("clock"));
  if (options.length === 0) return undefined;
  // As in OpenSTA, neither a case value nor another clock's source hides a register from a clock.
  const cones = new Cones(sdc, "enabled");
  const clocked = new Set<InstanceId>();
  for (const { name, value } of options) {
    for (const [pin, senses] of sdc.clocks(value).flatMap((clock) => [...cones.sensesOf(clock)])) {
      if (design.isPort(pin) || !design.cellPinOf(pin).isClock) continue;
      const { arcs, checks } = design.cellOf(design.instanceOf(pin));
      const launch = arcs.find(({ kind, from }) => kind === "launch" && from === design.indexOf(pin));
      const edge = launch
        ? launchingEdgeOf(launch)
        : checks.find((check) => check.clockPin === design.indexOf(pin))?.clockEdge;
      const sense = (edge === RISE) === (name === "-rise_clock") ? TRUE_SENSE : INVERTED_SENSE;
      if (name === "-clock" || senses & sense) clocked.add(design.instanceOf(pin));
    }
  }
  return clocked;
}

function cone(sdc: SdcContext, args: Arguments, direction: "forward" | "backward"): SdcObject[] {
  const { design, objects } = sdc;
  const isForward = direction === "forward";
  const traced = args.value("-trace_arcs") ?? "timing";
  if (!["timing", "enabled", "all"].includes(traced)) throw new TclError("-trace_arcs takes timing, enabled or all.");
  const roots = objects.find(args.required(isForward ? "-from" : "-to"), ["port", "pin", "net"]).flatMap((object) => {
    if (object.kind === "pin" || object.kind === "port") return object.id as PinId;
    // A net, or a module's pin, stands for its loads going forward, and for its drivers going backward.
    const pins = objects
      .leavesOf(object, false)
      .flatMap(({ kind, id }) => (kind === "net" ? design.sinksOf(id as NetId) : (id as PinId)));
    if (isForward || pins.length === 0) return pins;
    return design.pinsOn(design.netOf(pins[0])).filter((pin) => design.drives(pin));
  });
  const limit = (option: string): number => Math.max(toNumber(args.value(option) ?? "0"), 0) || Infinity;
  const cones = new Cones(sdc, traced === "all" ? "all" : "active");
  const limits = { cellLevels: limit("-levels"), pinLevels: limit("-pin_levels"), crossesModules: args.has("-flat") };
  const onlyEnds = args.has("-endpoints_only") || args.has("-startpoints_only");
  const pins = cones.cone(roots, direction, limits).filter((pin) => !onlyEnds || cones.isTerminal(pin, direction));
  if (!args.has("-only_cells")) return pins.map((pin) => objects.leafPin(pin));
  const instances = pins.flatMap((pin) => (design.isPort(pin) ? [] : design.instanceOf(pin)));
  return distinct(objectsOf("cell", instances));
}
