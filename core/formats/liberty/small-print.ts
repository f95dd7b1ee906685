/** What a library says about a cell that the timer does not use. It is checked once, when the design is loaded. */
import type { Place } from "../../base/errors.ts";

/** Lines are counted only for the few statements that get a message. */
export type Locate = () => Place;

/** Something that is not honoured. Users hear of it if they use the cell. */
export interface Caveat {
  readonly message: string;
  readonly locate: Locate;
  /** A `note` is only a warning. `freeze` also keeps edits from adding or replacing the cell. `refuse` is an error. */
  readonly effect: "note" | "freeze" | "refuse";
  /** If set, it applies only to instances where no clock is on the first of these pins, and none is constant. */
  readonly pins?: readonly number[];
}

/** The shortest pulses and period that a clock may have at a pin. Zero where the library sets no limit. */
export interface ClockLimits {
  readonly highNs: number;
  readonly lowNs: number;
  readonly periodNs: number;
  readonly locate: Locate;
}

export interface SmallPrint {
  readonly caveats: readonly Caveat[];
  /** By pin. */
  readonly clockLimits: readonly (ClockLimits | undefined)[];
}
