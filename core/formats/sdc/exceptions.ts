/** The commands that change which paths are timed, and against what. */
import type { Clock, PathException, PathPoints } from "../../design/constraints.ts";
import { type Design, NO_REMOVE, NO_RESIZE } from "../../design/design.ts";
import { EARLY, FALL, type InstanceId, LATE, type PinId, RISE } from "../../design/ids.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import { type Arguments, maskOf } from "./arguments.ts";
import { clocksBehind } from "./clocks.ts";
import type { SdcContext } from "./context.ts";
import { namedPin } from "./environment.ts";
import { pinsOf } from "./queries.ts";

const ROLES = ["from", "through", "to"] as const;
type Role = (typeof ROLES)[number];

const PATH_OPTIONS = `-rise -fall -comment= ~-reset_path ${ROLES.map((role) => `-${role}= -rise_${role}= -fall_${role}=`).join(" ")}`;
const CASE_VALUES = new Map([
  ["0", false],
  ["zero", false],
  ["1", true],
  ["one", true],
]);

export function declareExceptionCommands(sdc: SdcContext): void {
  const { design, constraints, objects } = sdc;
  const add = (args: Arguments, kind: PathException["kind"], bounds: number[], value: number): void => {
    const [[from], through, [to]] = ROLES.map((role) => pointsOf(sdc, args, role));
    // A list that matches nothing must not widen the exception to every path.
    if ([from, ...through, to].some((points) => points !== undefined && points.pins.size + points.clocks.size === 0)) {
      sdc.warn("One of this exception's lists is empty, so it applies to no path.");
      return;
    }
    const isHoldOnly = !bounds.includes(LATE);
    constraints.exceptions.push({
      kind,
      bounds: maskOf(bounds),
      from,
      through,
      to,
      endEdges: maskOf(args.edges),
      value,
      countsLaunchCycles: args.has("-start") || (isHoldOnly && !args.has("-end")),
      ignoresClockLatency: args.has("-ignore_clock_latency"),
    });
  };
  sdc.command(`set_false_path -setup -hold ${PATH_OPTIONS}`, (args) => add(args, "false", args.bounds, 0));
  sdc.command(`set_multicycle_path -setup -hold -start -end ${PATH_OPTIONS} CYCLES`, (args) => {
    const cycles = toNumber(args.positional[0]);
    if (!Number.isInteger(cycles)) throw new TclError("The number of cycles must be whole.");
    add(args, "multicycle", args.has("-setup") || args.has("-hold") ? args.bounds : [LATE], cycles);
  });
  for (const [name, bound] of [
    ["max", LATE],
    ["min", EARLY],
  ] as const) {
    sdc.command(`set_${name}_delay -ignore_clock_latency ${PATH_OPTIONS} DELAY`, (args) =>
      add(args, "delay", [bound], sdc.timeNs(args.positional[0])),
    );
  }
  sdc.command("set_case_analysis VALUE PINS", ({ positional: [text, list] }) => {
    const value = CASE_VALUES.get(text);
    if (/^(ris|fall)(e|ing)?$/.test(text)) return sdc.warn("Case analysis on an edge is not honoured.");
    if (value === undefined) throw new TclError(`"${text}" is no case value. Write 0 or 1.`);
    for (const pin of sdc.pins(list)) constraints.caseValues.set(pin, value);
  });
  sdc.command("set_disable_timing -from= -to= OBJECTS", (args) => {
    for (const { kind, id } of objects.resolve(args.positional[0], ["cell", "port", "pin", "lib_cell"])) {
      if (kind === "port" || kind === "pin") {
        constraints.disabledPins.add(sdc.anchor(id as PinId));
        continue;
      }
      const cell = kind === "cell" ? design.cellOf(id as InstanceId) : design.library.cells[id];
      const [from, to] = ["-from", "-to"].map((option) => namedPin(cell, args.value(option)) ?? -1);
      // The arcs of a library cell would change with an instance's size, so its instances keep it and no others take it.
      if (kind === "lib_cell") design.library.forbid(cell);
      for (const instance of kind === "cell"
        ? [id as InstanceId]
        : design.instances().filter((other) => design.cellOf(other) === cell)) {
        design.lockInstance(instance, kind === "cell" ? NO_REMOVE : NO_REMOVE | NO_RESIZE);
        constraints.disabledArcs.set(instance, [...(constraints.disabledArcs.get(instance) ?? []), { from, to }]);
      }
    }
  });
}

function pointsOf(sdc: SdcContext, args: Arguments, role: Role): PathPoints[] {
  const { design, objects } = sdc;
  const options = args.options.filter(({ name }) => name.endsWith(role));
  if (role !== "through" && options.length > 1) throw new TclError(`An exception takes only one -${role}.`);
  return options.map(({ name, value }) => {
    const pins = new Set<PinId>();
    const clocks = new Set<Clock>();
    for (const object of objects.resolve(
      value,
      role === "through" ? ["port", "pin", "net", "cell"] : ["clock", "port", "pin", "cell"],
    )) {
      const isWhole = object.kind === "cell" || object.kind === "net";
      const usable = pinsOf(design, object).filter((pin) =>
        role === "through" ? !isWhole || design.drives(pin) : isEnd(sdc, pin, role),
      );
      for (const pin of usable) pins.add(sdc.anchor(pin));
      if (object.kind === "clock") clocks.add(objects.clocks[object.id]);
      else if (usable.length === 0 && !isWhole) {
        sdc.warn(
          `No path ${role === "from" ? "starts" : "ends"} at "${objects.nameOf(object)}". It is left out; -through may be meant.`,
        );
      }
    }
    return {
      pins,
      clocks,
      edges: maskOf(name.startsWith("-rise") ? [RISE] : name.startsWith("-fall") ? [FALL] : [RISE, FALL]),
    };
  });
}

/** Whether paths can start (`from`) or end (`to`) at the pin. */
function isEnd({ design }: SdcContext, pin: PinId, role: Role): boolean {
  if (design.isPort(pin)) return design.portOf(pin).direction !== (role === "from" ? "output" : "input");
  const { arcs, checks, isCombinational } = design.cellOf(design.instanceOf(pin));
  const index = design.indexOf(pin);
  if (role === "from") return arcs.some((arc) => arc.kind === "launch" && (arc.from === index || arc.to === index));
  // The input of a gate is an endpoint if a clock turns out to pass through the gate.
  return (
    checks.some((check) => check.pin === index) || (isCombinational && !design.drives(pin) && mayGateClock(design, pin))
  );
}

function mayGateClock(design: Design, pin: PinId): boolean {
  const instance = design.instanceOf(pin);
  const inputs = Array.from({ length: design.cellOf(instance).inputCount }, (_, index) =>
    design.pinOf(instance, index),
  );
  return (
    clocksBehind(
      design,
      inputs.filter((other) => other !== pin),
    ).length > 0
  );
}
