/** The commands for port delays, driving cells, loads, design rule limits and dont-touch. */
import { suggest } from "../../base/spelling.ts";
import type { Clock, Limit, PortDelay } from "../../design/constraints.ts";
import { DONT_TOUCH, NO_REMOVE } from "../../design/design.ts";
import { FALL, type InstanceId, type NetId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { pinIndexOf, unknownPin } from "../lookup.ts";
import { isTrue, toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import { unitSize } from "../units.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

const CORNERS = "-rise -fall -min -max";

export function declareEnvironmentCommands(sdc: SdcContext): void {
  declarePortDelays(sdc);
  declareDrivesAndLoads(sdc);
  declareLimits(sdc);
  declareProtections(sdc);
  declareActivities(sdc);
  sdc.command("set_units -time= -capacitance= -resistance= -voltage= -current= -power= -distance=", (args) => {
    const size = (option: string, symbol: string, exponent: number): number | undefined => {
      const text = args.value(option);
      const parsed = text === undefined ? undefined : unitSize(text, symbol, exponent);
      if (text !== undefined && parsed === undefined) throw new TclError(`"${text}" is not a unit for ${option}.`);
      return parsed;
    };
    sdc.timeUnitNs = size("-time", "s", -9) ?? sdc.timeUnitNs;
    sdc.capacitanceUnitFf = size("-capacitance", "f", -15) ?? sdc.capacitanceUnitFf;
  });
  sdc.command(
    "set_timing_derate -early -late -clock -data -cell_delay -net_delay -cell_check ~-rise ~-fall FACTOR ?OBJECTS",
    (args) => {
      if (args.positional.length > 1) return sdc.warn("Derates on single cells or nets are not honoured.");
      const { derates } = sdc.constraints;
      const hasDelays = !args.has("-cell_check") || args.has("-cell_delay") || args.has("-net_delay");
      const paths = hasDelays ? args.either(["-clock"], "clock" as const, ["-data"], "data" as const) : [];
      const parts = args.either(["-cell_delay"], "Cell" as const, ["-net_delay"], "Net" as const);
      const targets = paths.flatMap((path) => parts.map((part) => derates[`${path}${part}`]));
      const factor = toNumber(args.positional[0]);
      if (factor <= 0) throw new TclError("A derate must be positive.");
      for (const target of args.has("-cell_check") ? [...targets, derates.check] : targets) {
        for (const bound of args.bounds) target[bound] = factor;
      }
    },
  );
}

function declarePortDelays(sdc: SdcContext): void {
  const { design, constraints } = sdc;
  for (const side of ["input", "output"] as const) {
    const usage = `set_${side}_delay ${CORNERS} -clock= -clock_fall -add_delay
      ~-level_sensitive ~-reference_pin= ~-network_latency_included ~-source_latency_included DELAY PORTS`;
    sdc.command(usage, (args) => {
      const named = args.value("-clock");
      const [clock] = sdc.clocks(named ?? "");
      if (named !== undefined && clock === undefined)
        return sdc.warn(`set_${side}_delay has no clock, and is left out.`);
      for (const pin of sdc.pins(args.positional[1], ["port"])) {
        const { name, direction } = design.portOf(pin);
        if (direction !== side && direction !== "inout")
          sdc.warn(`"${name}" is an ${direction}, so it takes no ${side} delay.`);
        else if (side === "input" && clock?.sources.includes(pin))
          sdc.warn(`"${name}" is this clock's source, so it takes no input delay.`);
        else
          constraints.port(pin)[`${side}Delays`] = withDelay(
            constraints.port(pin)[`${side}Delays`],
            clock,
            args,
            sdc.timeNs(args.positional[0]),
          );
      }
    });
  }
  // Not SDC, but a helper that the constraints of OpenROAD's designs rely on.
  sdc.command("set_all_input_output_delays ?FRACTION", ({ positional: [fraction = "0.2"] }) => {
    const [clock] = constraints.clocks;
    if (clock === undefined) throw new TclError("A clock must be created first.");
    for (const { pin, direction } of design.ports) {
      const delay = (): PortDelay[] => [
        { clock, clockEdge: RISE, delayNs: new Array(4).fill(clock.periodNs * toNumber(fraction)) },
      ];
      if (direction !== "output" && !clock.sources.includes(pin)) constraints.port(pin).inputDelays = delay();
      if (direction !== "input") constraints.port(pin).outputDelays = delay();
    }
  });
}

/** Without `-add_delay`, a new delay replaces those against other clock edges. With it, the worse of two holds. */
function withDelay(
  delays: readonly PortDelay[],
  clock: Clock | undefined,
  args: Arguments,
  valueNs: number,
): PortDelay[] {
  const clockEdge = args.has("-clock_fall") ? FALL : RISE;
  const adds = args.has("-add_delay");
  const same = delays.find((delay) => delay.clock === clock && delay.clockEdge === clockEdge);
  const delayNs = same?.delayNs ?? new Array<number>(4).fill(Number.NaN);
  for (const slot of args.slots) {
    const isOldWorse = slot < 2 ? delayNs[slot] > valueNs : delayNs[slot] < valueNs;
    if (!adds || !isOldWorse) delayNs[slot] = valueNs;
  }
  return [...(adds ? delays.filter((delay) => delay !== same) : []), { clock, clockEdge, delayNs }];
}

function declareDrivesAndLoads(sdc: SdcContext): void {
  const { design, constraints, objects } = sdc;
  sdc.command(`set_input_transition ${CORNERS} ~-clock= ~-clock_fall TRANSITION PORTS`, (args) => {
    for (const pin of sdc.pins(args.positional[1], ["port"])) {
      const port = constraints.port(pin);
      args.fill(port.inputSlewNs, sdc.timeNs(args.positional[0]));
      for (const slot of args.slots) port.drivingCells[slot] = undefined;
    }
  });
  const usage = `set_driving_cell ${CORNERS} -lib_cell= -cell= -library= -pin= -from_pin= -input_transition_rise=
    -input_transition_fall= -dont_scale -no_design_rule ~-multiply_by= ~-clock= ~-clock_fall PORTS`;
  sdc.command(usage, (args) => {
    const name = args.value("-cell") ?? args.required("-lib_cell");
    const { cells } = design.library;
    const cell = cells[objects.resolve(name, ["lib_cell"], true)[0]?.id];
    if (cell === undefined)
      throw new TclError(
        `No library has the cell "${name}".${suggest(
          name,
          cells.map((other) => other.name),
        )}`,
      );
    const pin = namedPin(cell, args.value("-pin")) ?? cell.arcs[0]?.to;
    const fromPin = namedPin(cell, args.value("-from_pin")) ?? -1;
    if (!cell.arcs.some((arc) => arc.to === pin && (fromPin < 0 || arc.from === fromPin))) {
      throw new TclError(`Cell "${cell.name}" has no such timing arc to drive with.`);
    }
    const inputSlewNs = ["rise", "fall"].map((edge) => sdc.timeNs(args.value(`-input_transition_${edge}`) ?? "0"));
    for (const port of sdc.pins(args.positional[0], ["port"])) {
      for (const slot of args.slots) constraints.port(port).drivingCells[slot] = { cell, pin, fromPin, inputSlewNs };
    }
  });
  sdc.command("set_wire_load_model -name= -library= ~-min -max ?OBJECTS", (args) => {
    const [name, { wireLoads }] = [args.required("-name"), design.library.traits];
    if (!wireLoads.has(name))
      throw new TclError(`The first library has no wire load "${name}".${suggest(name, wireLoads.keys())}`);
    design.wireLoad = wireLoads.get(name);
  });
  sdc.command("set_wire_load_mode MODE", ({ positional: [mode] }) => {
    if (mode !== "top" && design.library.traits.wireLoads.size > 0)
      sdc.warn(`The wire-load mode "${mode}" is not honoured: one model serves the whole design.`);
  });
  sdc.command(`set_load ${CORNERS} -pin_load -wire_load ~-subtract_pin_load CAPACITANCE OBJECTS`, (args) => {
    const loadFf = sdc.capacitanceFf(args.positional[0]);
    if (loadFf < 0) throw new TclError("A load cannot be negative.");
    for (const { kind, id } of objects.resolve(args.positional[1], ["port", "net"])) {
      if (kind === "port") {
        const port = constraints.port(id as PinId);
        args.fill(args.has("-wire_load") ? port.wireLoadFf : port.pinLoadFf, loadFf);
        continue;
      }
      constraints.netLoadFf.set(id as NetId, loadFf);
      design.lockNet(id as NetId);
    }
  });
}

/** The index of a cell's pin that an option names, if it is given. */
export function namedPin(cell: Cell, name: string | undefined): number | undefined {
  if (name !== undefined && pinIndexOf(cell, name) < 0) throw new TclError(unknownPin(cell, name));
  return name === undefined ? undefined : pinIndexOf(cell, name);
}

function declareLimits(sdc: SdcContext): void {
  const declare = (usage: string, limit: Limit, parse: (text: string) => number): void =>
    sdc.command(`${usage} LIMIT ?OBJECTS`, ({ positional: [text, list = "*"] }) => {
      const value = parse(text);
      if (value <= 0) throw new TclError("A limit must be positive.");
      for (const { kind, id } of sdc.objects.resolve(list, ["design", "port", "pin"])) {
        if (kind === "design") limit.design = value;
        else limit.pins.set(sdc.anchor(id as PinId), value);
      }
    });
  const { maxSlewNs, maxLoadFf, maxFanout } = sdc.constraints;
  declare("set_max_transition -data_path ~-clock_path ~-rise ~-fall", maxSlewNs, (text) => sdc.timeNs(text));
  declare("set_max_capacitance", maxLoadFf, (text) => sdc.capacitanceFf(text));
  declare("set_max_fanout", maxFanout, toNumber);
}

/** A toggle rate is for each `-period`, each cycle of a clock, or else each unit of time. */
function declareActivities(sdc: SdcContext): void {
  const { design, constraints } = sdc;
  sdc.command(
    "set_switching_activity -static_probability= -toggle_rate= -period= -base_clock= -clock= OBJECTS",
    (args) => {
      const [duty, rate, period] = ["-static_probability", "-toggle_rate", "-period"].map((option) => {
        const text = args.value(option);
        return text === undefined ? undefined : toNumber(text);
      });
      const [clock] = sdc.clocks(args.value("-base_clock") ?? args.value("-clock") ?? "");
      if (clock === undefined && (args.has("-base_clock") || args.has("-clock")))
        throw new TclError("The clock of this toggle rate does not exist.");
      if ((duty ?? 0) < 0 || (duty ?? 0) > 1 || (rate ?? 0) < 0 || (period ?? 1) <= 0)
        throw new TclError(
          "A probability lies between 0 and 1, a toggle rate is not negative, and a period is positive.",
        );
      const spanNs = (period ?? 1) * (clock?.periodNs ?? sdc.timeUnitNs);
      for (const { kind, id } of sdc.objects.resolve(args.positional[0], ["port", "net", "pin"])) {
        const net = kind === "net" ? (id as NetId) : design.netOf(id as PinId);
        const old = constraints.activities.get(net);
        if (net !== NONE)
          constraints.activities.set(net, {
            togglesPerNs: rate === undefined ? old?.togglesPerNs : rate / spanNs,
            duty: duty ?? old?.duty,
          });
      }
    },
  );
}

function declareProtections(sdc: SdcContext): void {
  const { design, objects } = sdc;
  const { library } = design;
  const isOn = ({ positional: [, flag = "true"] }: Arguments): boolean => {
    if (!isTrue(flag)) sdc.warn("A protection cannot be lifted once it is set, so this does nothing.");
    return isTrue(flag);
  };
  sdc.command("set_dont_touch OBJECTS ?FLAG", (args) => {
    for (const { kind, id } of isOn(args)
      ? objects.resolve(args.positional[0], ["cell", "net", "lib_cell", "design"])
      : []) {
      if (kind === "net") design.lockNet(id as NetId);
      else if (kind === "cell") design.lockInstance(id as InstanceId, DONT_TOUCH);
      else {
        const affected = design
          .instances()
          .filter((instance) => kind === "design" || design.cellOf(instance).id === id);
        for (const instance of affected) design.lockInstance(instance, DONT_TOUCH);
      }
    }
  });
  sdc.command("set_size_only -all_instances CELLS ?FLAG", (args) => {
    for (const { id } of isOn(args) ? objects.resolve(args.positional[0], ["cell"]) : [])
      design.lockInstance(id as InstanceId, NO_REMOVE);
  });
  sdc.command("set_dont_use CELLS ?FLAG", (args) => {
    for (const { id } of isOn(args) ? objects.resolve(args.positional[0], ["lib_cell"]) : [])
      library.forbid(library.cells[id]);
  });
}
