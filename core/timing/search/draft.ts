import type { PinId } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { ArrivalStore } from "./arrival-store.ts";

/** Receives each arrival that reaches a vertex. */
export interface Receiver {
  /**
   * Where the next offers come from: the signal's previous entry, the pin through which it enters the driver's gate,
   * and the arc from there. Where a path starts at a port or inside another there is only the pin.
   */
  from(entry: number, input: PinId, arc: Arc | undefined): void;
  offer(key: number, timeNs: number, origin: number, maxCrprNs: number, isClock: boolean): void;
}

/** Sends the arrivals of the vertex being computed to the store, or to a tracer while a path is being traced. */
export class Draft implements Receiver {
  tracer: Receiver | undefined = undefined;

  constructor(private readonly store: ArrivalStore) {}

  from(entry: number, input: PinId, arc: Arc | undefined): void {
    this.tracer?.from(entry, input, arc);
  }

  offer(key: number, timeNs: number, origin: number, maxCrprNs: number, isClock: boolean): void {
    (this.tracer ?? this.store).offer(key, timeNs, origin, maxCrprNs, isClock);
  }
}
