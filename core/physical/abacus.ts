/** Abacus (Spindler, Schlichtmann and Johannes, ISPD 2008): legalisation with least squared movement within each row. */
import { clamp } from "../base/arrays.ts";
import { MIRROR_X, MIRROR_Y } from "../design/floorplan.ts";
import type { InstanceId } from "../design/ids.ts";
import { type SiteIndex, type SiteRow, visitRowsOutward } from "./site-index.ts";

/** Cells that abut and move as one. Positions and widths are in sites. */
interface Cluster {
  readonly cellCount: number;
  readonly width: number;
  /** The sum, over its cells, of where each would like the cluster to start. */
  readonly pull: number;
  readonly start: number;
}

/** A run of free sites, filled from left to right. */
class Segment {
  readonly instances: InstanceId[] = [];
  readonly clusters: Cluster[] = [];
  private used = 0;

  constructor(
    readonly sites: SiteRow,
    readonly start: number,
    readonly end: number,
  ) {}

  hasRoom(width: number): boolean {
    return this.used + width <= this.end - this.start;
  }

  /** The last cluster as it would be with one more cell, and how many clusters would stay before it. */
  settle(wanted: number, width: number): { cluster: Cluster; kept: number } {
    let [cellCount, total, pull] = [1, width, wanted];
    for (let kept = this.clusters.length; ; kept--) {
      const start = clamp(Math.round(pull / cellCount), this.start, this.end - total);
      const before = this.clusters[kept - 1];
      if (before === undefined || before.start + before.width <= start)
        return { cluster: { cellCount, width: total, pull, start }, kept };
      pull += before.pull - cellCount * before.width;
      cellCount += before.cellCount;
      total += before.width;
    }
  }

  add(instance: InstanceId, wanted: number, width: number): void {
    const { cluster, kept } = this.settle(wanted, width);
    this.clusters.length = kept;
    this.clusters.push(cluster);
    this.instances.push(instance);
    this.used += width;
  }
}

/**
 * Places `instances`, which are one row high and unplaced but still hold their wanted corners, on the free sites.
 * Returns those for which no segment had room.
 */
export function legalizeByAbacus(index: SiteIndex, instances: readonly InstanceId[]): InstanceId[] {
  if (instances.length === 0) return [];
  const { design } = index;
  index.sync();
  const segments = new Map(
    index.rows.map((sites) => [sites, sites.freeRuns().map(([start, end]) => new Segment(sites, start, end))]),
  );
  const widthIn = (sites: SiteRow, instance: InstanceId): number =>
    sites.sitesFor(design.widthDbu(design.cellOf(instance)));
  const wantedIn = ({ row }: SiteRow, instance: InstanceId): number =>
    (design.xDbu(instance) - row.xDbu) / row.pitchDbu;
  const leftOver: InstanceId[] = [];

  for (const instance of instances.toSorted((a, b) => design.xDbu(a) - design.xDbu(b))) {
    const cell = design.cellOf(instance);
    let best: Segment | undefined;
    let leastDbu = Infinity;
    visitRowsOutward(index, design.yDbu(instance), (sites, distanceDbu) => {
      const [wanted, width] = [wantedIn(sites, instance), widthIn(sites, instance)];
      for (const segment of (index.accepts(sites, cell) && segments.get(sites)) || []) {
        if (!segment.hasRoom(width)) continue;
        const { cluster } = segment.settle(wanted, width);
        const movedDbu = Math.hypot(distanceDbu, (cluster.start + cluster.width - width - wanted) * sites.row.pitchDbu);
        if (movedDbu < leastDbu) [best, leastDbu] = [segment, movedDbu];
      }
      return distanceDbu < leastDbu;
    });
    if (best === undefined) leftOver.push(instance);
    else best.add(instance, wantedIn(best.sites, instance), widthIn(best.sites, instance));
  }

  for (const { sites, clusters, instances: members } of [...segments.values()].flat()) {
    let next = 0;
    for (const cluster of clusters) {
      for (let site = cluster.start, count = 0; count < cluster.cellCount; count++) {
        const instance = members[next++];
        const orientation = (sites.row.orientation & MIRROR_Y) | (design.orientationOf(instance) & MIRROR_X);
        design.move(instance, { xDbu: sites.xDbuOf(site), yDbu: sites.row.yDbu, orientation });
        site += widthIn(sites, instance);
      }
    }
  }
  return leftOver;
}
