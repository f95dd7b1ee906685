/** The price that the optimiser minimises is a sum of terms, each in nanoseconds of period. */
import { type Services, token } from "../../base/services.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Rates } from "./rates.ts";

/** The part of the design that a candidate affects. It is priced before the edit, and again once it is retimed. */
export interface Region {
  /** The drivers of its nets, each after those that feed it. `timer.local` is up to date for them. */
  readonly drivers: readonly PinId[];
  /** The gates that the candidate changes, adds or may remove, as far as they exist now. */
  readonly instances: readonly InstanceId[];
  /** Σ λ·delay over the paths through it, with what its slews cost further on. */
  weightedDelayNs(): number;
  /** The least slack of the paths through it. */
  worstSlackNs(): number;
}

/** Only differences in a term's price matter. `rates` has the present prices of area and wire, to scale it by. */
export interface PriceTerm {
  /**
   * The price of one instance of a cell, wherever it is. Moves see it when they choose cells, as well as the trial. It
   * must depend on nothing but the cell and the rates.
   */
  ofCell?(cell: Cell, rates: Rates): number;
  /** The price of anything else about a region as it now is. The trial sees it. */
  ofRegion?(region: Region, rates: Rates): number;
}

export interface PriceTermDeclaration {
  readonly name: string;
  readonly summary: string;
  create(services: Services): PriceTerm;
}

/** The sum of the terms that a run's plugins have declared. */
export class PriceSum implements Required<PriceTerm> {
  private made: readonly PriceTerm[] | undefined;
  /** By cell, at `cellRates`. NaN until it is asked for. */
  private cellPrices = new Float64Array(0);
  private cellRates: Rates | undefined;

  constructor(
    private readonly declarations: readonly PriceTermDeclaration[],
    private readonly services: Services,
  ) {}

  ofCell(cell: Cell, rates: Rates): number {
    if (cell.id >= this.cellPrices.length) this.cellPrices = new Float64Array(2 * cell.id + 1).fill(Number.NaN);
    if (rates !== this.cellRates) this.cellPrices.fill(Number.NaN);
    this.cellRates = rates;
    if (Number.isNaN(this.cellPrices[cell.id]))
      this.cellPrices[cell.id] = this.sum((term) => term.ofCell?.(cell, rates));
    return this.cellPrices[cell.id];
  }

  ofRegion(region: Region, rates: Rates): number {
    return this.sum((term) => term.ofRegion?.(region, rates));
  }

  private sum(priceOf: (term: PriceTerm) => number | undefined): number {
    // Terms are made at first use, so that they can ask for the `Prices`, which need this sum.
    this.made ??= this.declarations.map((declaration) => declaration.create(this.services));
    let sum = 0;
    for (let index = 0; index < this.made.length; index++) {
      const price = priceOf(this.made[index]) ?? 0;
      if (!Number.isFinite(price))
        throw new Error(`The price term "${this.declarations[index].name}" gave ${price}, not a finite number.`);
      sum += price;
    }
    return sum;
  }
}

export const PriceTerms = token<Required<PriceTerm>>("PriceTerms");
