/** A pin that makes a flip-flop do something other than store its data. */
export interface Control {
  readonly pin: number;
  /** An enable, or a reset of either kind. A set is a reset whose value is true. */
  readonly role: "enable" | "synchronous" | "asynchronous";
  /** The level at which it enables or resets. */
  readonly activeAt: boolean;
  readonly value: boolean;
}

/**
 * What a flip-flop cell does. Pins are indices into the cell's. Its value is that of the data that it last took,
 * whichever way round the library names its state.
 */
export interface FlipFlop {
  readonly clock: number;
  readonly isFalling: boolean;
  readonly data: number;
  /** Highest priority first. With the clock and the data, they are all of the cell's inputs. */
  readonly controls: readonly Control[];
  /** For each output, whether it gives the complement of the value. */
  readonly inverts: readonly boolean[];
}
