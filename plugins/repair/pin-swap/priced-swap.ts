import { type Candidate, type MoveGenerator, NONE, type Services, Timer } from "tauten";
import { Prices } from "tauten/optimize";
import { gateEndingAt } from "../common/gates.ts";
import { symmetriesOf } from "./symmetries.ts";

/** A swap must gain this share of the gate's price in area. */
const MIN_GAIN = 0.02;
/** A swap gains at most about this share of the gate's whole price in delay, which spares idle gates the search. */
const MAX_GAIN = 0.1;

/** Proposes the swaps of two inputs, or of two groups, that lower a gate's Σ λ·delay. */
export function createPricedSwap(services: Services): MoveGenerator {
  const timer = services.get(Timer);
  const prices = services.get(Prices);
  return {
    propose(driver) {
      const instance = gateEndingAt(timer, driver);
      if (instance === NONE) return [];
      const cell = timer.design.cellOf(instance);
      const minGainNs = MIN_GAIN * prices.rates.areaNsPerUm2 * cell.areaUm2;
      if (cell.inputCount < 2 || MAX_GAIN * prices.mostGainAt(instance) < minGainNs) return [];
      const { swaps } = symmetriesOf(timer, instance);
      if (swaps.length === 0) return [];
      const presentPrice = prices.ofGate(instance, cell);
      const candidates: Candidate[] = [];
      for (const { exchange, sources } of swaps) {
        const estimatedGainNs = presentPrice - prices.ofGate(instance, cell, sources);
        if (estimatedGainNs > minGainNs)
          candidates.push({ edits: [{ kind: "swap-pins", instance, exchange }], estimatedGainNs, minGainNs });
      }
      return candidates;
    },
  };
}
