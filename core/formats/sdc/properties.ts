/** What `get_property` and `-filter` can ask of an object. The names are OpenSTA's, with a few of PrimeTime's. */
import { suggest } from "../../base/spelling.ts";
import type { Clock } from "../../design/constraints.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Cell, CellPin } from "../../design/library/cell.ts";
import { kindOf, objectsOf, type SdcObject } from "./catalog.ts";
import { Cones } from "./cones.ts";
import type { SdcContext } from "./context.ts";

export type PropertyValue = string | number | boolean | readonly SdcObject[];
type Getter = (id: number) => PropertyValue;
type Getters = Record<string, Getter>;

const NEEDS_TIMING = /^(slack|slew|arrival|activity|drive_resistance|intrinsic_delay)/;

/** Makes getters by id from getters by the thing that an id stands for. */
function via<T>(thingOf: (id: number) => T, getters: Record<string, (thing: T) => PropertyValue>): Getters {
  return Object.fromEntries(Object.entries(getters).map(([name, get]) => [name, (id: number) => get(thingOf(id))]));
}

export class Properties {
  private readonly tables: Record<string, Map<string, Getter>>;
  /** Constraints cannot change while one command runs, so its clocks are traced once. */
  private clockReach: Map<Clock, Map<PinId, number>> | undefined;

  constructor(private readonly sdc: SdcContext) {
    const tables = Object.entries({ ...this.libraryGetters(), ...this.designGetters() });
    this.tables = Object.fromEntries(tables.map(([kind, getters]) => [kind, new Map(Object.entries(getters))]));
  }

  /** To be called before each command that reads properties. */
  refresh(): this {
    this.clockReach = undefined;
    return this;
  }

  of(object: SdcObject, name: string): PropertyValue {
    const { objects } = this.sdc;
    const table = this.tables[object.kind];
    const get = table?.get(name);
    if (get !== undefined) return get(object.id);
    if (name === "name") return objects.localNameOf(object);
    if (name === "full_name") return objects.nameOf(object);
    if (name === "object_class") return kindOf(object);
    if (name === "is_hierarchical") return object.kind === "module" || object.kind === "module_pin";
    if (NEEDS_TIMING.test(name))
      this.sdc.refuse(`The property "${name}" is not known while constraints are read. Name the objects another way.`);
    const hint = suggest(name, ["name", "full_name", ...(table?.keys() ?? [])]);
    return this.sdc.refuse(`A ${kindOf(object)} has no property "${name}".${hint}`);
  }

  private cellGetters(): Record<string, (cell: Cell) => PropertyValue> {
    const { design, objects } = this.sdc;
    const roleOf = (cell: Cell): string | undefined =>
      design.library.sources[objects.libOf(cell)]?.cells.get(cell.name);
    return {
      area: (cell) => cell.areaUm2,
      is_buffer: (cell) => cell.repeater === "buffer",
      is_inverter: (cell) => cell.repeater === "inverter",
      is_macro: (cell) => cell.isMacro,
      is_memory: (cell) => roleOf(cell) === "memory",
      is_clock_gate: (cell) => roleOf(cell) === "clock gate",
      is_sequential: (cell) => cell.storage !== undefined,
      is_combinational: (cell) => cell.isCombinational,
    };
  }

  private libraryGetters(): Record<string, Getters> {
    const { sdc } = this;
    const { objects, design } = sdc;
    const { cells, sources } = design.library;
    const pinOf = (id: number): CellPin => objects.libPin(id).cell.pins[objects.libPin(id).index];
    return {
      lib: { filename: (id) => sources[id].file },
      lib_cell: via((id) => cells[id], {
        ...this.cellGetters(),
        base_name: (cell) => cell.name,
        full_name: (cell) => [sources[objects.libOf(cell)]?.name ?? [], cell.name].flat().join("/"),
        filename: (cell) => sources[objects.libOf(cell)]?.file ?? "",
        library: (cell) => objectsOf("lib", objects.libOf(cell) < 0 ? [] : [objects.libOf(cell)]),
        dont_use: (cell) => !design.library.isUsable(cell),
      }),
      lib_pin: {
        ...via(pinOf, {
          full_name: (pin) => pin.name,
          direction: directionOf,
          port_direction: directionOf,
          capacitance: (pin) => pin.loadFf[0] / sdc.capacitanceUnitFf,
          is_clock: (pin) => pin.isClock,
          is_register_clock: (pin) => pin.isClock,
        }),
        lib_cell: (id) => objectsOf("lib_cell", [objects.libPin(id).cell.id]),
      },
    };
  }

  private designGetters(): Record<string, Getters> {
    const { sdc } = this;
    const { objects, design } = sdc;
    const { modules, pins } = objects.hierarchy;
    const libCell = (cell: Cell): PropertyValue => objectsOf("lib_cell", [cell.id]);
    const cell = via((id) => design.cellOf(id as InstanceId), {
      ...this.cellGetters(),
      ref_name: ({ name }) => name,
      cell: libCell,
      liberty_cell: libCell,
    });
    const pin: Getters = {
      ...via((id) => design.cellPinOf(id as PinId), {
        lib_pin_name: ({ name }) => name,
        direction: directionOf,
        pin_direction: directionOf,
        is_port: () => false,
        is_clock: ({ isClock }) => isClock,
        is_clock_pin: ({ isClock }) => isClock,
        is_register_clock: ({ isClock }) => isClock,
      }),
      clocks: (id) => this.clocksAt([id]),
    };
    const portDirection: Getter = (id) => design.portOf(id as PinId).direction;
    const falseFor = (getters: Getters): Getters =>
      Object.fromEntries(Object.keys(getters).map((name) => [name, () => (name.startsWith("is_") ? false : "")]));
    return {
      cell,
      module: { ...falseFor(cell), ref_name: (id) => modules[id].moduleName, cell: (id) => modules[id].moduleName },
      pin,
      module_pin: {
        ...falseFor(pin),
        lib_pin_name: (id) => pins[id].name,
        direction: (id) => pins[id].direction,
        pin_direction: (id) => pins[id].direction,
        clocks: (id) => this.clocksAt(objects.leavesOf({ kind: "module_pin", id }, true).map((leaf) => leaf.id)),
      },
      port: { direction: portDirection, port_direction: portDirection, is_port: () => true, clocks: pin.clocks },
      clock: via((id) => objects.clocks[id], {
        period: (clock) => clock.periodNs / sdc.timeUnitNs,
        sources: (clock) => clock.sources.map((source) => objects.leafPin(source)),
        is_generated: (clock) => clock.master !== undefined,
        is_propagated: (clock) => clock.isPropagated,
        is_virtual: (clock) => clock.sources.length === 0,
      }),
    };
  }

  private clocksAt(pins: readonly number[]): PropertyValue {
    const { sdc } = this;
    if (this.clockReach === undefined) {
      const cones = new Cones(sdc, "active");
      const sources = new Set(sdc.constraints.clocks.flatMap((clock) => clock.sources));
      this.clockReach = new Map(sdc.constraints.clocks.map((clock) => [clock, cones.sensesOf(clock, sources)]));
    }
    return [...this.clockReach]
      .filter(([, senses]) => pins.some((pin) => senses.has(pin as PinId)))
      .map(([clock]) => ({ kind: "clock", id: sdc.objects.clocks.indexOf(clock) }));
  }
}

function directionOf({ direction, isTristate }: CellPin): string {
  return isTristate && direction === "output" ? "tristate" : direction;
}
