/** "tauten/solvers": general-purpose solvers, which know nothing of circuits. */
export { DegreeQueue } from "../solvers/degree-queue.ts";
export { NetworkSimplex } from "../solvers/network-simplex.ts";
export { SparseLdl } from "../solvers/sparse-ldl.ts";
