/** Generic cells: the logic and registers of a network that has not been mapped to a library. */
import type { Cover } from "../../logic/cover.ts";
import type { Table } from "./table.ts";

/** As in BLIF: rising or falling edge, active high or low, asynchronous; or the global clock, where none is named. */
export type LatchType = "re" | "fe" | "ah" | "al" | "as" | "global";

/** As in BLIF: 2 is don't-care and 3 is unknown. */
export type InitialValue = 0 | 1 | 2 | 3;

/** The full description of a generic cell. It is plain data, from which `genericCell` makes the cell again. */
export type Generic =
  | { readonly kind: "gate"; readonly cover: Cover }
  | { readonly kind: "latch"; readonly type: LatchType; readonly initial: InitialValue }
  /** One of Yosys's registers with an enable, a set or a reset, such as `$_DFFE_PN0P_`. */
  | { readonly kind: "yosys"; readonly name: string };

/** An input's capacitance, and its delay to the output. Tables are by the output's edge. */
export interface PinTiming {
  readonly loadFf: number;
  readonly delayNs: readonly (Table | undefined)[];
  readonly slewNs: readonly (Table | undefined)[];
}

export interface LatchTiming {
  readonly areaUm2: number;
  readonly data: PinTiming;
  readonly clock: PinTiming;
  readonly setupNs: number;
  readonly holdNs: number;
}

/** The properties of a library that has no physical units: a genlib, or generic cells alone. */
export interface LogicTraits {
  /** Under the unit models, what each fanout adds to a gate's delay of 1. Undefined under the linear model. */
  readonly fanoutDelay: number | undefined;
  readonly latches: ReadonlyMap<LatchType, LatchTiming>;
}
