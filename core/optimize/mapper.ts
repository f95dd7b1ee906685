/** What goes into a technology mapper, and what comes out. None of it refers to a design. */
import { token } from "../base/services.ts";
import type { Cell } from "../design/library/cell.ts";
import type { Aig, AigLiteral } from "../logic/aig.ts";

/** A gate of a mapping. Signals count the mapping's sources first, and then its gates, each after those that feed it. */
export interface MappedGate {
  readonly cell: Cell;
  /** The signal at each of the cell's inputs. */
  readonly inputs: readonly number[];
}

/** Its sources are the graph's inputs. */
export interface NetworkMapping {
  readonly gates: readonly MappedGate[];
  /** The signal of each output. */
  readonly outputs: readonly number[];
  /** By signal: the literal that it carries. */
  readonly literals: readonly AigLiteral[];
  readonly delayNs: number;
  readonly areaUm2: number;
}

/** A net from which a window can take one of its inputs, or the complement. */
export interface WindowInput {
  readonly literal: AigLiteral;
  /** Without the window's own load. */
  readonly arrivalNs: number;
  readonly nsPerFf: number;
  /** What it costs to use at all, and what its load costs the paths that do not enter the window. */
  readonly price: number;
  readonly pricePerFf: number;
}

/** One output's logic. Its price is Σ λ · arrival through each input, plus those of area, loads and lateness. */
export interface WindowProblem {
  readonly aig: Aig;
  /** Structures of one function, of which the cheapest is taken. */
  readonly roots: readonly AigLiteral[];
  /** At least one for each input. */
  readonly sources: readonly WindowInput[];
  /** By input, for at most 32. With none, only lateness puts a price on time. */
  readonly lambdas: readonly number[];
  readonly loadFf: number;
  /** The wire to each new gate's input. */
  readonly wireFf: number;
  readonly areaNsPerUm2: number;
  /** The price of a cell, if that is more than its area. */
  cellPrice?(cell: Cell): number;
  /** Each nanosecond by which the output comes after `requiredNs` costs `lateness`. */
  readonly requiredNs: number;
  readonly lateness: number;
}

/** Its sources are the problem's, and its last gate gives the output. */
export interface WindowMapping {
  readonly gates: readonly MappedGate[];
  readonly price: number;
  readonly arrivalNs: number;
}

export interface Mapper {
  /**
   * The fastest cover, with the least area that it finds at that delay. No output may be a constant. Each gate is timed
   * as if it drove `fanout` of the smallest inverters. With 0, loads play no part.
   */
  mapNetwork(aig: Aig, outputs: readonly AigLiteral[], fanout: number): NetworkMapping;
  /** The cheapest cover that it finds, with sizes. Undefined if the function is a constant, or the library cannot make it. */
  mapWindow(problem: WindowProblem): WindowMapping | undefined;
}
export const Mapper = token<Mapper>("Mapper");
