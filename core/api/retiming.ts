/** "tauten/retiming": the retiming graph and its solvers. */
export { applyRetiming } from "../retiming/apply.ts";
export { SequentialCircuit } from "../retiming/circuit.ts";
export { RetimingGraph, withCrossings, withEnvironment } from "../retiming/graph.ts";
export type { LagConstraint } from "../retiming/lag-solver.ts";
export { type CriticalLoop, criticalLoop, maxCycleRatio, sequentialArrivals } from "../retiming/loops.ts";
export { clockPeriodOf, minimumPeriod } from "../retiming/min-period.ts";
export { planRetiming, type RetimingPlan } from "../retiming/plan.ts";
export { type Replica, replicate } from "../retiming/replicate.ts";
