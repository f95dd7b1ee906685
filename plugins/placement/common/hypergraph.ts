import { withRoom } from "tauten/base";

/** Arrays that hold a value for each axis of a node or a pin are indexed by `2 * id + axis`. */
export const X = 0;
export const Y = 1;

/** The node that carries every fixed pin. It has no size, and stays at the origin. */
export const ANCHOR = 0;

/** Weighted edges between nodes. The placers minimise the sum of their half-perimeters. */
export class Hypergraph {
  edgeCount = 0;
  pinCount = 0;
  /** An edge's pins end where the next edge's start. */
  firstPin: Int32Array = new Int32Array(1);
  weight: Float64Array = new Float64Array(0);
  /** By edge: how much longer it may grow before it makes a path late. */
  roomUm: Float64Array = new Float64Array(0);
  /** By edge: the added weight of any length beyond that. */
  lateWeight: Float64Array = new Float64Array(0);
  node: Int32Array = new Int32Array(0);
  /** From the centre of the pin's node. */
  offsetUm: Float64Array = new Float64Array(0);

  addPin(node: number, xUm: number, yUm: number): void {
    const pin = this.pinCount++;
    if (pin === this.node.length) {
      this.node = withRoom(this.node, pin + 1);
      this.offsetUm = withRoom(this.offsetUm, 2 * this.node.length);
    }
    this.node[pin] = node;
    this.offsetUm[2 * pin + X] = xUm;
    this.offsetUm[2 * pin + Y] = yUm;
  }

  /** Makes an edge of the pins added since the last one, unless they are all on one node. */
  endEdge(weight: number, roomUm = 0, lateWeight = 0): void {
    const first = this.firstPin[this.edgeCount];
    let other = first + 1;
    while (other < this.pinCount && this.node[other] === this.node[first]) other++;
    if (other >= this.pinCount) {
      this.pinCount = first;
      return;
    }
    const edge = this.edgeCount++;
    if (edge === this.weight.length) {
      for (const name of ["weight", "roomUm", "lateWeight"] as const) this[name] = withRoom(this[name], edge + 1);
      this.firstPin = withRoom(this.firstPin, this.weight.length + 1);
    }
    this.weight[edge] = weight;
    this.roomUm[edge] = roomUm;
    this.lateWeight[edge] = lateWeight;
    this.firstPin[edge + 1] = this.pinCount;
  }
}
