import type { Clock } from "../../design/constraints.ts";
import { type Bound, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { ExceptionState } from "./exceptions.ts";

/** All that sets a signal apart from others at a pin, besides its edge and its time. */
export interface Tag extends ExceptionState {
  /** Data; `clock` itself; or `clock` on its way to the clock `generated` from it, which registers do not stop. */
  readonly kind: "data" | "clock" | "source";
  /** The pin at which a clock started, or a path that starts inside another. Otherwise `NONE`. */
  readonly source: PinId;
  /**
   * Arrivals are kept by driver, so one that starts at a load pin waits there, unseen by the net's other pins. Its time
   * is that at the load pin, or that at the driver if it has the wire still to go.
   */
  readonly waits: "at load" | "at driver" | undefined;
  /** The pin beyond which data does not go, once it is there. Otherwise `NONE`. */
  readonly endsAt: PinId;
  /** Data that a delay might time without its clock's latency is launched twice, with it and without. */
  readonly launchLatency: "counted" | "omitted" | undefined;

  /** Whether a clock has the delays of its tree here, at a bound with no latency. Pins on its way can change all three. */
  readonly isPropagated: boolean;
  /** By bound. NaN leaves the clock's own in force. */
  readonly latencyNs: readonly number[];
  readonly uncertaintyNs: readonly number[];

  readonly generated: Clock | undefined;
  /** Whether a source path has passed the generated clock's `-source`. */
  readonly isComplete: boolean;
}

/** Data that no clock launches and no exception names. Other tags are written as changes to it. */
export const BLANK_TAG: Tag = {
  kind: "data",
  clock: undefined,
  clockEdge: RISE,
  progress: new Map(),
  source: NONE,
  waits: undefined,
  endsAt: NONE,
  launchLatency: undefined,
  isPropagated: false,
  latencyNs: [Number.NaN, Number.NaN],
  uncertaintyNs: [Number.NaN, Number.NaN],
  generated: undefined,
  isComplete: false,
};

/** The tag of a clock that goes on as data. */
export function asData({ clock, clockEdge, progress }: Tag): Tag {
  return { ...BLANK_TAG, clock, clockEdge, progress };
}

export function isPropagatedAt({ isPropagated, latencyNs }: Tag, bound: Bound): boolean {
  return isPropagated && Number.isNaN(latencyNs[bound]);
}
