import { LUT } from "../common/layout.ts";
import type { Timing } from "../common/timing.ts";

/**
 * The period if every path ran straight from its start to its end, where those now stand (§II-C). A Manhattan distance
 * is the largest of ±x ±y, so one pass for each pair of signs finds the slowest.
 */
export function straightPeriodNs(timing: Timing): number {
  const { layout, order, arrivalNs, edgeNs } = timing;
  const { kind, x, y, source, tileNs } = layout;
  const stageNs = layout.stageNs(LUT, LUT, 0, 0);
  const latestNs = new Float64Array(layout.nodeLimit);
  let periodNs = 0;
  for (const [signX, signY] of [
    [1, 1],
    [1, -1],
    [-1, 1],
    [-1, -1],
  ]) {
    const offsetNs = (node: number): number => tileNs * (signX * x[node] + signY * y[node]);
    for (const node of order) {
      let readyNs = -Infinity;
      for (const edge of layout.inputsOf(node)) {
        const from = source[edge];
        if (edgeNs[edge] >= 0)
          readyNs = Math.max(readyNs, kind[from] === LUT ? latestNs[from] : arrivalNs[from] - offsetNs(from));
      }
      latestNs[node] = readyNs + (kind[node] >= LUT ? stageNs : 0);
      if (kind[node] !== LUT) periodNs = Math.max(periodNs, latestNs[node] + offsetNs(node) + timing.afterNs(node));
    }
  }
  return periodNs;
}
