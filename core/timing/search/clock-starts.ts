import { getOrCreate } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import { mastersFirst } from "../graph/clock-network.ts";
import type { BoundResults } from "./bound-results.ts";
import type { SearchContext } from "./context.ts";
import { BLANK_TAG, type Tag } from "./tag.ts";

/** Starts clocks at their sources, and with each the source paths of the clocks that are generated from it. */
export class ClockStarts {
  private readonly clocks: readonly Clock[];

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
  ) {
    this.clocks = mastersFirst(context.graph.design.constraints.clocks);
  }

  /** Adds the clocks that start on the vertex's net to its draft, which must hold all else that arrives there. */
  offerAt(vertex: PinId): void {
    const { graph, tags } = this.context;
    let sources: Map<Clock, Map<PinId, PinId>> | undefined;
    for (let pin = graph.firstPin(vertex); pin !== NONE; pin = graph.design.nextPin(pin)) {
      if (!tags.hasRules(pin) || graph.arcs.isBlocked(pin)) continue;
      for (const clock of tags.rules.clocksAt.get(pin) ?? []) {
        sources ??= new Map();
        const byLeader = getOrCreate(sources, clock, () => new Map<PinId, PinId>());
        getOrCreate(byLeader, tags.rules.leaderOf(clock, pin), () => pin);
      }
    }
    if (sources === undefined) return;
    for (const clock of this.clocks) {
      for (const [leader, pin] of sources.get(clock) ?? [])
        for (const clockEdge of clock.edgeNs.keys()) this.start(vertex, pin, { clock, clockEdge, source: leader });
    }
  }

  private start(vertex: PinId, pin: PinId, identity: Pick<Tag, "clockEdge" | "source"> & { clock: Clock }): void {
    const { graph, tags, clockPaths, crpr } = this.context;
    const { store, delays, bound, sign } = this.results;
    const { clock, clockEdge } = identity;
    const edge = clockEdge & 1;
    const statedNs = clockPaths.statedSourceLatencyNs(bound, clock, clockEdge, pin);
    const cause =
      statedNs === undefined
        ? clockPaths.causeOf(bound, clock, clockEdge, pin, store.draftStart, store.draftLimit)
        : NONE;
    const latencyNs = cause === NONE ? (statedNs ?? 0) : clockPaths.sinceEdgeNs(bound, cause, NONE);
    const origin = cause === NONE ? NONE : crpr.nodeOf(vertex, store.key[cause]);
    const drives = graph.design.drives(pin);
    const timeNs = clock.edgeNs[clockEdge] + latencyNs + delays.driveDelayNs(pin, true, edge);
    const hasWireToGo = cause !== NONE && tags.of(store.key[cause]).waits !== "at load";
    const waits = drives ? undefined : hasWireToGo ? "at driver" : "at load";
    const offer = (changes: Partial<Tag>): void => {
      const waiting = tags.keyOf({ ...BLANK_TAG, ...identity, waits, ...changes }, edge);
      const key = drives ? tags.start(waiting, pin) : waiting;
      if (key !== NONE) store.offer(key, sign * timeNs, origin, 0, true);
    };
    offer({ kind: "clock", isPropagated: clock.isPropagated });
    for (const generated of this.clocks) {
      if (generated.master?.clock === clock && graph.clocks.isOnSourcePath(generated, vertex))
        offer({ kind: "source", generated, isComplete: generated.sourcePaths === undefined });
    }
  }
}
