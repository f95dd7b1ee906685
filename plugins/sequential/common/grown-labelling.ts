import { ClusterGrower } from "./growth.ts";
import { Labelling, type RootedCluster } from "./labels.ts";
import { depthFirstOrder, type Timing } from "./problem.ts";

export interface Shortcuts {
  /** Takes a label without growing its cluster, if the critical fanins' clusters would fit together. */
  readonly areaShortcut: boolean;
  /** Passes over a vertex whose cluster has only stable inputs. */
  readonly stableShortcut: boolean;
}

/** PRIME's labelling, which needs no matrix of longest paths. */
export class GrownLabelling extends Labelling {
  growthCount = 0;
  private readonly order: Int32Array;
  private readonly grower: ClusterGrower;
  /** By vertex: the area of its cluster when that was last found, or a bound on it. */
  private readonly clusterArea: Float64Array;
  private readonly isStable: Uint8Array;
  /** The shortcuts can leave a bound too low, so a sweep without them has the last word. */
  private isConfirming = false;

  constructor(
    timing: Timing,
    start: Float64Array,
    private readonly shortcuts: Shortcuts = { areaShortcut: true, stableShortcut: true },
  ) {
    super(timing, start);
    this.order = depthFirstOrder(this.problem.graph);
    this.grower = new ClusterGrower(timing, this.labels);
    this.clusterArea = new Float64Array(this.problem.area);
    this.isStable = new Uint8Array(start.length);
  }

  clusterAt(root: number): RootedCluster {
    const { grower } = this;
    grower.grow(root, this.labels[root]);
    const reached = Array.from(grower.reached.view());
    return {
      members: reached.filter((vertex) => grower.isMember[vertex] === 1),
      inputs: reached.filter((vertex) => grower.isMember[vertex] === 0),
    };
  }

  protected sweep(): boolean {
    const { labels, isStable, shortcuts, isConfirming } = this;
    let hasRisen = false;
    for (const vertex of this.order) {
      const least = this.arrivalOf(vertex, false);
      if (shortcuts.stableShortcut && !isConfirming && isStable[vertex] === 1 && least === labels[vertex]) continue;
      const label = this.leastLabel(vertex, least);
      hasRisen ||= label > labels[vertex];
      labels[vertex] = label;
    }
    this.isConfirming = !hasRisen;
    return hasRisen || (!isConfirming && (shortcuts.areaShortcut || shortcuts.stableShortcut));
  }

  /** Searches the candidates from `least` to the label that the vertex has in a cluster of its own. */
  private leastLabel(vertex: number, least: number): number {
    let high = this.arrivalOf(vertex, true);
    this.keep(vertex, this.problem.area[vertex], this.hasStableFanins(vertex));
    // Most vertices keep their bound, so that is tried first.
    for (let low = least, trial = low; low < high; trial = Math.floor((low + high) / 2)) {
      if (this.fits(vertex, trial)) high = trial;
      else low = trial + 1;
    }
    return high;
  }

  private fits(vertex: number, label: number): boolean {
    const { grower, isStable } = this;
    const bound = this.shortcuts.areaShortcut && !this.isConfirming ? this.areaBound(vertex, label) : Infinity;
    if (bound <= this.problem.maxArea) return this.keep(vertex, bound, this.hasStableFanins(vertex));
    this.growthCount++;
    if (!grower.grow(vertex, label)) return false;
    const hasStableInputs = grower.reached.view().every((one) => grower.isMember[one] === 1 || isStable[one] === 1);
    return this.keep(vertex, grower.area, hasStableInputs);
  }

  private areaBound(vertex: number, label: number): number {
    const { timing, labels } = this;
    const { fanin, from } = this.problem.graph;
    let bound = this.problem.area[vertex];
    for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
      const edge = fanin.edges[at];
      if (timing.mayCross(edge) && timing.along(edge, timing.across(labels[from[edge]])) > label)
        bound += this.clusterArea[from[edge]];
    }
    return bound;
  }

  private hasStableFanins(vertex: number): boolean {
    const { fanin, from } = this.problem.graph;
    for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++)
      if (this.isStable[from[fanin.edges[at]]] === 0) return false;
    return true;
  }

  private keep(vertex: number, area: number, isStable: boolean): true {
    this.clusterArea[vertex] = area;
    this.isStable[vertex] = Number(isStable);
    return true;
  }
}
