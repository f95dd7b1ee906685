/** "tauten/solvers": general-purpose solvers, which know nothing of circuits. */

export { type BoxProgram, solveBoxProgram } from "../solvers/continuous/box-program.ts";
export { GeometricProgram } from "../solvers/continuous/geometric-program.ts";
export { HanPowell, type MinimaxConstraint, type MinimaxProblem } from "../solvers/continuous/han-powell.ts";
export { Nesterov, type SmoothProblem } from "../solvers/continuous/nesterov.ts";
export { Polynomial } from "../solvers/continuous/polynomial.ts";
export {
  type Inequality,
  type QuadraticObjective,
  QuadraticProgram,
  type QuadraticSolution,
} from "../solvers/continuous/quadratic-program.ts";
export { bottleneckMatching } from "../solvers/discrete/bottleneck-matching.ts";
export { NetworkSimplex, type SimplexOutcome } from "../solvers/discrete/network-simplex.ts";
export { minimumCover } from "../solvers/discrete/set-cover.ts";
export { DegreeQueue } from "../solvers/linear/degree-queue.ts";
export { fiedlerVector } from "../solvers/linear/fiedler.ts";
export { PoissonSolver } from "../solvers/linear/poisson.ts";
export { SparseLdl } from "../solvers/linear/sparse-ldl.ts";
export type { WeightedGraph } from "../solvers/linear/weighted-graph.ts";
