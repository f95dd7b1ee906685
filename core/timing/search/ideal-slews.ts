import { FALL, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { ClockSlews } from "../delay/delays.ts";
import type { BoundResults } from "./bound-results.ts";
import type { SearchContext } from "./context.ts";
import { CLOCK } from "./tags.ts";

/** The slews that `set_clock_transition` gives the ideal clocks on a net. Of several clocks, the worst counts. */
export class IdealSlews implements ClockSlews {
  private readonly onNetNs = new Float64Array(2);
  private readonly atPinNs = new Float64Array(2);
  private vertex: PinId = NONE;
  private onNet: Float64Array | undefined = undefined;

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
  ) {}

  /** Turns to a vertex whose arrivals are up to date. */
  of(vertex: PinId): this {
    this.vertex = vertex;
    this.onNet = this.find(NONE, this.onNetNs);
    return this;
  }

  at(pin: PinId): Float64Array | undefined {
    return this.context.tags.hasRules(pin) ? this.find(pin, this.atPinNs) : this.onNet;
  }

  /** With `NONE`, for any pin that has no rules of its own. */
  private find(pin: PinId, into: Float64Array): Float64Array | undefined {
    const { tags } = this.context;
    const { store, bound, sign } = this.results;
    into.fill(Number.NaN);
    for (let entry = store.first[this.vertex], end = entry + store.count[this.vertex]; entry < end; entry++) {
      const key = pin === NONE ? store.key[entry] : tags.at(store.key[entry], pin);
      if (key === NONE || tags.traits[key >> 1] !== CLOCK) continue;
      const { clock, isPropagated } = tags.of(key);
      if (clock === undefined || clock.isPropagated || isPropagated) continue;
      for (let edge = RISE; edge <= FALL; edge++) {
        const slewNs = clock.slewNs[2 * bound + edge];
        if (!(sign * slewNs <= sign * into[edge])) into[edge] = slewNs;
      }
    }
    return Number.isNaN(into[RISE]) ? undefined : into;
  }
}
