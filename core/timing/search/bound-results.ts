import type { Design } from "../../design/design.ts";
import type { Bound, InstanceId, PinId } from "../../design/ids.ts";
import type { Delays } from "../delay/delays.ts";
import { ArrivalStore } from "./arrival-store.ts";
import { CLOCK, SOURCE_PATH, type Tags } from "./tags.ts";

/** One bound's arrivals and delays. Delays are stored as data meets them, so this also gives them as other signals do. */
export class BoundResults {
  readonly store = new ArrivalStore();
  /** Times are stored multiplied by this, so that greater is always worse. */
  readonly sign: number;

  constructor(
    private readonly design: Design,
    private readonly tags: Tags,
    readonly delays: Delays,
    readonly bound: Bound,
  ) {
    this.sign = 1 - 2 * bound;
  }

  /** The delay of the wire to `pin`, for the signal that has `key` at the pin's vertex. */
  wireNs(key: number, pin: PinId): number {
    const delayNs = this.delays.wireNs[2 * pin + (key & 1)];
    return this.tags.traits[key >> 1] === 0 ? delayNs : this.wireFactor(key, pin) * delayNs;
  }

  /** The delay at `slot` of `Delays.arcNs`, for the signal that has `key` at the start of that arc. */
  arcNs(key: number, instance: InstanceId, slot: number): number {
    const delayNs = this.delays.arcNs[slot];
    return (this.tags.traits[key >> 1] & (CLOCK | SOURCE_PATH)) === 0
      ? delayNs
      : this.arcFactor(key, instance) * delayNs;
  }

  /** The time, not signed, at which an entry of the pin's vertex reaches the pin. */
  timeAtNs(entry: number, pin: PinId): number {
    return this.sign * this.store.timeNs[entry] + this.wireNs(this.store.key[entry], pin);
  }

  private wireFactor(key: number, pin: PinId): number {
    const { kind, waits } = this.tags.of(key);
    const { derating } = this.delays;
    if (waits === "at load") return 0;
    return derating.ofWire(pin, kind !== "data", key & 1) / derating.ofWire(pin, false, key & 1);
  }

  private arcFactor(key: number, instance: InstanceId): number {
    const { derating } = this.delays;
    const cell = this.design.cellOf(instance);
    return derating.ofArc(instance, cell, true, key & 1) / derating.ofArc(instance, cell, false, key & 1);
  }
}
