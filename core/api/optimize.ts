/** "tauten/optimize": Lagrangian prices, the trial, the loop of sweeps, and the judge. */
export { descend } from "../optimize/descent.ts";
export { type DescentOptions, descentOptions } from "../optimize/descent-options.ts";
export type { Edit, Judge, Search } from "../optimize/judge.ts";
export {
  type MappedGate,
  Mapper,
  type NetworkMapping,
  type WindowInput,
  type WindowMapping,
  type WindowProblem,
} from "../optimize/mapper.ts";
export type { Move } from "../optimize/move.ts";
export type { MoveStats } from "../optimize/move-ledger.ts";
export { criticalDrivers, criticalSlackNs, epsilonOption } from "../optimize/passes/critical.ts";
export { passesOption, repeatPasses, type Tally } from "../optimize/passes/passes.ts";
export { sweepTogether } from "../optimize/passes/sweep-together.ts";
export type { MultiplierStep } from "../optimize/price/multipliers.ts";
export { type CostModel, Prices } from "../optimize/price/prices.ts";
export { cellPrice, gateCountOf, latenessPrice, type Rates, ratesOf } from "../optimize/price/rates.ts";
export { PriceTerms, type Region } from "../optimize/price/terms.ts";
export { Rebufferer, Sizer } from "../optimize/services.ts";
export type { StepContext } from "../optimize/step-context.ts";
export type { FinishedSweep, Sweep } from "../optimize/sweep-hooks.ts";
export type { LogicReplacement } from "../optimize/trial/candidate.ts";
export { Trial, type TrialOptions, type TrialOutcome } from "../optimize/trial/trial.ts";
