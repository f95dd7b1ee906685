/** Bisections in which a vertex may be on both sides. */
import { type Lists, listAt, transpose } from "./hypergraph.ts";

/** Besides 0 and 1: the side of a vertex that has a copy on each. */
export const BOTH = 2;

/** Directed nets. Each list of `pins` is a driver followed by its sinks. */
export class Wiring {
  /** Each vertex's nets, as a driver or as a sink. */
  readonly nets: Lists;

  constructor(
    readonly pins: Lists,
    readonly vertexCount: number,
  ) {
    this.nets = transpose(pins, vertexCount);
  }

  get netCount(): number {
    return this.pins.starts.length - 1;
  }

  driverOf(net: number): number {
    return this.pins.items[this.pins.starts[net]];
  }

  sinksOf(net: number): Int32Array {
    return listAt(this.pins, net).subarray(1);
  }

  /** A net is cut if it is needed on a side where its driver is not. */
  isCut(net: number, sides: Uint8Array): boolean {
    const own = sides[this.driverOf(net)];
    return own !== BOTH && this.sinksOf(net).some((sink) => sides[sink] !== own);
  }

  cutOf(sides: Uint8Array): number {
    let cut = 0;
    for (let net = 0; net < this.netCount; net++) cut += Number(this.isCut(net, sides));
    return cut;
  }

  /** Takes away each copy that nothing on its side needs. A vertex that neither side needs stays on side 0. */
  dropUnusedCopies(sides: Uint8Array): void {
    // Bit s says that the vertex is needed on side s.
    const needs = sides.map((side) => (side === BOTH ? 0 : 1 << side));
    const spreadFrom = (pending: number[]): void => {
      for (let vertex = pending.pop(); vertex !== undefined; vertex = pending.pop()) {
        for (const net of listAt(this.nets, vertex)) {
          const driver = this.driverOf(net);
          if (sides[driver] !== BOTH || (needs[vertex] & ~needs[driver]) === 0) continue;
          needs[driver] |= needs[vertex];
          pending.push(driver);
        }
      }
    };
    spreadFrom([...sides.keys()]);
    const unneeded = [...sides.keys()].filter((vertex) => needs[vertex] === 0);
    for (const vertex of unneeded) needs[vertex] = 1;
    spreadFrom(unneeded);
    sides.set(needs.map((need) => need - 1));
  }
}
