import { IntList } from "../../base/arrays.ts";
import { TextIndex } from "../../base/text-index.ts";
import type { Direction } from "../../design/library/cell.ts";
import type { Scanner } from "../scanner.ts";

/** A bit is a module's own wire if it is zero or more, and otherwise one of these. */
export const OPEN_BIT = -1;
export const ZERO_BIT = -2;
export const ONE_BIT = -3;

export interface Wire {
  readonly name: string;
  /** Its bits are numbered from here, leftmost first. */
  readonly firstBit: number;
  /** `[left:right]`, or undefined for a scalar. */
  readonly range: readonly [number, number] | undefined;
  direction: Direction | undefined;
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
  wire(name: string, range: Wire["range"]): Wire {
    const index = this.wireNames.add(name);
    if (index < this.wires.length) return this.wires[index];
    const wire: Wire = { name, firstBit: this.wireOfBit.length, range, direction: undefined };
    this.wires.push(wire);
    for (let offset = widthOf(wire); offset > 0; offset--) this.wireOfBit.push(wire);
    return wire;
  }

  bitName(bit: number): string {
    const { name, range, firstBit } = this.wireOfBit[bit];
    return range === undefined ? name : `${name}[${indexAt(range, bit - firstBit)}]`;
  }
}
