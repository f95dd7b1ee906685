import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import { toNumber } from "../tcl/expr.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

type Waveform = Pick<Clock, "periodNs" | "edgeNs" | "master">;

/** No chip's clock is faster than 50 GHz, and a cell library's is seldom slower than 5 MHz. */
const PLAUSIBLE_PERIOD_NS = [0.02, 200];

export function declareClockCommands(sdc: SdcContext): void {
  const { constraints, objects } = sdc;
  sdc.command("create_clock -name= -period= -waveform= -add -comment= ?SOURCES", (args) => {
    const periodNs = sdc.timeNs(args.required("-period"));
    const waveform = args.value("-waveform");
    const edgeNs = waveform === undefined ? [0, periodNs / 2] : splitList(waveform).map((time) => sdc.timeNs(time));
    if (periodNs <= 0) throw new TclError("A clock's period must be positive.");
    if (edgeNs.length !== 2 || edgeNs[0] >= edgeNs[1])
      throw new TclError("-waveform needs one rising time and one later falling time.");
    if (periodNs < PLAUSIBLE_PERIOD_NS[0] || periodNs >= PLAUSIBLE_PERIOD_NS[1]) {
      const unit = sdc.timeUnitNs === 1 ? "ns" : sdc.timeUnitNs === 0.001 ? "ps" : `units of ${sdc.timeUnitNs} ns`;
      sdc.warn(
        `A period of ${periodNs} ns looks a thousand times off. Times here are in ${unit}; set_units changes that.`,
      );
    }
    addClock(sdc, args, { periodNs, edgeNs });
  });
  sdc.command(
    `create_generated_clock -name= -source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -invert -edges= -edge_shift=
     -combinational -add -comment= SOURCES`,
    (args) => {
      const named = args.value("-master_clock");
      const [master] =
        named === undefined ? clocksBehind(sdc.design, sdc.pins(args.required("-source"))) : sdc.clocks(named);
      if (master === undefined) sdc.warn("No clock reaches the source of this generated clock, so it is not created.");
      else addClock(sdc, args, derivedWaveform(sdc, args, master));
    },
  );
  sdc.command("set_propagated_clock OBJECTS", ({ positional }) => {
    for (const { kind, id } of objects.resolve(positional[0], ["clock", "port", "pin"])) {
      const clocks = kind === "clock" ? [objects.clocks[id]] : clocksBehind(sdc.design, [id as PinId]);
      for (const clock of clocks) clock.isPropagated = clock.sources.length > 0;
    }
  });
  sdc.command(
    "set_clock_latency -source -rise -fall -min -max -early -late ~-clock= ~-dynamic= DELAY OBJECTS",
    (args) => {
      const latencyNs = sdc.timeNs(args.positional[0]);
      for (const { kind, id } of objects.resolve(args.positional[1], ["clock", "port", "pin"])) {
        const clocks =
          kind === "clock"
            ? [objects.clocks[id]]
            : constraints.clocks.filter((clock) => clock.sources.includes(id as PinId));
        for (const clock of clocks) {
          args.fill(args.has("-source") ? clock.sourceLatencyNs : clock.latencyNs, latencyNs);
          if (!args.has("-source")) clock.isPropagated = false;
        }
        if (clocks.length > 0) continue;
        if (args.has("-source"))
          sdc.warn(`"${objects.nameOf({ kind, id })}" is no clock's source, so its source latency is not honoured.`);
        else
          args.fill(
            getOrCreate(constraints.pinLatencyNs, sdc.anchor(id as PinId), () => new Array(4).fill(Number.NaN)),
            latencyNs,
          );
      }
    },
  );
  sdc.command("set_clock_transition -rise -fall -min -max TRANSITION CLOCKS", (args) => {
    for (const clock of sdc.clocks(args.positional[1])) args.fill(clock.slewNs, sdc.timeNs(args.positional[0]));
  });
  sdc.command(
    "set_clock_uncertainty -setup -hold -from= -to= ~-rise ~-fall ~-rise_from= ~-fall_from= ~-rise_to= ~-fall_to= UNCERTAINTY ?CLOCKS",
    (args) => {
      const [from, to] = ["from", "to"].map((end) => args.options.find(({ name }) => name.endsWith(end))?.value);
      const captures = sdc.clocks(to ?? args.positional[1] ?? args.required("-to"));
      const targets = captures.flatMap((capture) =>
        from === undefined
          ? [capture.uncertaintyNs]
          : sdc
              .clocks(from)
              .map((launch) => getOrCreate(capture.uncertaintyFromNs, launch, () => [Number.NaN, Number.NaN])),
      );
      for (const target of targets) for (const bound of args.bounds) target[bound] = sdc.timeNs(args.positional[0]);
    },
  );
  sdc.command(
    "set_clock_groups -name= -group= -asynchronous -logically_exclusive -physically_exclusive -allow_paths -comment=",
    (args) => {
      if (args.has("-allow_paths")) return;
      const groups = args.options.filter(({ name }) => name === "-group").map(({ value }) => sdc.clocks(value));
      if (groups.length === 1) groups.push(constraints.clocks.filter((clock) => !groups[0].includes(clock)));
      for (const group of groups) {
        const others = groups.flat().filter((clock) => !group.includes(clock));
        for (const clock of group)
          constraints.unrelatedClocks.set(
            clock,
            new Set([...(constraints.unrelatedClocks.get(clock) ?? []), ...others]),
          );
      }
    },
  );
  sdc.command("set_clock_gating_check -setup= -hold= -rise -fall ~-high ~-low ?OBJECTS", (args) => {
    if (args.positional.length > 0)
      sdc.warn("set_clock_gating_check applies to the whole design here, not only to these objects.");
    for (const [bound, option] of ["-setup", "-hold"].entries()) {
      const margin = args.value(option);
      if (margin !== undefined)
        for (const edge of args.edges) constraints.clockGatingMarginNs[2 * bound + edge] = sdc.timeNs(margin);
    }
  });
}

function addClock(sdc: SdcContext, args: Arguments, waveform: Waveform): void {
  const { design } = sdc;
  const { clocks } = sdc.constraints;
  const sources = sdc.pins(args.positional[0] ?? "").flatMap((pin) => {
    if (design.drives(pin)) return pin;
    const driver = design.netOf(pin) === NONE ? NONE : design.driverOf(design.netOf(pin));
    if (driver === NONE) sdc.warn(`Nothing drives "${design.pinName(pin)}", so no clock starts there.`);
    else if (!design.isPort(pin))
      sdc.warn(`The clock on "${design.pinName(pin)}" starts at its driver, "${design.pinName(driver)}".`);
    return driver === NONE ? [] : sdc.anchor(driver);
  });
  const name = args.value("-name") ?? (sources.length > 0 ? design.pinName(sources[0]) : undefined);
  if (name === undefined) throw new TclError("A clock needs a -name, or a source that exists.");
  for (const old of [...clocks]) {
    const kept = args.has("-add") ? old.sources : old.sources.filter((pin) => !sources.includes(pin));
    if (old.name === name || (kept.length === 0 && old.sources.length > 0)) clocks.splice(clocks.indexOf(old), 1);
    old.sources = kept;
  }
  const clock: Clock = {
    name,
    ...waveform,
    sources,
    isPropagated: false,
    latencyNs: [0, 0, 0, 0],
    sourceLatencyNs: [0, 0, 0, 0],
    slewNs: [0, 0, 0, 0],
    uncertaintyNs: [0, 0],
    uncertaintyFromNs: new Map(),
  };
  clocks.push(clock);
  sdc.objects.clocks.push(clock);
}

function derivedWaveform(sdc: SdcContext, args: Arguments, master: Clock): Waveform {
  const factor = (option: string): number => {
    const value = toNumber(args.value(option) ?? "1");
    if (value <= 0) throw new TclError(`${option} must be positive.`);
    return value;
  };
  const divisor = factor("-divide_by");
  // SDC counts the master's edges from 1: its first rise, its first fall, its second rise, and so on.
  const numbers = splitList(args.value("-edges") ?? `1 ${1 + divisor} ${1 + 2 * divisor}`).map(toNumber);
  if (numbers.length !== 3 || numbers.some((number) => !Number.isInteger(number) || number < 1)) {
    throw new TclError("A generated clock needs a whole -divide_by, or three whole -edges.");
  }
  const shiftsNs = splitList(args.value("-edge_shift") ?? "").map((time) => sdc.timeNs(time));
  const timesNs = numbers.map(
    (number, i) =>
      (master.edgeNs[(number - 1) % 2] + master.periodNs * ((number - 1) >> 1)) / factor("-multiply_by") +
      (shiftsNs[i] ?? 0),
  );
  const periodNs = timesNs[2] - timesNs[0];
  if (args.has("-duty_cycle")) timesNs[1] = timesNs[0] + (periodNs * factor("-duty_cycle")) / 100;
  if (!(timesNs[0] < timesNs[1] && timesNs[1] < timesNs[2]))
    throw new TclError("The generated clock's edges must ascend.");
  const first = args.has("-invert") ? 1 : 0;
  const edges = numbers.slice(first, first + 2).map((number) => (number - 1) % 2);
  return { periodNs, edgeNs: timesNs.slice(first, first + 2), master: { clock: master, edges } };
}

/** The nearest clocks that reach `pins` through logic. */
export function clocksBehind(design: Design, pins: readonly PinId[]): Clock[] {
  const found: Clock[] = [];
  const frontier = new Set(pins);
  for (const pin of frontier) {
    const here = design.constraints.clocks.filter((clock) => clock.sources.includes(pin));
    found.push(...here);
    if (here.length > 0) continue;
    if (!design.drives(pin) && design.netOf(pin) !== NONE) {
      for (const other of design.pinsOn(design.netOf(pin))) if (design.drives(other)) frontier.add(other);
    } else if (!design.isPort(pin)) {
      const instance = design.instanceOf(pin);
      for (const { from, to, kind } of design.cellOf(instance).arcs) {
        if (kind === "logic" && to === design.indexOf(pin)) frontier.add(design.pinOf(instance, from));
      }
    }
  }
  return found;
}
