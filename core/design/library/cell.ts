import { type Cover, coverOfTable } from "../../logic/cover.ts";
import type { TruthTable } from "../../logic/truth-table.ts";
import type { ByBoundAndEdge } from "../ids.ts";
import type { Condition, Guard } from "./condition.ts";
import type { FlipFlop } from "./flip-flop.ts";
import type { Generic } from "./generic.ts";
import type { Table } from "./table.ts";

export type Direction = "input" | "output" | "inout";

/** A signal pin of a library cell. Supply pins are not modelled. */
export interface CellPin {
  readonly name: string;
  readonly direction: Direction;
  /** The nominal capacitance, for estimates; the timer uses `loadFf`. */
  readonly capacitanceFf: number;
  readonly loadFf: Readonly<ByBoundAndEdge>;
  readonly maxLoadFf: number;
  readonly maxSlewNs: number;
  readonly maxFanout: number;
  readonly fanoutLoad: number;
  /** Whether the pin clocks a register, a latch or a macro. */
  readonly isClock: boolean;
  readonly isTristate: boolean;
  /** The condition under which a three-state output is at high impedance. */
  readonly offWhen: TruthTable | undefined;
  /** An output's function. Its variables are the cell's inputs, then a register's state. A wide gate has only `coverOf`. */
  readonly function: TruthTable | undefined;
  /** The pin's centre, from the lower left corner of the unflipped cell. */
  readonly xUm: number;
  readonly yUm: number;
  /** @internal A node inside the cell that arcs or checks name. It is listed as an output, and has no net. */
  readonly isInternal?: boolean;
  /** @internal The voltage of the supply that the library relates to this pin, if it names one. */
  readonly supplyV?: number;
  /** @internal What makes an output switch, where that is not a `function` of the inputs alone. */
  readonly source?: ActivitySource;
}

/** @internal An output follows `value`: at once, or when `clock` lets it. */
export interface ActivitySource {
  readonly value: Condition;
  readonly clock?: Condition;
  readonly isLatch?: boolean;
  readonly inverts?: boolean;
}

/**
 * `logic` is a combinational arc, `launch` goes from clock to output, and `latch` from data to output of an open latch.
 */
export type ArcKind = "logic" | "launch" | "latch";

/** One `timing` group of a library: the tables, by output edge, that hold under a condition. */
export interface ArcVariant {
  /** Bit `2 * inputEdge + outputEdge` is set for each transition that the group describes. */
  readonly transitions: number;
  readonly when: TruthTable | undefined;
  readonly delayNs: readonly (Table | undefined)[];
  readonly slewNs: readonly (Table | undefined)[];
  /** @internal */
  readonly guard?: Guard;
}

/** All timing from one pin of a cell to another. Tables are indexed by transition: `2 * inputEdge + outputEdge`. */
export interface Arc {
  /** Its position in `Cell.arcs`. */
  readonly index: number;
  readonly from: number;
  readonly to: number;
  readonly kind: ArcKind;
  readonly variants: readonly ArcVariant[];
  readonly delayNs: readonly (Table | undefined)[];
  readonly slewNs: readonly (Table | undefined)[];
}

/** How long `pin` must be steady before (setup, recovery) or after (hold, removal) an edge at `clockPin`. */
export interface Check {
  readonly kind: "setup" | "hold" | "recovery" | "removal";
  readonly pin: number;
  readonly clockPin: number;
  readonly clockEdge: number;
  /** By the edge at `pin`. */
  readonly marginNs: readonly (Table | undefined)[];
  /** @internal */
  readonly guard?: Guard;
  /** @internal Whether `clockPin` is an ordinary pin, so that the check is made only where a clock reaches it. */
  readonly isNonSequential?: boolean;
  /** @internal By the edge at `pin`. Where it is set, `marginNs` has only the table at the first load. */
  readonly byLoad?: readonly (LoadedMargins | undefined)[];
}

/** @internal A check's table for each of some loads on one of the cell's outputs. */
export interface LoadedMargins {
  readonly output: number;
  readonly loadsFf: readonly number[];
  readonly marginsNs: readonly Table[];
}

/** Liberty's internal power: the energy spent inside a cell when `pin` switches. */
export interface InternalPower {
  readonly pin: number;
  /** The input that causes an output's switch, or −1. */
  readonly relatedPin: number;
  readonly when: TruthTable | undefined;
  /** By the edge at `pin`, over (input slew, load). */
  readonly energyFj: readonly (Table | undefined)[];
  /** @internal `when`, for a cell of any width. */
  readonly condition?: Condition;
  /** @internal The supply pin that it is drawn from. */
  readonly supply?: string;
}

/** @internal Leakage by state: `baseUw`, and the `extraUw` of each state whose condition holds. */
export interface StateLeakage {
  readonly baseUw: number;
  readonly states: readonly { readonly when: Condition; readonly extraUw: number }[];
}

/** @internal How a library measures edges. Delays run between the fractions `input` and `output` of the swing. By edge. */
export interface Thresholds {
  readonly input: readonly number[];
  readonly output: readonly number[];
  /** The slew that an edge would have if it took one unit of time over the whole swing. */
  readonly slewPerSwing: readonly number[];
}

export interface Storage {
  readonly kind: "flip-flop" | "latch" | "other";
  /** Equal for cells that store the same thing under the same controls. */
  readonly behaviour: string;
  /** The next state, as a function of the inputs and the present state. */
  readonly nextState: TruthTable | undefined;
  /** Set for a flip-flop that stores one input, under nothing but a clock, an enable and resets. */
  readonly flipFlop?: FlipFlop;
}

/** What a library says about a cell, with its outline if there is one. */
export interface CellDefinition {
  readonly name: string;
  /** Inputs first, each kind sorted by name, so that the sizes of a gate agree on what each index means. */
  readonly pins: readonly CellPin[];
  /** The names of its pins and buses in the library's order, which connections by position follow. */
  readonly declaredPins: readonly string[];
  /** The pin indices of each bus, most significant first. */
  readonly buses: ReadonlyMap<string, readonly number[]>;
  /** Sorted by `to`, then `from`. */
  readonly arcs: readonly Arc[];
  readonly checks: readonly Check[];
  readonly internalPower: readonly InternalPower[];
  readonly storage: Storage | undefined;
  /** Supply pins and internal pins. Netlists may name them, and they are ignored. */
  readonly otherPins: readonly string[];
  readonly areaUm2: number;
  readonly leakageUw: number;
  readonly supplyV: number;
  /** Zero without an outline. */
  readonly widthUm: number;
  readonly heightUm: number;
  /** The name of its placement site, or empty if any will do. */
  readonly site: string;
  /** A macro or pad, which is not placed in rows. */
  readonly isMacro: boolean;
  /** Whether it lies above the rows, and so takes no sites. */
  readonly isCover?: boolean;
  /** Whether it is a filler cell. Its area then does not count, and other cells may take its sites. */
  readonly isFiller?: boolean;
  /** False for cells that only a LEF describes, such as taps and fillers. */
  readonly hasTiming: boolean;
  /** Level shifters, isolation cells and the like do more than their function says, so nothing replaces them. */
  readonly isSpecial: boolean;
  /** Whether its library file marks it dont-use. `Library.isUsable` also counts the config and the constraints. */
  readonly isMarkedDontUse: boolean;
  /** Set for a cell that no library file has: logic or a register that is not mapped. */
  readonly generic?: Generic;
  /** @internal Worked out on demand, since a wide gate has hundreds of states. */
  readonly stateLeakage?: () => StateLeakage;
  /** @internal Set if they are not the first library's. Its tables and limits are converted to that one's slews. */
  readonly thresholds?: Thresholds;
}

export interface Cell extends CellDefinition {
  /** Its position in `Library.cells`. */
  readonly id: number;
  /** Pins below this index are inputs; the rest drive. */
  readonly inputCount: number;
  /** Cells with one number can replace one another, pin index for pin index. */
  readonly family: number;
  readonly repeater: "buffer" | "inverter" | undefined;
  /** Whether its outputs are known functions of its inputs alone. */
  readonly isCombinational: boolean;
}

/** What an output of a combinational cell computes, however many inputs it has. */
export function coverOf(cell: Cell, output = cell.inputCount): Cover {
  if (cell.generic?.kind === "gate") return cell.generic.cover;
  const table = cell.pins[output].function;
  if (!cell.isCombinational || table === undefined) throw new RangeError(`${cell.name} is not combinational.`);
  return coverOfTable(table);
}
