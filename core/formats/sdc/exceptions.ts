/** The commands that change which paths are timed, and against what. */
import type { Clock, PathException, PathPoints, PathScope } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { EARLY, LATE, type PinId } from "../../design/ids.ts";
import { isEndpoint, isStartpoint } from "../../timing/graph/inner-points.ts";
import { toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import { type Arguments, maskOf } from "./arguments.ts";
import { faninOf } from "./clocks.ts";
import type { SdcContext } from "./context.ts";
import { splitByKind, withoutScope } from "./path-scopes.ts";
import { pinsOf } from "./queries.ts";
import { edgesOfOption } from "./uncertainties.ts";

const ROLES = ["from", "through", "to"] as const;
type Role = (typeof ROLES)[number];

const PATH_OPTIONS = `-rise -fall -comment= ${ROLES.map((role) => `-${role}= -rise_${role}= -fall_${role}=`).join(" ")}`;

export function declareExceptionCommands(sdc: SdcContext): void {
  const { exceptions, pathMargins } = sdc.constraints;
  const reset = (scope: PathScope): void => {
    const subtract = <Rule extends PathScope>(rules: Rule[]): void => {
      for (const rule of rules.splice(0).flatMap((old) => withoutScope(old, scope))) rules.push(rule);
    };
    subtract(exceptions);
    subtract(pathMargins);
  };
  const add = (args: Arguments, kind: PathException["kind"], bounds: number[], value: number): void => {
    for (const scope of scopesOf(sdc, args, bounds, kind === "delay")) {
      if (args.has("-reset_path")) reset(kind === "delay" ? { ...scope, bounds: maskOf([LATE, EARLY]) } : scope);
      exceptions.push({
        kind,
        ...scope,
        value,
        countsLaunchCycles: args.has("-start") || (!bounds.includes(LATE) && !args.has("-end")),
        ignoresClockLatency: args.has("-ignore_clock_latency"),
        isProbe: args.has("-probe"),
        place: sdc.tcl.place,
      });
    }
  };
  sdc.command(`set_false_path -setup -hold -reset_path ${PATH_OPTIONS}`, (args) => add(args, "false", args.bounds, 0));
  sdc.command(`set_multicycle_path -setup -hold -start -end -reset_path ${PATH_OPTIONS} CYCLES`, (args) => {
    const cycles = toNumber(args.positional[0]);
    if (!Number.isInteger(cycles)) throw new TclError("The number of cycles must be whole.");
    if (args.has("-start") && args.has("-end")) throw new TclError("Cycles are those of -start or of -end, not both.");
    add(args, "multicycle", args.bounds, cycles);
  });
  for (const [name, bound] of Object.entries({ max: LATE, min: EARLY })) {
    sdc.command(`set_${name}_delay -ignore_clock_latency -probe -reset_path ${PATH_OPTIONS} DELAY`, (args) =>
      add(args, "delay", [bound], sdc.timeNs(args.positional[0])),
    );
  }
  sdc.command(`set_path_margin -setup -hold ${PATH_OPTIONS} MARGIN`, (args) => {
    const value = sdc.timeNs(args.positional[0]);
    requirePoints(args);
    for (const scope of scopesOf(sdc, args, args.bounds, false)) pathMargins.push({ kind: "margin", ...scope, value });
  });
  for (const name of ["unset_path_exceptions", "reset_path"]) {
    sdc.command(`${name} -setup -hold ${PATH_OPTIONS}`, (args) => {
      requirePoints(args);
      for (const scope of scopesOf(sdc, args, args.bounds, true, true)) reset(scope);
    });
  }
}

function requirePoints(args: Arguments): void {
  if (!args.options.some(({ name }) => ROLES.some((role) => name.endsWith(role))))
    throw new TclError("This needs a -from, a -through or a -to.");
}

/** The paths that a command names. Only a path delay can start or end at `innerPins`. */
function scopesOf(
  sdc: SdcContext,
  args: Arguments,
  bounds: number[],
  innerPins: boolean,
  isQuiet = false,
): PathScope[] {
  const [[from], through, [to]] = ROLES.map((role) => {
    const options = args.options.filter(({ name }) => name.endsWith(role));
    if (role !== "through" && options.length > 1) throw new TclError(`An exception takes only one -${role}.`);
    return options.map(({ name, value }): PathPoints => {
      const points = role === "through" ? throughPoints(sdc, value) : endPoints(sdc, value, role, innerPins);
      return { ...points, edges: maskOf(edgesOfOption(name)) };
    });
  });
  // A list that matches nothing must not widen the exception to every path.
  if ([from, ...through, to].some((points) => points !== undefined && points.pins.size + points.clocks.size === 0)) {
    sdc.warn("One of this exception's lists is empty, so it applies to no path.");
    return [];
  }
  if (innerPins && !isQuiet && !args.has("-probe")) warnOfBreaks(sdc, from, to);
  return splitByKind({ bounds: maskOf(bounds), from, through, to, endEdges: maskOf(args.edges) });
}

export function throughPoints(sdc: SdcContext, list: string): Omit<PathPoints, "edges"> {
  const { design } = sdc;
  const pins = sdc.objects.resolveThrough(list).flatMap((object) => {
    const isWhole = object.kind === "cell" || object.kind === "net";
    return pinsOf(design, object).filter((pin) => !isWhole || design.drives(pin));
  });
  const named = sdc.objects.find(list, ["port", "pin", "net", "cell"], { isQuiet: true });
  const isOnWires = named.some(({ kind }) => kind === "module_pin" || kind === "module" || kind === "segment");
  return { pins: new Set(pins.map((pin) => sdc.anchor(pin))), clocks: new Set(), isOnWires };
}

export function endPoints(sdc: SdcContext, list: string, role: Role, innerPins: boolean): Omit<PathPoints, "edges"> {
  const { design, objects } = sdc;
  const pins = new Set<PinId>();
  const clocks = new Set<Clock>();
  for (const object of objects.resolveEnds(list)) {
    const isInner = innerPins && object.kind === "pin";
    const usable = pinsOf(design, object).filter(
      (pin) => isInner || (role === "from" ? mayStartPaths(sdc, pin) : mayEndPaths(sdc, pin)),
    );
    for (const pin of usable) pins.add(sdc.anchor(pin));
    if (object.kind === "clock") clocks.add(objects.clocks[object.id]);
    else if (usable.length === 0 && object.kind !== "cell") {
      sdc.warn(
        `No path ${role === "from" ? "starts" : "ends"} at "${objects.nameOf(object)}". It is left out; -through may be meant.`,
      );
    }
  }
  return { pins, clocks };
}

function warnOfBreaks(sdc: SdcContext, from: PathPoints | undefined, to: PathPoints | undefined): void {
  const { design } = sdc;
  const [pin] = [
    ...[...(from?.pins ?? [])].filter((start) => !isStartpoint(design, start)),
    ...[...(to?.pins ?? [])].filter((end) => !isEndpoint(design, end) && !design.cellPinOf(end).isClock),
  ];
  if (pin !== undefined)
    sdc.warn(`"${design.pinName(pin)}" lies inside a path, so no other path through it is timed. -probe keeps them.`);
}

function mayStartPaths({ design, constraints }: SdcContext, pin: PinId): boolean {
  const isClockSource = (): boolean => constraints.clocks.some(({ sources }) => sources.includes(pin));
  return isStartpoint(design, pin) || Boolean(constraints.ports.get(pin)?.inputDelays.length) || isClockSource();
}

function mayEndPaths({ design, constraints }: SdcContext, pin: PinId): boolean {
  if (isEndpoint(design, pin) || constraints.ports.get(pin)?.outputDelays.length) return true;
  if (constraints.dataChecks.some((check) => check.pin === pin)) return true;
  return !design.isPort(pin) && !design.drives(pin) && mayGateClock(design, pin);
}

/** The input of a gate is an endpoint if a clock turns out to pass through the gate. */
function mayGateClock(design: Design, pin: PinId): boolean {
  const instance = design.instanceOf(pin);
  const { isCombinational, inputCount } = design.cellOf(instance);
  if (!isCombinational) return false;
  const others = Array.from({ length: inputCount }, (_, index) => design.pinOf(instance, index)).filter(
    (input) => input !== pin,
  );
  const sources = new Set(design.constraints.clocks.flatMap((clock) => clock.sources));
  const isLogic = (other: PinId): boolean =>
    design.isPort(other) || design.cellOf(design.instanceOf(other)).arcs.every(({ kind }) => kind === "logic");
  return [...faninOf(design, others, (other) => !design.drives(other) || isLogic(other))].some((other) =>
    sources.has(other),
  );
}
