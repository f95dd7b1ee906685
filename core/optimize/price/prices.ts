import { token } from "../../base/services.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Exchange } from "../../logic/symmetry.ts";
import type { MultiplierStep } from "./multipliers.ts";
import type { Rates } from "./rates.ts";

/** What a move's estimates go by. */
export interface CostModel {
  readonly rates: Rates;
  /** The price of a nanosecond's delay at a pin: the sum of the multipliers that pass it. */
  lambda(pin: PinId, edge: number): number;
  /** The price of a nanosecond more slew at a pin, through all that it slows further on. */
  slewPrice(pin: PinId, edge: number): number;
  /** The price of one instance of a cell: its area, its leakage, and whatever terms plugins have added. */
  ofCell(cell: Cell): number;
}

/**
 * Lagrange multipliers, and the sensitivities that let a move estimate a change without making it. All prices are in
 * nanoseconds of period.
 */
export interface Prices extends CostModel {
  rates: Rates;

  /** Grows by one with each sweep of a descent, so a move can tell when to renew what it knows of the whole design. */
  readonly updateCount: number;

  /** Times the design, moves the multipliers by the slacks, and works out every price. */
  update(step: MultiplierStep): void;

  /** Works out the prices at a driver that an edit has changed, from those at its sinks. Refresh its timing first. */
  reprice(driver: PinId): void;
  repriceGate(instance: InstanceId): void;

  /** A bound on what any other size or order of inputs can gain, area apart: the gate's whole price in delay. */
  mostGainAt(instance: InstanceId): number;

  /** Call it with the edit that makes an instance's inputs trade places. */
  exchange(instance: InstanceId, exchange: Exchange): void;

  /** Call it when `copy` is added on the inputs of `gate`, to give the same output or its inverse. */
  inherit(copy: InstanceId, gate: InstanceId, inverts?: boolean): void;

  /** Call it when a gate is added in place of other logic, with the λ that each of its inputs should get. */
  apportion(gate: InstanceId, shares: readonly number[]): void;

  /** The multiplier of one transition of an arc, given by its index in the cell. */
  arcLambda(instance: InstanceId, arcIndex: number, transition: number): number;

  /** The price of a femtofarad more at a pin: in its driver, and in the wire on the way. */
  loadPrice(pin: PinId): number;

  /** How much later a driver's slower edge comes for each femtofarad more. */
  delayNsPerFf(driver: PinId): number;

  /** The price of a micron more wire on the net of a pin. */
  wirePrice(pin: PinId): number;

  /**
   * The price of the instance as `cell`, with its input `i` taking the signal now at input `sources[i]`. Only
   * differences between such prices have meaning.
   */
  ofGate(instance: InstanceId, cell: Cell, sources?: ArrayLike<number>): number;
}
export const Prices = token<Prices>("Prices");
