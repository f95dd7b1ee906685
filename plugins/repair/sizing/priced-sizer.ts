import { type Candidate, type Cell, Design, type InstanceId, type Services } from "tauten";
import { UNPLACED } from "tauten/design";
import { Prices, type Sizer, Trial } from "tauten/optimize";
import { Legalizer } from "tauten/physical";

/** A new size must gain this share of the gate's price in area, so that near-ties do not churn the placement. */
const MIN_GAIN = 0.01;

/** Finds the sizes that lower a gate's price, estimated where each would really sit. */
export class PricedSizer implements Sizer {
  private readonly design: Design;
  private readonly prices: Prices;
  private readonly legalizer: Legalizer;
  private readonly trial: Trial;

  constructor(services: Services) {
    this.design = services.get(Design);
    this.prices = services.get(Prices);
    this.legalizer = services.get(Legalizer);
    this.trial = services.get(Trial);
  }

  resize(instance: InstanceId): boolean {
    return this.trial.keepBest(this.propose(instance)).isKept;
  }

  /** From the smallest size up, each that is estimated to be better than all before it. */
  propose(instance: InstanceId): Candidate[] {
    const { design, prices } = this;
    const present = design.cellOf(instance);
    const sizes = design.library.sizesOf(present);
    const candidates: Candidate[] = [];
    if (!design.canResize(instance) || sizes.length === 0 || (sizes.length === 1 && sizes[0] === present))
      return candidates;
    const minGainNs = MIN_GAIN * prices.rates.areaNsPerUm2 * present.areaUm2;
    const ceiling = prices.ofCell(present) + prices.mostGainAt(instance);
    let presentPrice = Number.NaN;
    let bestGainNs = minGainNs;
    for (let i = 0; i < sizes.length; i++) {
      const cell = sizes[i];
      if (cell === present || prices.ofCell(cell) > ceiling) continue;
      if (Number.isNaN(presentPrice)) presentPrice = prices.ofGate(instance, present);
      let estimatedGainNs = presentPrice - prices.ofGate(instance, cell);
      if (estimatedGainNs > bestGainNs) estimatedGainNs -= this.displacementPrice(instance, cell);
      if (!(estimatedGainNs > bestGainNs)) continue;
      bestGainNs = estimatedGainNs;
      candidates.push({ edits: [{ kind: "resize", instance, cell }], estimatedGainNs, minGainNs });
    }
    return candidates;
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
