import type { LogicNetwork } from "./logic-network.ts";

/** What a register holds, in terms of the netlist as it was before a retiming. */
export interface RegisterContent {
  readonly name: string;
  /** A net of that netlist, by its name and by its number in the record's `before`. */
  readonly netName: string;
  readonly net: number;
  /** It holds the value that the net had this many cycles ago. One that has moved forward has 0 or less. */
  readonly age: number;
  readonly isInverted: boolean;
  readonly initial: boolean;
}

/**
 * Registers that were retimed across one connected group of gates. Together, the added ones replace the removed ones.
 */
export interface RegisterMove {
  readonly added: readonly RegisterContent[];
  readonly removed: readonly RegisterContent[];
}

/**
 * Gives a register, by its instance, the value of another, or the value that a net of the network on the other side of
 * the retiming is bound to have some cycles from now.
 */
export type RegisterTie = { readonly register: number; readonly isInverted: boolean } & (
  | { readonly twin: number }
  | { readonly net: number; readonly cyclesAhead: number }
);

/** One retiming, with all that its proof needs. Registers that it does not list are unchanged. */
export interface RetimingRecord {
  readonly moves: readonly RegisterMove[];
  readonly before: LogicNetwork;
  readonly after: LogicNetwork;
  readonly ties: readonly RegisterTie[];
}
