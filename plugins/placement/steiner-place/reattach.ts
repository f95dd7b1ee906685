import { type Design, NONE } from "tauten";
import { clamp } from "tauten/base";
import type { RoutingNode } from "tauten/timing";

const SWEEPS = 3;

/**
 * A route for the places that its cells really got. Legalisation and smoothing leave each Steiner point a little off,
 * so it slides to where its segments are shortest, but no further than `reachUm`: more than that was the solver's intent.
 */
export function reattached(design: Design, route: readonly RoutingNode[], reachUm: number): RoutingNode[] {
  const nodes = route.map((node) =>
    node.pin === NONE ? { ...node } : { ...node, xUm: design.pinXUm(node.pin), yUm: design.pinYUm(node.pin) },
  );
  const neighbours = route.map(({ parent }) => [parent]);
  for (const [node, { parent }] of route.entries()) neighbours[parent]?.push(node);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [node, first] of route.entries()) {
      for (const axis of first.pin === NONE ? (["xUm", "yUm"] as const) : []) {
        const aroundUm = neighbours[node].map((other) => nodes[other][axis]).sort((a, b) => a - b);
        const medianUm = clamp(nodes[node][axis], aroundUm[(aroundUm.length - 1) >> 1], aroundUm[aroundUm.length >> 1]);
        nodes[node][axis] = clamp(medianUm, first[axis] - reachUm, first[axis] + reachUm);
      }
    }
  }
  return nodes;
}
