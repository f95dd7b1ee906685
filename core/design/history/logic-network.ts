/** A design's logic as plain data, which outlives later edits and can be stored. */
import type { Cover } from "../../logic/cover.ts";
import type { FlipFlop } from "../library/flip-flop.ts";

export type NamedNet = readonly [name: string, net: number];

export interface NetworkRegister {
  readonly instance: number;
  /** Copies of a register all have its name. */
  readonly name: string;
  readonly flipFlop: FlipFlop;
  readonly initial: boolean;
  /** By the cell's pins. −1 for an open output. */
  readonly nets: readonly number[];
}

export interface LogicNetwork {
  readonly netCount: number;
  /** Nets that the logic does not drive: inputs, outputs of black boxes, and the cuts of loops. */
  readonly sources: readonly NamedNet[];
  readonly sinks: readonly NamedNet[];
  /**
   * The black boxes: instances that are neither gates nor flip-flops, such as macros and latches, each with its
   * family's first cell.
   */
  readonly boxes: readonly (readonly [name: string, cell: string])[];
  readonly registers: readonly NetworkRegister[];
  readonly covers: readonly Cover[];
  /** For each gate in topological order: its cover, its output net, and a net for each input of the cover. */
  readonly gates: readonly number[];
}
