import { IntList } from "../../base/arrays.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { Direction } from "../library/cell.ts";

export const TOP_MODULE = 0;

/** What a module's pin or an `assign` has in place of a segment, if it is tied to a constant. */
export const TIED_TO_ZERO = -2;
export const TIED_TO_ONE = -3;

/** One use of a module. */
export interface ModuleInstance {
  /** Its name in its parent. */
  readonly name: string;
  /** What the flat names of the things in it start with, such as `core/alu/`. */
  readonly prefix: string;
  readonly moduleName: string;
  /** `NONE` for the top. */
  readonly parent: number;
  readonly children: number[];
  /** Its pins, in the order of the module's ports. The top has none, since its ports are the design's. */
  readonly pins: number[];
}

/** One bit of a port of a module's instance. */
export interface ModulePin {
  readonly module: number;
  readonly name: string;
  /** The name of its bus, if it is a bit of one. */
  readonly bus: string | undefined;
  readonly direction: Direction;
  /** The segment on each side. `outer` is `NONE` for an open pin, and may be a tie. */
  readonly inner: number;
  readonly outer: number;
}

/** A net as one module names it. Module pins and `assign`s join several segments into one net of the flat design. */
export interface Segment {
  readonly module: number;
  readonly name: string;
  /** `NONE` if it reaches no cell and no port. */
  readonly net: NetId;
}

/**
 * The modules of a netlist as it was read, before it was flattened. Edits leave this record as it is. A net that
 * touches neither a module's pin nor an `assign` has no segment.
 */
export class Hierarchy {
  readonly modules: ModuleInstance[] = [];
  readonly pins: ModulePin[] = [];
  readonly segments: Segment[] = [];
  /** Pairs of the segments that an `assign` joins. The second may be a tie. */
  readonly assigns = new IntList();
  /** By instance and by pin of the flat design. */
  instanceModules: Int32Array = new Int32Array(0);
  pinSegments: Int32Array = new Int32Array(0);
  private links: SegmentLinks | undefined;

  constructor(topName: string) {
    this.modules.push({ name: "", prefix: "", moduleName: topName, parent: NONE, children: [], pins: [] });
  }

  /** An instance that the netlist did not have, such as a DEF's filler, lies in the top. */
  moduleOf(instance: InstanceId): number {
    return this.instanceModules[instance] ?? TOP_MODULE;
  }

  segmentOf(pin: PinId): number {
    return this.pinSegments[pin] ?? NONE;
  }

  /** The pins of cells, and the ports, that lie on the segment itself. */
  leafPinsOn(segment: number): readonly PinId[] {
    return this.linked.leafPins[segment] ?? [];
  }

  modulePinsOn(segment: number): readonly number[] {
    return this.linked.modulePins[segment] ?? [];
  }

  /** The leaf pins that a signal reaches from a segment, or else comes from, without crossing the pin `avoided`. */
  leafPinsFrom(segment: number, avoided: number = NONE, goesUpstream = false): PinId[] {
    const reached = new Set(segment < 0 ? [] : [segment]);
    for (const here of reached) {
      for (const other of this.linked.aliases[here] ?? []) reached.add(other);
      for (const id of this.modulePinsOn(here)) {
        const { direction, inner, outer } = this.pins[id];
        const isAgainstFlow = direction === ((here === inner) !== goesUpstream ? "input" : "output");
        if (id !== avoided && !isAgainstFlow && outer >= 0) reached.add(here === inner ? outer : inner);
      }
    }
    return [...reached].flatMap((here) => this.leafPinsOn(here));
  }

  /** Built on first use, since most constraints name no module's pin. */
  private get linked(): SegmentLinks {
    if (this.links !== undefined) return this.links;
    const bySegment = <T>(): (T[] | undefined)[] => new Array(this.segments.length).fill(undefined);
    const links = { leafPins: bySegment<PinId>(), modulePins: bySegment<number>(), aliases: bySegment<number>() };
    const add = <T>(lists: (T[] | undefined)[], segment: number, item: T): void => {
      if (segment < 0) return;
      lists[segment] ??= [];
      lists[segment].push(item);
    };
    for (let pin = 0 as PinId; pin < this.pinSegments.length; pin++) add(links.leafPins, this.pinSegments[pin], pin);
    for (const [id, { inner, outer }] of this.pins.entries()) {
      add(links.modulePins, inner, id);
      add(links.modulePins, outer, id);
    }
    for (let at = 0; at < this.assigns.length; at++) {
      if (this.assigns.get(at ^ 1) >= 0) add(links.aliases, this.assigns.get(at), this.assigns.get(at ^ 1));
    }
    this.links = links;
    return links;
  }
}

interface SegmentLinks {
  readonly leafPins: readonly (PinId[] | undefined)[];
  readonly modulePins: readonly (number[] | undefined)[];
  readonly aliases: readonly (number[] | undefined)[];
}
