import { IntList } from "../../base/arrays.ts";
import { TextIndex } from "../../base/text-index.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Scanner } from "../scanner.ts";

/** A bit is a module's own wire if it is zero or more, and otherwise one of these. */
export const OPEN_BIT = -1;
export const ZERO_BIT = -2;
export const ONE_BIT = -3;
/** Starts a constant that takes whatever width its place calls for. The bit after it is the one to fill with. */
export const UNSIZED = -4;

/** The most bits that a design's wires, or a module's connections, may have in all. */
export const MAX_DESIGN_BITS = 1 << 25;

export interface Wire {
  readonly name: string;
  /** Its bits are numbered from here, leftmost first. */
  readonly firstBit: number;
  /** `[left:right]`, or undefined for a scalar. */
  readonly range: readonly [number, number] | undefined;
  /** Where the file first names it. */
  readonly offset: number;
  direction: Direction | undefined;
  isSigned: boolean;
  /** For a port that the header leaves without a name, the wires behind it. */
  parts: readonly Wire[] | undefined;
}

/** An array of instances as written, before the widths of its pins are known. */
export interface InstanceArray {
  readonly type: string;
  readonly name: string;
  readonly range: readonly [number, number];
  readonly offset: number;
  readonly connections: readonly { readonly formal: string; readonly bits: Int32Array }[];
}

export function widthOf({ range }: Pick<Wire, "range">): number {
  return range === undefined ? 1 : Math.abs(range[0] - range[1]) + 1;
}

/** The index that the source gives to the wire's bit at `offset` from the left. */
export function indexAt(range: readonly [number, number], offset: number): number {
  return range[0] > range[1] ? range[0] - offset : range[0] + offset;
}

/** A module as written, in flat lists, since one module may have millions of instances. */
export class Module {
  readonly portNames: string[] = [];
  readonly wires: Wire[] = [];
  private readonly wireNames = new TextIndex();
  readonly wireOfBit: Wire[] = [];
  /** Pairs of bits that an `assign` joins. */
  readonly joins = new IntList();
  readonly joinOffsets = new IntList();
  /** Whether it has declarations and nothing else. */
  isEmpty = false;
  readonly arrays: InstanceArray[] = [];
  readonly instanceNames: string[] = [];
  readonly instanceTypes: string[] = [];
  readonly instanceOffsets = new IntList();
  /** Instance `i` has the connections from `connectionStarts[i]` up to the next instance's. */
  readonly connectionStarts = new IntList();
  /** Each connection's pin, or "" if it goes by position. */
  readonly formals: string[] = [];
  /** Connection `c` has the bits from `bitStarts[c]` up to the next connection's, leftmost first. */
  readonly bitStarts = new IntList();
  readonly bits = new IntList();

  constructor(
    readonly name: string,
    readonly source: Scanner,
    readonly offset: number,
  ) {
    this.connectionStarts.push(0);
    this.bitStarts.push(0);
  }

  findWire(name: string): Wire | undefined {
    const index = this.wireNames.find(name);
    return index < 0 ? undefined : this.wires[index];
  }

  /** The wire of that name, which is made with `range` if it is new. */
  wire(name: string, range: Wire["range"], offset: number): Wire {
    const index = this.wireNames.add(name);
    return index < this.wires.length ? this.wires[index] : this.addWire(index, name, range, offset);
  }

  /** A new wire, which takes the name from any that had it. */
  replaceWire(name: string, range: Wire["range"], offset: number): Wire {
    return this.addWire(this.wireNames.add(name), name, range, offset);
  }

  join(target: number, value: number, offset: number): void {
    this.joins.push(target);
    this.joins.push(value);
    this.joinOffsets.push(offset);
  }

  /** Makes an instance of the connections that were added since the last one. */
  endInstance(type: string, name: string, offset: number): void {
    this.instanceTypes.push(type);
    this.instanceNames.push(name);
    this.instanceOffsets.push(offset);
    this.connectionStarts.push(this.formals.length);
  }

  /** Takes the connections that were added since the last instance out of the lists, for an array. */
  endArray(type: string, name: string, range: InstanceArray["range"], offset: number): void {
    const { bits, bitStarts } = this;
    const first = this.connectionStarts.get(this.instanceNames.length);
    const connections = this.formals.splice(first).map((formal, index) => ({
      formal,
      bits: bits.view(bitStarts.get(first + index), bitStarts.get(first + index + 1)).slice(),
    }));
    bits.length = bitStarts.get(first);
    bitStarts.length = first + 1;
    this.arrays.push({ type, name, range, offset, connections });
  }

  bitName(bit: number): string {
    const { name, range, firstBit } = this.wireOfBit[bit];
    return range === undefined ? name : `${name}[${indexAt(range, bit - firstBit)}]`;
  }

  private addWire(index: number, name: string, range: Wire["range"], offset: number): Wire {
    const firstBit = this.wireOfBit.length;
    const wire: Wire = { name, firstBit, range, offset, direction: undefined, isSigned: false, parts: undefined };
    this.wires[index] = wire;
    for (let left = widthOf(wire); left > 0; left--) this.wireOfBit.push(wire);
    return wire;
  }
}
