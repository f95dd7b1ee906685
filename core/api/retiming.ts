/** "tauten/retiming": the retiming graph and its solvers. */
export { type ApplyOptions, applyRetiming } from "../retiming/apply.ts";
export { SequentialCircuit } from "../retiming/circuit.ts";
export {
  type EdgeLists,
  RetimingGraph,
  type RetimingGraphData,
  withCrossings,
  withEnvironment,
} from "../retiming/graph.ts";
export type { LagConstraint } from "../retiming/lag-solver.ts";
export { type CriticalLoop, criticalLoop, maxCycleRatio, sequentialArrivals } from "../retiming/loops.ts";
export { clockPeriodOf, minimumPeriod, type Retiming } from "../retiming/min-period.ts";
export type { DelayedSignal, MovableRegister } from "../retiming/movable.ts";
export { planRetiming, type RetimingOptions, type RetimingPlan } from "../retiming/plan.ts";
export { type Replica, replicate } from "../retiming/replicate.ts";
