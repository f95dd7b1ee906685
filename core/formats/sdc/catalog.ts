import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { Hierarchy, TOP_MODULE } from "../../design/netlist/hierarchy.ts";

/** The kinds of object that commands ask for. */
export const KINDS = ["clock", "port", "pin", "cell", "net", "lib_cell", "lib_pin", "lib", "design"] as const;
export type Kind = (typeof KINDS)[number];

/** To SDC, a module's instance is a cell, its pin is a pin, and a segment is a net. */
export const HIERARCHICAL_KINDS = { module: "cell", module_pin: "pin", segment: "net" } as const;

export interface SdcObject<K = Kind | keyof typeof HIERARCHICAL_KINDS> {
  readonly kind: K;
  /** Its id in the design, the library or the hierarchy, or a number given to a clock or a library's pin. */
  readonly id: number;
}

export function kindOf({ kind }: SdcObject): Kind {
  return kind === "module" || kind === "module_pin" || kind === "segment" ? HIERARCHICAL_KINDS[kind] : kind;
}

export function objectsOf<K extends SdcObject["kind"]>(kind: K, ids: Iterable<number>): SdcObject<K>[] {
  return Array.from(ids, (id) => ({ kind, id }));
}

/** What lies directly in one module. A net that has segments is listed by them. */
interface Contents {
  readonly instances: InstanceId[];
  readonly nets: NetId[];
  readonly segments: number[];
}

/** The objects that constraints can name: what each is called, and where it lies in the hierarchy. */
export class Catalog {
  /** Every clock ever made, so that a handle outlives its clock's replacement. */
  readonly clocks: Clock[] = [];
  readonly hierarchy: Hierarchy;
  private contents: Contents[] | undefined;
  private readonly hierarchicalIds = new Map<string, Map<string, number>>();

  constructor(protected readonly design: Design) {
    this.hierarchy = design.hierarchy ?? new Hierarchy(design.name);
  }

  libPin(id: number): { cell: Cell; index: number } {
    const { cells } = this.design.library;
    return { cell: cells[id % cells.length], index: Math.floor(id / cells.length) };
  }

  libPinOf(cell: Cell, index: number): SdcObject<"lib_pin"> {
    return { kind: "lib_pin", id: index * this.design.library.cells.length + cell.id };
  }

  /** The index of the Liberty library that a cell came from, or −1. */
  libOf(cell: Cell): number {
    return this.design.library.sources.findIndex(({ cells }) => cells.has(cell.name));
  }

  leafPin(pin: PinId): SdcObject<"pin" | "port"> {
    return { kind: this.design.isPort(pin) ? "port" : "pin", id: pin };
  }

  /** The net on a pin, as the pin's own module names it. */
  netOn(pin: PinId): SdcObject[] {
    const [segment, net] = [this.hierarchy.segmentOf(pin), this.design.netOf(pin)];
    return segment !== NONE ? [{ kind: "segment", id: segment }] : net === NONE ? [] : [{ kind: "net", id: net }];
  }

  /** The name with the whole path from the top. */
  nameOf({ kind, id }: SdcObject): string {
    const { design } = this;
    const { modules, pins, segments } = this.hierarchy;
    switch (kind) {
      case "clock":
        return this.clocks[id].name;
      case "cell":
        return design.instanceName(id as InstanceId);
      case "net":
        return design.netName(id as NetId);
      case "module":
        return modules[id].prefix.slice(0, -1);
      case "module_pin":
        return modules[pins[id].module].prefix + pins[id].name;
      case "segment":
        return modules[segments[id].module].prefix + segments[id].name;
      case "lib":
        return design.library.sources[id].name;
      case "lib_cell":
        return design.library.cells[id].name;
      case "lib_pin": {
        const { cell, index } = this.libPin(id);
        return `${cell.name}/${cell.pins[index].name}`;
      }
      default:
        return kind === "design" ? design.name : design.pinName(id as PinId);
    }
  }

  /** The name within its module or, for a pin, within its cell. */
  localNameOf(object: SdcObject): string {
    const { design, hierarchy } = this;
    const { kind, id } = object;
    if (kind === "pin") return design.cellPinOf(id as PinId).name;
    if (kind === "module") return hierarchy.modules[id].name;
    if (kind === "module_pin") return hierarchy.pins[id].name;
    if (kind === "segment") return hierarchy.segments[id].name;
    if (kind === "lib_pin") return this.libPin(id).cell.pins[this.libPin(id).index].name;
    if (kind !== "cell" && kind !== "net") return this.nameOf(object);
    const module = kind === "cell" ? hierarchy.moduleOf(id as InstanceId) : this.moduleOfNet(id as NetId);
    return this.nameOf(object).slice(hierarchy.modules[module].prefix.length);
  }

  contentsOf(module: number): Contents {
    if (this.contents !== undefined) return this.contents[module];
    const { design, hierarchy } = this;
    const contents = hierarchy.modules.map((): Contents => ({ instances: [], nets: [], segments: [] }));
    for (const instance of design.instances()) contents[hierarchy.moduleOf(instance)].instances.push(instance);
    const hasSegments = new Uint8Array(design.netIdLimit);
    for (const [id, segment] of hierarchy.segments.entries()) {
      contents[segment.module].segments.push(id);
      if (segment.net !== NONE) hasSegments[segment.net] = 1;
    }
    for (const net of design.nets()) if (!hasSegments[net]) contents[this.moduleOfNet(net)].nets.push(net);
    this.contents = contents;
    return contents[module];
  }

  /** The module, and all those below it. */
  modulesFrom(module: number): number[] {
    const modules = [module];
    for (const above of modules) for (const child of this.hierarchy.modules[above].children) modules.push(child);
    return modules;
  }

  /** The module's instance or the segment with this full name. */
  findHierarchical(kind: "module" | "segment", name: string): number | undefined {
    let ids = this.hierarchicalIds.get(kind);
    if (ids === undefined) {
      ids = new Map(this.hierarchy[`${kind}s`].map((_, id) => [this.nameOf({ kind, id }), id]));
      ids.delete("");
      this.hierarchicalIds.set(kind, ids);
    }
    return ids.get(name);
  }

  exists({ kind, id }: SdcObject): boolean {
    const { design, hierarchy } = this;
    if (kind === "pin" || kind === "port") return design.hasPin(id as PinId) && this.leafPin(id as PinId).kind === kind;
    if (kind === "cell") return design.hasInstance(id as InstanceId);
    if (kind === "net") return design.hasNet(id as NetId);
    if (kind === "lib_pin") return this.libPin(id).index < this.libPin(id).cell?.pins.length;
    const lists = {
      clock: this.clocks,
      lib: design.library.sources,
      lib_cell: design.library.cells,
      design: [design],
      module: hierarchy.modules,
      module_pin: hierarchy.pins,
      segment: hierarchy.segments,
    };
    return id < lists[kind].length;
  }

  private moduleOfNet(net: NetId): number {
    const { design, hierarchy } = this;
    const pin = design.firstPin(net);
    const module = pin === NONE ? TOP_MODULE : hierarchy.moduleOf(design.instanceOf(pin));
    // The nets that stand for constants are shared among modules.
    return design.netName(net).startsWith(hierarchy.modules[module].prefix) ? module : TOP_MODULE;
  }
}
