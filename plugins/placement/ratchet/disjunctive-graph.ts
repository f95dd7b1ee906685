/** The disjunctive timing graph (§4), as plain data. Gates are numbered, and candidate 0 of each is its present one. */

export interface Vertex {
  /** The gate on whose candidate its times depend. */
  readonly gate: number;
  /** The arrival from outside the graph, by candidate. −∞ if there is none. */
  readonly arrivalNs: Float64Array;
  /** The time required outside the graph. ∞ if there is none. */
  readonly requiredNs: number;
}

/** A conditional delay function δ. Its rows are the candidates of an edge's source, and its columns those of `gate`. */
export interface DelayTable {
  readonly gate: number;
  /** Row by row. */
  readonly delayNs: Float64Array;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  /** δ(uᵢ, vⱼ), row by row. */
  readonly delayNs: Float64Array;
  /** What each other movable sink of the net adds to that. */
  readonly siblings: readonly DelayTable[];
}

/** What area, wire or slew takes off FOM, for each pair of candidates of two gates. */
export interface Cost {
  readonly rowGate: number;
  readonly columnGate: number;
  readonly costNs: Float64Array;
}

/** Two candidates that overlap. */
export type Conflict = readonly [gate: number, candidate: number, otherGate: number, otherCandidate: number];

export interface DisjunctiveGraph {
  /** By gate. A fixed gate has one. */
  readonly candidateCounts: readonly number[];
  readonly vertices: readonly Vertex[];
  /** Each after every edge into its source. */
  readonly edges: readonly Edge[];
  readonly costs: readonly Cost[];
  readonly conflicts: readonly Conflict[];
}

/** The candidates that are still open to each gate, a bit for each. A gate with one bit is assigned. */
export type Domains = Int32Array;

export const MAX_CANDIDATES = 30;

export function fullDomains(graph: DisjunctiveGraph): Domains {
  return Int32Array.from(graph.candidateCounts, (count) => (1 << count) - 1);
}

export function domainsOf(choices: readonly number[]): Domains {
  return Int32Array.from(choices, (candidate) => 1 << candidate);
}

/** Values rank by WNS, and then by FOM (§2). */
export interface Value {
  readonly wnsNs: number;
  readonly fomNs: number;
}

export interface Objective {
  /** WNS saturates here. The paper's is 0, and −∞ leaves FOM alone to decide. */
  readonly enoughNs: number;
  /** FOM sums what the vertices' slacks lack of this. */
  readonly thresholdNs: number;
}

/** Sums of the same delays in another order differ by less than this. */
const TIE_NS = 1e-9;

/** Positive if `a` is the better, and zero for a tie. */
export function compare(a: Value, b: Value): number {
  if (Math.abs(a.wnsNs - b.wnsNs) > TIE_NS) return a.wnsNs - b.wnsNs;
  return Math.abs(a.fomNs - b.fomNs) > TIE_NS ? a.fomNs - b.fomNs : 0;
}
