import { type Cell, Design, type InstanceId, type Services, Timer } from "tauten";
import { UNPLACED } from "tauten/design";
import { cellPrice, Prices, type Sizer } from "tauten/optimize";
import { Legalizer, resizeInPlace } from "tauten/physical";
import type { LocalTiming } from "tauten/timing";

/** A new size must gain this share of the gate's price in area, so that near-ties do not churn the placement. */
const LEAST_GAIN = 0.01;

/** Gives a gate the size with the least Σ λ·delay plus weighted area and leakage, priced where that size would really sit. */
export class PricedSizer implements Sizer {
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly prices: Prices;
  private readonly legalizer: Legalizer;

  constructor(services: Services) {
    this.design = services.get(Design);
    this.local = services.get(Timer).local;
    this.prices = services.get(Prices);
    this.legalizer = services.get(Legalizer);
  }

  resize(instance: InstanceId): boolean {
    const { design, prices } = this;
    const present = design.cellOf(instance);
    const sizes = design.library.sizesOf(present);
    if (!design.canResize(instance) || sizes.length === 0 || (sizes.length === 1 && sizes[0] === present)) return false;
    const { rates } = prices;
    const ceiling = cellPrice(rates, present) + prices.mostGainAt(instance);
    let best = present;
    let least = Number.NaN;
    for (let i = 0; i < sizes.length; i++) {
      const cell = sizes[i];
      if (cell === present || cellPrice(rates, cell) > ceiling) continue;
      if (Number.isNaN(least))
        least = prices.ofGate(instance, present) - LEAST_GAIN * rates.areaNsPerUm2 * present.areaUm2;
      let price = prices.ofGate(instance, cell);
      if (price < least) price += this.displacementPrice(instance, cell);
      if (price < least) [best, least] = [cell, price];
    }
    if (best === present || !design.transact(() => resizeInPlace(design, this.legalizer, instance, best))) return false;
    this.local.refreshAround(instance);
    prices.repriceGate(instance);
    return true;
  }

  /** A move in no particular direction lengthens about half of a gate's wires. */
  private displacementPrice(instance: InstanceId, cell: Cell): number {
    const { design, prices } = this;
    if (design.statusOf(instance) === UNPLACED || cell.widthUm <= design.cellOf(instance).widthUm) return 0;
    const position = this.legalizer.findLegalPosition(cell, design.xDbu(instance), design.yDbu(instance), instance);
    if (position === undefined) return Infinity;
    let pricePerUm = 0;
    for (let index = 0; index < cell.pins.length; index++)
      pricePerUm += prices.wirePrice(design.pinOf(instance, index)) / 2;
    const driftUm = Math.max(position.offsetUm - (cell.widthUm - design.cellOf(instance).widthUm), 0);
    return pricePerUm * driftUm + prices.rates.wireNsPerUm * position.pushedUm;
  }
}
