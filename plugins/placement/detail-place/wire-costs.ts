import { IntList, withRoom } from "tauten/base";
import { type Hypergraph, X, Y } from "../common/hypergraph.ts";
import type { Rows } from "./rows.ts";

/** A box is four numbers, at `4 * edge + 2 * axis` plus one of these. */
const LOW = 0;
const HIGH = 1;
/** An edge of more pins than this is ignored when a node's best position is chosen. */
const MOST_GUIDING_PINS = 32;

/** The weighted half-perimeter length of a hypergraph on `Rows`, with each edge's box kept so that moves are priced fast. */
export class WireCosts {
  /** The pins of each node, from `firstSlot[node]` on. */
  private readonly firstSlot: Int32Array;
  private readonly pinAt: Int32Array;
  private readonly edgeOf: Int32Array;
  /** Pins' positions and edges' boxes, as last committed. */
  private readonly pinsUm: Float64Array;
  private readonly boxesUm: Float64Array;
  /** By edge: the length beyond which it is late. */
  private readonly limitUm: Float64Array;
  /** The edges that the last `change` looked at, their boxes then, and by edge which axes it had to measure again. */
  private readonly touched = new IntList();
  private readonly trialUm: Float64Array;
  private readonly state: Uint8Array;
  /** Pairs of a coordinate and a weight. */
  private ends: Float64Array = new Float64Array(0);

  constructor(
    private readonly graph: Hypergraph,
    private readonly rows: Rows,
  ) {
    const { edgeCount, pinCount, node, firstPin } = graph;
    this.firstSlot = new Int32Array(rows.row.length + 1);
    [this.pinAt, this.edgeOf] = [new Int32Array(pinCount), new Int32Array(pinCount)];
    for (let pin = 0; pin < pinCount; pin++) this.firstSlot[node[pin]]++;
    for (let i = 1; i < this.firstSlot.length; i++) this.firstSlot[i] += this.firstSlot[i - 1];
    for (let pin = 0; pin < pinCount; pin++) this.pinAt[--this.firstSlot[node[pin]]] = pin;
    this.pinsUm = new Float64Array(2 * pinCount).map((_, at) => this.positionUm(at >> 1, at & 1));
    [this.boxesUm, this.trialUm] = [new Float64Array(4 * edgeCount), new Float64Array(4 * edgeCount)];
    this.limitUm = new Float64Array(edgeCount);
    this.state = new Uint8Array(edgeCount);
    for (let edge = 0; edge < edgeCount; edge++) {
      this.edgeOf.fill(edge, firstPin[edge], firstPin[edge + 1]);
      for (let axis = X; axis <= Y; axis++) this.measure(edge, axis, this.boxesUm);
      this.limitUm[edge] = lengthUm(this.boxesUm, edge) + graph.roomUm[edge];
    }
  }

  /** How much the cost has risen by the moves that the rows have not committed. */
  change(): number {
    const { touched, state, trialUm, boxesUm, rows, firstSlot } = this;
    touched.clear();
    for (let i = 0; i < rows.liftedCount; i++) {
      const node = rows.lifted[4 * i];
      for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++) this.follow(this.pinAt[slot]);
    }
    let change = 0;
    for (let i = 0; i < touched.length; i++) {
      const edge = touched.get(i);
      for (let axis = X; axis <= Y; axis++) if (state[edge] & (2 << axis)) this.measure(edge, axis, trialUm);
      state[edge] = 0;
      change += this.costOf(edge, lengthUm(trialUm, edge)) - this.costOf(edge, lengthUm(boxesUm, edge));
    }
    return change;
  }

  /** Keeps the rows' moves, and returns what they cost. */
  commit(): number {
    const { touched, rows, firstSlot, pinAt } = this;
    const change = this.change();
    for (let i = 0; i < touched.length; i++)
      for (let at = 4 * touched.get(i); at < 4 * touched.get(i) + 4; at++) this.boxesUm[at] = this.trialUm[at];
    for (let i = 0; i < rows.liftedCount; i++) {
      const node = rows.lifted[4 * i];
      for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++)
        for (let axis = X; axis <= Y; axis++) this.pinsUm[2 * pinAt[slot] + axis] = this.positionUm(pinAt[slot], axis);
    }
    rows.commit();
    return change;
  }

  heaviestWeightAt(node: number): number {
    let weight = 0;
    for (let slot = this.firstSlot[node]; slot < this.firstSlot[node + 1]; slot++)
      weight = Math.max(weight, this.graph.weight[this.edgeOf[this.pinAt[slot]]]);
    return weight;
  }

  /**
   * The best centre for a node along one axis, if the others stay: a weighted median of the ends of its edges' boxes.
   * Where a range is equally good, `share` picks from it, from 0 for its low end to 1.
   */
  bestCentreUm(node: number, axis: number, share: number): number {
    const count = this.listEnds(node, axis);
    const { ends } = this;
    let slope = 0;
    for (let at = 0; at < count; at += 2) slope -= ends[at + 1] / 2;
    for (let at = 0; at < count; at += 2) {
      slope += ends[at + 1];
      if (slope > 1e-9) return ends[at];
      if (slope > -1e-9) return ends[at] + share * (ends[at + 2] - ends[at]);
    }
    return this.rows.centresUm[2 * node + axis];
  }

  /** Fills `ends`, in order, with the centres at which one of the node's pins would reach an end of its edge's box. */
  private listEnds(node: number, axis: number): number {
    const { firstSlot, pinsUm, graph } = this;
    this.ends = withRoom(this.ends, 4 * (firstSlot[node + 1] - firstSlot[node]));
    let count = 0;
    for (let slot = firstSlot[node]; slot < firstSlot[node + 1]; slot++) {
      const edge = this.edgeOf[this.pinAt[slot]];
      if (graph.firstPin[edge + 1] - graph.firstPin[edge] > MOST_GUIDING_PINS) continue;
      let lowUm = Infinity;
      let highUm = -Infinity;
      for (let pin = graph.firstPin[edge]; pin < graph.firstPin[edge + 1]; pin++) {
        if (graph.node[pin] === node) continue;
        lowUm = Math.min(lowUm, pinsUm[2 * pin + axis]);
        highUm = Math.max(highUm, pinsUm[2 * pin + axis]);
      }
      const offsetUm = pinsUm[2 * this.pinAt[slot] + axis] - this.rows.centresUm[2 * node + axis];
      insertSorted(this.ends, count, lowUm - offsetUm, graph.weight[edge]);
      insertSorted(this.ends, count + 2, highUm - offsetUm, graph.weight[edge]);
      count += 4;
    }
    return count;
  }

  /** Stretches the box of the pin's edge to where the pin now is. If it has left a side, the box may shrink instead. */
  private follow(pin: number): void {
    const { state, trialUm, boxesUm } = this;
    const edge = this.edgeOf[pin];
    if (state[edge] === 0) {
      state[edge] = 1;
      this.touched.push(edge);
      for (let at = 4 * edge; at < 4 * edge + 4; at++) trialUm[at] = boxesUm[at];
    }
    for (let axis = X; axis <= Y; axis++) {
      const at = 4 * edge + 2 * axis;
      const wasUm = this.pinsUm[2 * pin + axis];
      const nowUm = this.positionUm(pin, axis);
      if (nowUm < trialUm[at + LOW]) trialUm[at + LOW] = nowUm;
      if (nowUm > trialUm[at + HIGH]) trialUm[at + HIGH] = nowUm;
      if (nowUm !== wasUm && wasUm === boxesUm[at + (nowUm > wasUm ? LOW : HIGH)]) state[edge] |= 2 << axis;
    }
  }

  private measure(edge: number, axis: number, into: Float64Array): void {
    const { firstPin } = this.graph;
    let lowUm = Infinity;
    let highUm = -Infinity;
    for (let pin = firstPin[edge]; pin < firstPin[edge + 1]; pin++) {
      const atUm = this.positionUm(pin, axis);
      if (atUm < lowUm) lowUm = atUm;
      if (atUm > highUm) highUm = atUm;
    }
    into[4 * edge + 2 * axis + LOW] = lowUm;
    into[4 * edge + 2 * axis + HIGH] = highUm;
  }

  private positionUm(pin: number, axis: number): number {
    const at = 2 * this.graph.node[pin] + axis;
    return this.rows.centresUm[at] + this.rows.signs[at] * this.graph.offsetUm[2 * pin + axis];
  }

  private costOf(edge: number, wireUm: number): number {
    const lateUm = wireUm - this.limitUm[edge];
    return this.graph.weight[edge] * wireUm + (lateUm > 0 ? this.graph.lateWeight[edge] * lateUm : 0);
  }
}

function lengthUm(boxesUm: Float64Array, edge: number): number {
  return boxesUm[4 * edge + 1] - boxesUm[4 * edge] + boxesUm[4 * edge + 3] - boxesUm[4 * edge + 2];
}

/** Adds a pair to the `count` numbers of a list of pairs that ascend by their first. */
function insertSorted(pairs: Float64Array, count: number, key: number, value: number): void {
  let at = count;
  for (; at > 0 && pairs[at - 2] > key; at -= 2) {
    pairs[at] = pairs[at - 2];
    pairs[at + 1] = pairs[at - 1];
  }
  pairs[at] = key;
  pairs[at + 1] = value;
}
