import type { Clock, PortDelay } from "../../design/constraints.ts";
import { type Bound, NONE, type PinId } from "../../design/ids.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { BoundResults } from "./bound-results.ts";
import { isPropagatedAt, type Tag } from "./tag.ts";
import { CLOCK, type Tags } from "./tags.ts";

/** The latencies of clocks: from the edge to the source, and from the source through the network. */
export class ClockPaths {
  constructor(
    private readonly graph: TimingGraph,
    private readonly tags: Tags,
    private readonly results: readonly BoundResults[],
  ) {}

  /** The tag at `pin` of an entry of its vertex, if that is a clock there and has `edge`. */
  clockAt(bound: Bound, entry: number, pin: PinId, edge: number): Tag | undefined {
    const { tags } = this;
    const stored = this.results[bound].store.key[entry];
    if ((stored & 1) !== edge || (tags.traits[stored >> 1] & CLOCK) === 0) return undefined;
    const key = this.tags.at(stored, pin);
    return key !== NONE && tags.traits[key >> 1] === CLOCK ? tags.of(key) : undefined;
  }

  /** How long after its edge the clock of `entry` reaches `pin`, where it has `tag`. */
  latencyNs(bound: Bound, entry: number, pin: PinId, tag: Tag): number {
    const clock = tag.clock as Clock;
    if (isPropagatedAt(tag, bound)) return this.results[bound].timeAtNs(entry, pin) - clock.edgeNs[tag.clockEdge];
    const statedNs = tag.latencyNs[bound];
    const networkNs = Number.isNaN(statedNs) ? idealLatencyNs(clock, bound, tag.clockEdge) : statedNs;
    return this.sourceLatencyNs(bound, clock, tag.clockEdge, tag.source) + networkNs;
  }

  /** The latency of a register outside the design, less what a port's `delay` includes. No clock tree reaches it. */
  externalLatencyNs(bound: Bound, clock: Clock, clockEdge: number, delay?: PortDelay): number {
    const source = clock.sources.length > 0 ? clock.sources[0] : NONE;
    const sourceNs = delay?.includesSourceLatency ? 0 : this.sourceLatencyNs(bound, clock, clockEdge, source);
    return sourceNs + (delay?.includesNetworkLatency ? 0 : idealLatencyNs(clock, bound, clockEdge));
  }

  /** The stated source latency, or else a generated clock's delay from its master. */
  sourceLatencyNs(bound: Bound, clock: Clock, clockEdge: number, source: PinId): number {
    const statedNs = this.statedSourceLatencyNs(bound, clock, clockEdge, source);
    if (statedNs !== undefined || clock.master === undefined || source === NONE) return statedNs ?? 0;
    const { first, count } = this.results[bound].store;
    const vertex = this.graph.vertexOf[source];
    const cause = this.causeOf(bound, clock, clockEdge, source, first[vertex], first[vertex] + count[vertex]);
    return cause === NONE ? 0 : this.sinceEdgeNs(bound, cause, source);
  }

  statedSourceLatencyNs(bound: Bound, clock: Clock, clockEdge: number, source: PinId): number | undefined {
    const { clockPins } = this.graph.design.constraints;
    const slot = 2 * bound + (clockEdge & 1);
    const atPin = clockPins.size === 0 ? undefined : clockPins.get(source)?.sourceLatencyNs;
    const atPinNs = (atPin?.get(clock) ?? atPin?.get(undefined))?.[slot];
    if (atPinNs !== undefined && !Number.isNaN(atPinNs)) return atPinNs;
    const isStated = clock.sourceLatencyNs[slot] !== 0 || ((clock.statedSourceLatencies ?? 0) >> slot) & 1;
    return isStated ? clock.sourceLatencyNs[slot] : undefined;
  }

  /** Of the entries from `first` up to `end`, the worst source path that causes an edge of a generated clock at `source`. */
  causeOf(bound: Bound, clock: Clock, clockEdge: number, source: PinId, first: number, end: number): number {
    const { store, sign } = this.results[bound];
    let worst: number = NONE;
    let worstNs = -Infinity;
    for (let entry = first; entry < end; entry++) {
      const stored = store.key[entry];
      if (this.tags.of(stored).generated !== clock || (stored & 1) !== (clockEdge & 1)) continue;
      const key = this.tags.at(stored, source);
      if (key === NONE || !this.tags.of(key).isComplete) continue;
      const masterEdge = this.tags.of(key).clockEdge;
      if (!clock.sourcePaths?.takesAnyEdge && (masterEdge & 1) !== clock.master?.edges[clockEdge]) continue;
      const delayNs = sign * this.sinceEdgeNs(bound, entry, NONE);
      if (delayNs > worstNs) [worst, worstNs] = [entry, delayNs];
    }
    return worst;
  }

  /** How long after its clock's edge an entry reaches a pin of its vertex, or the driver if `pin` is `NONE`. */
  sinceEdgeNs(bound: Bound, entry: number, pin: PinId): number {
    const results = this.results[bound];
    const { clock, clockEdge } = this.tags.of(results.store.key[entry]);
    const timeNs = pin === NONE ? results.sign * results.store.timeNs[entry] : results.timeAtNs(entry, pin);
    return timeNs - (clock?.edgeNs[clockEdge] ?? 0);
  }

  /** The entry with which an edge of a clock starts at its first source, or `NONE`. */
  firstEntryOf(bound: Bound, clock: Clock, clockEdge: number): number {
    const { first, count, key } = this.results[bound].store;
    const vertex = this.graph.vertexOf[clock.sources[0]];
    for (let entry = first[vertex]; entry < first[vertex] + count[vertex]; entry++) {
      const tag = this.tags.of(key[entry]);
      if (tag.kind === "clock" && tag.clock === clock && tag.clockEdge === clockEdge) return entry;
    }
    return NONE;
  }
}

function idealLatencyNs(clock: Clock, bound: Bound, clockEdge: number): number {
  return clock.isPropagated ? 0 : clock.latencyNs[2 * bound + (clockEdge & 1)];
}
