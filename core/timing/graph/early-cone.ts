import { IntList, withRoom } from "../../base/arrays.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import { DATA, IDEAL_CLOCK, TIMED_CLOCK } from "./clock-roles.ts";
import type { Topology } from "./topology.ts";

/**
 * The vertices whose early timing setup checks depend on, so that the rest can wait until hold is asked about. They are
 * the clock network, and whatever leads to a timed clock's gates or to a pin that data is checked against. Edits only
 * add to it: a vertex too many costs a little time, and changes no result.
 */
export class EarlyCone {
  /** By vertex. */
  has: Uint8Array = new Uint8Array(0);
  private readonly pending = new IntList<PinId>();
  private readonly fanin = new IntList<PinId>();

  constructor(private readonly graph: Topology) {}

  grow(pinCount: number): void {
    this.has = withRoom(this.has, pinCount);
  }

  rebuild(): void {
    const { graph, has } = this;
    has.fill(0);
    this.pending.clear();
    for (let pin = 0 as PinId; pin < graph.design.pinIdLimit; pin++) {
      if (graph.role[pin] !== DATA) has[pin] = 1;
      if (graph.role[pin] === TIMED_CLOCK) this.pending.push(pin);
      if (graph.vertexOf[pin] !== NONE) this.recheckSink(pin);
    }
    this.spread(undefined);
  }

  /** Notes that the vertex's fanin may have changed. */
  recheck(vertex: PinId): void {
    if (this.has[vertex] === 1) this.pending.push(vertex);
  }

  /** Notes that the pin may have another vertex. A path delay can be checked at a register that no clock reaches. */
  recheckSink(pin: PinId): void {
    const { design, innerPoints, vertexOf } = this.graph;
    const isRead =
      (innerPoints.relatedPins.size > 0 && innerPoints.relatedPins.has(pin)) ||
      (innerPoints.hasPathDelays && !design.isPort(pin) && design.cellPinOf(pin).isClock);
    if (isRead && vertexOf[pin] !== NONE) this.pending.push(vertexOf[pin] as PinId);
  }

  /** Adds all that leads to what was noted. `observer` is told of each new member. */
  spread(observer: { vertexChanged(vertex: PinId): void } | undefined): void {
    const { graph, has, pending, fanin } = this;
    while (pending.length > 0) {
      const vertex = pending.pop();
      if (!graph.isVertex(vertex)) continue;
      if (has[vertex] === 0) {
        has[vertex] = 1;
        observer?.vertexChanged(vertex);
      }
      if (graph.role[vertex] === IDEAL_CLOCK) continue;
      graph.listFanin(vertex, fanin);
      for (let i = 0; i < fanin.length; i++) if (has[fanin.get(i)] === 0) pending.push(fanin.get(i));
    }
  }
}
