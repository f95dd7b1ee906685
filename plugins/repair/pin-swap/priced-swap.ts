import { type Move, NONE, type Services, Timer } from "tauten";
import { exchangeInputs } from "tauten/design";
import type { Exchange } from "tauten/logic";
import { Prices } from "tauten/optimize";
import { gateEndingAt } from "../common/gates.ts";
import { symmetriesOf } from "./symmetries.ts";

/** A swap must gain this share of the gate's price in area, which also spares the idle gates the search. */
const LEAST_GAIN = 0.02;

/** Makes the one swap of two inputs, or of two groups, that lowers a gate's Σ λ·delay most. */
export function createPricedSwap(services: Services): Move {
  const timer = services.get(Timer);
  const prices = services.get(Prices);
  const { design, local } = timer;
  return (driver) => {
    const instance = gateEndingAt(timer, driver);
    if (instance === NONE) return false;
    const cell = design.cellOf(instance);
    const leastGain = LEAST_GAIN * prices.rates.areaNsPerUm2 * cell.areaUm2;
    if (cell.inputCount < 2 || prices.mostGainAt(instance) < 10 * leastGain) return false;
    const { swaps } = symmetriesOf(timer, instance);
    if (swaps.length === 0) return false;
    let best: Exchange | undefined;
    let least = prices.ofGate(instance, cell) - leastGain;
    for (const { exchange, sources } of swaps) {
      const price = prices.ofGate(instance, cell, sources);
      if (price < least) [best, least] = [exchange, price];
    }
    if (best === undefined) return false;
    exchangeInputs(design, instance, best);
    prices.exchange(instance, best);
    local.refreshAround(instance);
    prices.repriceGate(instance);
    return true;
  };
}
