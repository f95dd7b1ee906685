import { NONE } from "tauten";
import { sumOf } from "../../kit/numbers.ts";
import type { Labelling } from "./labels.ts";
import type { Problem } from "./problem.ts";

/** Which clusters have a copy of which gates. It has no wires: each input takes the copy that reaches it first. */
export class Clustering {
  /** By vertex: the clusters that have a copy of it. Just `NONE` for a vertex outside them all. */
  readonly homes: number[][];
  /** By cluster. */
  readonly members: Set<number>[] = [];
  readonly area: number[] = [];

  constructor(
    readonly problem: Problem,
    clusters: Iterable<Iterable<number>>,
  ) {
    this.homes = Array.from(problem.isOutside, (isOutside) => (isOutside === 1 ? [NONE] : []));
    for (const vertices of clusters) {
      const cluster = this.members.push(new Set()) - 1;
      this.area.push(0);
      for (const vertex of vertices) this.add(vertex, cluster);
    }
  }

  /** Those that are not empty. */
  get clusters(): number[] {
    return [...this.members.keys()].filter((cluster) => this.members[cluster].size > 0);
  }

  get totalArea(): number {
    return sumOf(this.area);
  }

  add(vertex: number, cluster: number): void {
    this.members[cluster].add(vertex);
    this.homes[vertex].push(cluster);
    this.area[cluster] += this.problem.area[vertex];
  }

  remove(vertex: number, cluster: number): void {
    const homes = this.homes[vertex];
    homes[homes.lastIndexOf(cluster)] = homes[homes.length - 1];
    homes.pop();
    this.members[cluster].delete(vertex);
    this.area[cluster] -= this.problem.area[vertex];
  }
}

/** The clusters that the outputs need, then those that their inputs need, and so on. Dead logic gets clusters last. */
export function neededClusters(labelling: Labelling): (readonly number[])[] {
  const { graph, isOutside } = labelling.timing.problem;
  const isCovered = new Uint8Array(isOutside);
  const isRoot = new Uint8Array(isOutside);
  const clusters: (readonly number[])[] = [];
  const follow = (queue: number[]): void => {
    for (const root of queue) {
      if (isRoot[root] === 1) continue;
      isRoot[root] = 1;
      const { members, inputs } = labelling.clusterAt(root);
      clusters.push(members);
      for (const member of members) isCovered[member] = 1;
      for (const input of inputs) if (isRoot[input] === 0) queue.push(input);
    }
  };
  follow(Array.from(graph.from.filter((_, edge) => isOutside[graph.to[edge]] === 1)));
  for (const vertex of graph.order.toReversed()) if (isCovered[vertex] === 0) follow([vertex]);
  return clusters;
}
