/** "tauten/optimize": Lagrangian prices, the trial, the loop of sweeps, and the judge. */
export { type DescentOptions, descend, descentOptions } from "../optimize/descent.ts";
export type { Edit, Judge, Search } from "../optimize/judge.ts";
export {
  type MappedGate,
  Mapper,
  type NetworkMapping,
  type WindowInput,
  type WindowMapping,
  type WindowProblem,
} from "../optimize/mapper.ts";
export { criticalDrivers, criticalSlackNs, epsilonOption } from "../optimize/passes/critical.ts";
export { passesOption, repeatPasses, type Tally } from "../optimize/passes/passes.ts";
export { sweepTogether } from "../optimize/passes/sweep-together.ts";
export { type CostModel, Prices } from "../optimize/price/prices.ts";
export { cellPrice, gateCountOf, latenessPrice, type Rates, ratesOf } from "../optimize/price/rates.ts";
export { Rebufferer, Sizer } from "../optimize/services.ts";
