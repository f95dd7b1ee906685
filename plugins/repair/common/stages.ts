import type { Cell } from "tauten";
import type { RepeaterTree } from "tauten/design";
import type { TreeStage } from "tauten/physical";
import type { Topology } from "./topology.ts";

export function stagesOf(
  tree: RepeaterTree,
  topology: Topology,
  cellAt: (node: number) => Cell | undefined,
): TreeStage[] {
  const stages: TreeStage[] = [];
  const stageOfNode = new Int32Array(topology.nodeCount);
  for (let node = 0; node < topology.nodeCount; node++) {
    const cell = cellAt(node);
    const above = node === 0 ? -1 : stageOfNode[topology.parent[node]];
    const starts = node === 0 || cell !== undefined;
    stageOfNode[node] = starts
      ? stages.push({ cell, parent: above, leaves: [], xUm: topology.xUm[node], yUm: topology.yUm[node] }) - 1
      : above;
    if (topology.sink[node] >= 0) stages[stageOfNode[node]].leaves.push(tree.leaves[topology.sink[node]]);
  }
  return stages;
}
