/** Section 5: shares a gate's sinks between its two copies. */

export interface PartedSink {
  readonly loadFf: number;
  /** Its negative slack, as a positive number, or zero. */
  readonly latenessNs: number;
}

/**
 * The sinks of the second copy: some, but not all. It seeks the least squared imbalance in lateness and in load, each
 * against its total, by moving and exchanging sinks from a greedy start. Needs two sinks or more.
 */
export function partitionSinks(sinks: readonly PartedSink[]): number[] {
  const [loads, latenesses] = (["loadFf", "latenessNs"] as const).map((key) => {
    const total = sinks.reduce((sum, sink) => sum + sink[key], 0);
    return sinks.map((sink) => sink[key] / total || 0);
  });
  const sides = sinks.map(() => 0);
  let [load, lateness] = [0, 0];
  const imbalance = (): number => load ** 2 + lateness ** 2;
  const put = (sink: number, side: number): void => {
    load += (side - sides[sink]) * loads[sink];
    lateness += (side - sides[sink]) * latenesses[sink];
    sides[sink] = side;
  };
  const order = [...sinks.keys()].sort((a, b) => loads[b] + latenesses[b] - loads[a] - latenesses[a]);
  for (const [rank, sink] of order.entries())
    put(sink, rank < 2 ? 2 * rank - 1 : load * loads[sink] + lateness * latenesses[sink] > 0 ? -1 : 1);
  for (const a of order) {
    for (const b of order.filter((other) => sides[other] !== sides[a])) {
      const [before, side] = [imbalance(), sides[a]];
      if (sides[b] === side) continue;
      put(a, -side);
      put(b, side);
      if (imbalance() < before - 1e-12) continue;
      put(a, side);
      put(b, -side);
    }
  }
  return [...sinks.keys()].filter((sink) => sides[sink] > 0);
}
