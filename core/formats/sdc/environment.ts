/** The commands for units, driving cells, loads, design rule limits, activities and dont-touch. */
import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import type { Limit } from "../../design/constraints.ts";
import { DONT_TOUCH, NO_REMOVE } from "../../design/design.ts";
import { EARLY, type InstanceId, LATE, type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { unsetValues } from "../../design/local-constraints.ts";
import { NS_PER_OHM_FF } from "../../timing/delay/loads.ts";
import { pinIndexOf, unknownPin } from "../lookup.ts";
import { isTrue, toNumber } from "../tcl/expr.ts";
import { TclError } from "../tcl/parser.ts";
import { unitSize } from "../units.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";

const CORNERS = "-rise -fall -min -max";

export function declareEnvironmentCommands(sdc: SdcContext): void {
  const units = { resistanceOhm: sdc.design.library.traits.resistanceUnitOhm ?? 1000 };
  declareDrives(sdc, units);
  declareLoads(sdc);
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
    units.resistanceOhm = size("-resistance", "ohm", 0) ?? units.resistanceOhm;
  });
}

function declareDrives(sdc: SdcContext, units: { readonly resistanceOhm: number }): void {
  const { design, constraints, objects } = sdc;
  sdc.command(`set_drive ${CORNERS} RESISTANCE PORTS`, (args) => {
    const nsPerFf = toNumber(args.positional[0]) * units.resistanceOhm * NS_PER_OHM_FF;
    if (nsPerFf < 0) throw new TclError("A resistance cannot be negative.");
    for (const pin of sdc.pins(args.positional[1], ["port"])) {
      const port = constraints.port(pin);
      port.driveNsPerFf ??= unsetValues();
      args.fill(port.driveNsPerFf, nsPerFf);
    }
  });
  sdc.command(`set_input_transition ${CORNERS} ~-clock= ~-clock_fall TRANSITION PORTS`, (args) => {
    for (const pin of sdc.pins(args.positional[1], ["port"])) {
      const port = constraints.port(pin);
      args.fill(port.inputSlewNs, sdc.timeNs(args.positional[0]));
      for (const slot of args.slots) port.drivingCells[slot] = undefined;
      if (port.driveNsPerFf !== undefined) args.fill(port.driveNsPerFf, Number.NaN);
    }
  });
  const usage = `set_driving_cell ${CORNERS} -lib_cell= -cell= -library= -pin= -from_pin= -input_transition_rise=
    -input_transition_fall= -dont_scale -no_design_rule !-multiply_by= ~-clock= ~-clock_fall PORTS`;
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
}

function declareLoads(sdc: SdcContext): void {
  const { design, constraints, objects } = sdc;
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
  sdc.command(`set_load ${CORNERS} -pin_load -wire_load -subtract_pin_load CAPACITANCE OBJECTS`, (args) => {
    const loadFf = sdc.capacitanceFf(args.positional[0]);
    if (loadFf < 0) throw new TclError("A load cannot be negative.");
    for (const { kind, id } of objects.resolve(args.positional[1], ["port", "net"])) {
      if (kind === "port") {
        const port = constraints.port(id as PinId);
        if (args.has("-subtract_pin_load")) sdc.warn("-subtract_pin_load is for nets, and does nothing on a port.");
        args.fill(args.has("-wire_load") ? port.wireLoadFf : port.pinLoadFf, loadFf);
        continue;
      }
      if (args.edges.length === 1) sdc.warn("A net has one load for both edges, so this sets both.");
      const details = getOrCreate(constraints.netLoadDetails, id as NetId, () => ({
        loadFf: unsetValues(2),
        includesPins: [false, false],
      }));
      for (const bound of args.bounds) {
        details.loadFf[bound] = loadFf;
        details.includesPins[bound] = args.has("-subtract_pin_load");
      }
      constraints.netLoadFf.set(id as NetId, details.loadFf[LATE] || details.loadFf[EARLY] || 0);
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
  const { maxSlewNs, maxLoadFf, maxFanout, clockMaxSlewNs } = sdc.constraints;
  const declare = (usage: string, limit: Limit, parse: (text: string) => number): void =>
    sdc.command(`${usage} LIMIT ?OBJECTS`, (args) => {
      const [text, list = "*"] = args.positional;
      const value = parse(text);
      if (value <= 0) throw new TclError("A limit must be positive.");
      const kinds = ["design", ...(limit === maxSlewNs ? (["clock"] as const) : []), "port", "pin"] as const;
      for (const { kind, id } of sdc.objects.resolve(list, kinds)) {
        if (kind !== "clock" && args.has("-clock_path"))
          sdc.warn("-clock_path is for clocks. On anything else the limit holds for data too.");
        if (kind === "design") limit.design = value;
        else if (kind !== "clock") limit.pins.set(sdc.anchor(id as PinId), value);
        else {
          const limits = getOrCreate(clockMaxSlewNs, sdc.objects.clocks[id], () => ({
            clockPath: Infinity,
            dataPath: Infinity,
          }));
          for (const path of args.either(["-clock_path"], "clockPath" as const, ["-data_path"], "dataPath" as const))
            limits[path] = value;
        }
      }
    });
  declare("set_max_transition -data_path -clock_path ~-rise ~-fall", maxSlewNs, (text) => sdc.timeNs(text));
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
