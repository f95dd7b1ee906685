/** Section 2's delay model, on paths between ports and registers. */
import { InputError } from "tauten";
import { range } from "../../kit/numbers.ts";
import { type Lists, listAt, listsOf, transpose } from "../common/hypergraph.ts";
import { BOTH, type Wiring } from "../common/replication.ts";

export interface Delays {
  /** The paper's δ, d and D. */
  readonly gateDelay: number;
  readonly wireDelay: number;
  readonly crossingDelay: number;
}

export class Paths {
  readonly fanins: Lists;
  /** The gates, each after those that feed it, and then the other vertices, at which paths start and end. */
  readonly order: readonly number[];
  /** What a crossing costs more than another connection. */
  readonly extraCrossingDelay: number;

  constructor(
    readonly wiring: Wiring,
    readonly isGate: readonly boolean[],
    readonly delays: Delays,
  ) {
    const vertices = range(wiring.vertexCount);
    const fanins = vertices.map(() => new Set<number>());
    for (let net = 0; net < wiring.netCount; net++)
      for (const sink of wiring.sinksOf(net)) fanins[sink].add(wiring.driverOf(net));
    this.fanins = listsOf(fanins.map((set) => [...set]));
    this.extraCrossingDelay = delays.crossingDelay - delays.wireDelay;
    const fanouts = transpose(this.fanins, vertices.length);
    const waits = fanins.map((set) => [...set].filter((fanin) => isGate[fanin]).length);
    const gates = vertices.filter((vertex) => isGate[vertex] && waits[vertex] === 0);
    for (const gate of gates)
      for (const sink of listAt(fanouts, gate)) if (isGate[sink] && --waits[sink] === 0) gates.push(sink);
    this.order = gates.concat(vertices.filter((vertex) => !isGate[vertex]));
    if (this.order.length < vertices.length)
      throw new InputError('The transform "tpiq" cannot time a combinational loop. Break it, or use partition.');
  }

  /** From a fanin's output to the vertex's own, or to the path's end, if nothing crosses. */
  stageDelay(vertex: number): number {
    return this.delays.wireDelay + (this.isGate[vertex] ? this.delays.gateDelay : 0);
  }

  /** Times at each vertex's output, with each connection crossing by as much as its ends' coordinates differ. */
  time(x: ArrayLike<number>, requiredTime: number) {
    const { fanins, order, isGate, extraCrossingDelay } = this;
    const arrivals = new Float64Array(order.length);
    const required = new Float64Array(order.length).fill(Infinity);
    const slacks = new Float64Array(order.length).fill(Infinity);
    const delayOf = (fanin: number, vertex: number): number =>
      this.stageDelay(vertex) + extraCrossingDelay * Math.abs(x[fanin] - x[vertex]);
    for (const vertex of order) {
      let latest = 0;
      for (const fanin of listAt(fanins, vertex)) latest = Math.max(latest, arrivals[fanin] + delayOf(fanin, vertex));
      if (isGate[vertex]) arrivals[vertex] = latest;
      else slacks[vertex] = requiredTime - latest;
    }
    for (const vertex of order.toReversed()) {
      const due = isGate[vertex] ? required[vertex] : requiredTime;
      for (const fanin of listAt(fanins, vertex))
        required[fanin] = Math.min(required[fanin], due - delayOf(fanin, vertex));
    }
    return {
      arrivals,
      required,
      slacks: slacks.map((slack, vertex) => Math.min(slack, required[vertex] - arrivals[vertex])),
    };
  }

  /** The paper's Φ, of the circuit with its replicas. Each copy reads what is on its own side, if it can. */
  longest(sides: Uint8Array): number {
    const { starts, items } = this.fanins;
    // By `2 * vertex + side`: when the vertex's signal is available on that side.
    const times = new Float64Array(2 * sides.length);
    for (let vertex = 0; vertex < sides.length; vertex++)
      if (sides[vertex] !== BOTH) times[2 * vertex + 1 - sides[vertex]] = this.extraCrossingDelay;
    let longest = 0;
    for (const vertex of this.order) {
      for (let side = 0; side < 2; side++) {
        const at = sides[vertex] === BOTH ? side : sides[vertex];
        let latest = 0;
        for (let slot = starts[vertex]; slot < starts[vertex + 1]; slot++)
          latest = Math.max(latest, times[2 * items[slot] + at] + this.stageDelay(vertex));
        if (this.isGate[vertex]) times[2 * vertex + side] += latest;
        else longest = Math.max(longest, latest);
      }
    }
    return longest;
  }
}
