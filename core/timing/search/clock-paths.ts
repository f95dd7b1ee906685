import { IntList } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, NONE, type PinId } from "../../design/ids.ts";
import type { Delays } from "../delay/delays.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { ArrivalStore } from "./arrival-store.ts";
import type { Tags } from "./tags.ts";

/** One bound's results, as far as clocks need them. */
export interface BoundResults {
  readonly store: ArrivalStore;
  readonly delays: Delays;
}

/**
 * Clock latencies, and clock reconvergence pessimism removal (CRPR). A node of a clock path is one of its drivers with
 * an edge, as `2 * vertex + edge`.
 */
export class ClockPaths {
  private readonly launchNodes = new IntList();

  constructor(
    private readonly graph: TimingGraph,
    private readonly tags: Tags,
    private readonly results: readonly BoundResults[],
  ) {}

  clockOf(bound: Bound, entry: number): Clock {
    return this.tags.all[this.results[bound].store.key[entry] >> 1].clock as Clock;
  }

  /** How long after its edge the clock in `entry`, at the vertex of `pin`, reaches that pin. */
  latencyNs(bound: Bound, entry: number, pin: PinId): number {
    const { store, delays } = this.results[bound];
    const edge = store.key[entry] & 1;
    const clock = this.clockOf(bound, entry);
    if (clock.isPropagated) return this.delayAtVertexNs(bound, entry) + delays.wireNs[2 * pin + edge];
    const slot = 2 * bound + this.tags.all[store.key[entry] >> 1].clockEdge;
    return clock.sourceLatencyNs[slot] + (this.statedLatencyNs(pin, slot) ?? clock.latencyNs[slot]);
  }

  /** The latency of a register outside the design, which a propagated clock's tree does not reach. */
  externalLatencyNs(bound: Bound, clock: Clock, clockEdge: number): number {
    return (
      clock.sourceLatencyNs[2 * bound + clockEdge] + (clock.isPropagated ? 0 : clock.latencyNs[2 * bound + clockEdge])
    );
  }

  /** The latency with which data was launched, up to the last buffer of its clock. */
  launchLatencyNs(bound: Bound, clock: Clock, clockEdge: number, node: number): number {
    const entry = node === NONE ? NONE : this.entryAt(bound, node, clock);
    return entry === NONE ? this.externalLatencyNs(bound, clock, clockEdge) : this.delayAtVertexNs(bound, entry);
  }

  /** How much later the late clock arrives at a node than the early one. */
  lateMinusEarlyNs(node: number, clock: Clock): number {
    const late = this.entryAt(LATE, node, clock);
    const early = this.entryAt(EARLY, node, clock);
    return late === NONE || early === NONE
      ? 0
      : Math.max(this.delayAtVertexNs(LATE, late) - this.delayAtVertexNs(EARLY, early), 0);
  }

  /**
   * The CRPR of a check of `bound`. A driver cannot be both late and early, so this is the difference between the two
   * at the last node that the launch and capture clock paths share. A node is `NONE` for an ideal clock or a register
   * outside the design.
   */
  crprNs(bound: Bound, launch: Clock, launchNode: number, capture: Clock, captureNode: number): number {
    const { launchNodes } = this;
    launchNodes.clear();
    for (let node = launchNode; node !== NONE; node = this.nodeBefore(bound, node, launch)) launchNodes.push(node);
    for (let node = captureNode; node !== NONE; node = this.nodeBefore((1 - bound) as Bound, node, capture)) {
      for (let i = 0; i < launchNodes.length; i++) {
        if (launchNodes.get(i) >> 1 !== node >> 1) continue;
        return Math.min(this.lateMinusEarlyNs(launchNodes.get(i), launch), this.lateMinusEarlyNs(node, capture));
      }
    }
    if (launch !== capture) return 0;
    const { sourceLatencyNs } = launch;
    return Math.max(Math.min(sourceLatencyNs[0] - sourceLatencyNs[2], sourceLatencyNs[1] - sourceLatencyNs[3]), 0);
  }

  private delayAtVertexNs(bound: Bound, entry: number): number {
    const { store } = this.results[bound];
    return (
      (1 - 2 * bound) * store.timeNs[entry] -
      this.clockOf(bound, entry).edgeNs[this.tags.all[store.key[entry] >> 1].clockEdge]
    );
  }

  private nodeBefore(bound: Bound, node: number, clock: Clock): number {
    const entry = this.entryAt(bound, node, clock);
    return entry === NONE ? NONE : this.results[bound].store.origin[entry];
  }

  /** The entry of `clock` at a node or, upstream of where that clock is generated, the entry of its master. */
  private entryAt(bound: Bound, node: number, clock: Clock): number {
    const { store } = this.results[bound];
    const first = store.first[node >> 1];
    for (let wanted: Clock | undefined = clock; wanted !== undefined; wanted = wanted.master?.clock) {
      for (let entry = first; entry < first + store.count[node >> 1]; entry++) {
        const tag = this.tags.all[store.key[entry] >> 1];
        if (tag.isClock && tag.clock === wanted && (store.key[entry] & 1) === (node & 1)) return entry;
      }
    }
    return NONE;
  }

  /** The latency set on the pin, or on the nearest pin before it in the clock network. */
  private statedLatencyNs(pin: PinId, slot: number): number | undefined {
    const { design, vertexOf, role, arcs } = this.graph;
    const { pinLatencyNs } = design.constraints;
    if (pinLatencyNs.size === 0) return undefined;
    for (let sink = pin; ; ) {
      const vertex = vertexOf[sink] as PinId;
      const statedNs = [sink, vertex]
        .map((at) => pinLatencyNs.get(at)?.[slot] ?? Number.NaN)
        .find((value) => !Number.isNaN(value));
      if (statedNs !== undefined || design.isPort(vertex)) return statedNs;
      const instance = design.instanceOf(vertex);
      const arc = arcs
        .of(instance)
        .find(({ from, kind }) => kind === "logic" && role[vertexOf[design.pinOf(instance, from)]] > 0);
      if (arc === undefined) return undefined;
      sink = design.pinOf(instance, arc.from);
    }
  }
}
