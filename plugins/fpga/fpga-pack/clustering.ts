/** T-VPack's greedy clustering. */
import { NONE } from "tauten";
import { type Layout, LUT } from "../common/layout.ts";
import { Timing } from "../common/timing.ts";
import { criticalityOf, weighByPaths } from "../common/weights.ts";

/** A net with more sinks than this says little about which of them belong together, and is slow to follow. */
const MAX_FOLLOWED_SINKS = 256;
/** The count of slow paths only breaks ties between equal criticalities. */
const TIE_BREAK = 0.01;
const TIE_SHARPNESS = 30;

export class Clustering {
  private readonly criticality: Float64Array;
  /** The most critical first. */
  private readonly seeds: readonly number[];
  private readonly sinks: readonly (readonly number[])[];

  /** `tradeoff` is the share of an element's attraction that comes from criticality, and not from shared nets. */
  constructor(
    private readonly layout: Layout,
    private readonly tradeoff: number,
  ) {
    const timing = new Timing(layout, 1);
    const paths = new Float64Array(timing.edgeNs.length);
    weighByPaths(timing, TIE_SHARPNESS, paths);
    this.criticality = paths.map((share, edge) =>
      layout.source[edge] === NONE ? 0 : criticalityOf(timing, edge) + TIE_BREAK * share,
    );
    this.sinks = layout.nodes().map((node) => layout.sinksOf(node));
    const seedCriticality = this.sinks.map((_, node) =>
      Math.max(0, ...layout.inputsOf(node).map((edge) => this.criticality[edge])),
    );
    this.seeds = layout
      .nodes()
      .filter((node) => layout.kind[node] >= LUT)
      .sort((a, b) => seedCriticality[b] - seedCriticality[a]);
  }

  /** With `isDense`, a cluster that no related element fits is filled up with unrelated ones. */
  run(isDense: boolean): number[][] {
    const { layout, seeds } = this;
    const isFree = new Uint8Array(layout.nodeLimit);
    for (const node of seeds) isFree[node] = 1;
    const members = new Int32Array(layout.fabric.clusterSize);
    const clusters: number[][] = [];
    let unrelated = isDense ? seeds.toSorted((a, b) => layout.inputCount[b] - layout.inputCount[a]) : [];
    for (const seed of seeds) {
      if (!isFree[seed]) continue;
      const attraction = new Attraction();
      let count = 0;
      const fits = (node: number): boolean => {
        members[count] = node;
        return isFree[node] === 1 && layout.excessAmong(members, count + 1) === 0;
      };
      for (let next: number | undefined = seed; next !== undefined; ) {
        members[count++] = next;
        isFree[next] = 0;
        if (count === members.length) break;
        this.attract(next, attraction);
        next = this.mostAttracted(attraction, fits) ?? unrelated.find(fits);
      }
      clusters.push([...members.subarray(0, count)]);
      unrelated = unrelated.filter((node) => isFree[node]);
    }
    return clusters;
  }

  /** Adds what a new member contributes. */
  private attract(member: number, { nets, shared, critical }: Attraction): void {
    const { layout, sinks } = this;
    const inputs = layout.inputsOf(member);
    for (const net of [member, ...inputs.map((edge) => layout.source[edge])]) {
      if (nets.has(net) || sinks[net].length > MAX_FOLLOWED_SINKS) continue;
      nets.add(net);
      for (const node of [net, ...sinks[net].map((edge) => layout.nodeOf(edge))])
        shared.set(node, (shared.get(node) ?? 0) + 1);
    }
    for (const edge of [...inputs, ...sinks[member]]) {
      const node = layout.source[edge] === member ? layout.nodeOf(edge) : layout.source[edge];
      critical.set(node, Math.max(critical.get(node) ?? 0, this.criticality[edge]));
    }
  }

  private mostAttracted({ shared, critical }: Attraction, fits: (node: number) => boolean): number | undefined {
    const { tradeoff, layout } = this;
    let best: number | undefined;
    let strongest = -Infinity;
    for (const [node, netCount] of shared) {
      const pull = tradeoff * (critical.get(node) ?? 0) + ((1 - tradeoff) * netCount) / (layout.lutSize + 1);
      if (pull > strongest && fits(node)) [best, strongest] = [node, pull];
    }
    return best;
  }
}

/** What draws elements to the cluster that is being filled. */
class Attraction {
  readonly nets = new Set<number>();
  /** By element: how many of those nets it is on, and its most critical connection to a member. */
  readonly shared = new Map<number, number>();
  readonly critical = new Map<number, number>();
}
