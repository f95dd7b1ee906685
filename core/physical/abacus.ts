/** Abacus (Spindler, Schlichtmann and Johannes, ISPD 2008): legalisation with least squared movement within each row. */
import { clamp } from "../base/arrays.ts";
import type { InstanceId } from "../design/ids.ts";
import { MIRROR_X, MIRROR_Y } from "../design/layout/floorplan.ts";
import { type SiteIndex, type SiteRow, visitRowsOutward } from "./site-index.ts";

/** An instance in a row, with its target start site. Positions and widths are in sites. */
interface Member {
  readonly instance: InstanceId;
  readonly wanted: number;
  readonly width: number;
}

/** Cells that abut and move as one. */
interface Cluster {
  readonly cellCount: number;
  readonly width: number;
  /** The sum, over its cells, of the cluster start that would put each at its target. */
  readonly pull: number;
  readonly start: number;
}

/** A run of free sites, filled from left to right. */
class Segment {
  members: Member[] = [];
  clusters: Cluster[] = [];
  room: number;

  constructor(
    readonly sites: SiteRow,
    readonly start: number,
    readonly end: number,
  ) {
    this.room = end - start;
  }

  /** The last cluster as it would be with one more cell, and how many clusters would stay before it. */
  settle({ wanted, width }: Member): { cluster: Cluster; kept: number } {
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

  add(member: Member): void {
    const { cluster, kept } = this.settle(member);
    this.clusters.length = kept;
    this.clusters.push(cluster);
    this.members.push(member);
    this.room -= member.width;
  }

  /** The narrower members, narrowest first, that must leave for a cell to fit. Undefined if they are not enough. */
  evictionsFor(width: number): Member[] | undefined {
    const evicted: Member[] = [];
    const narrower = this.members.filter((member) => member.width < width).sort((a, b) => b.width - a.width);
    for (let room = this.room; room < width; ) {
      const member = narrower.pop();
      if (member === undefined) return undefined;
      evicted.push(member);
      room += member.width;
    }
    return evicted;
  }

  /** Fills the segment afresh, with one more member and without some others. */
  exchange(added: Member, evicted: readonly Member[]): void {
    const members = [added, ...this.members.filter((member) => !evicted.includes(member))];
    [this.members, this.clusters, this.room] = [[], [], this.end - this.start];
    for (const member of members.sort((a, b) => a.wanted - b.wanted)) this.add(member);
  }
}

/**
 * Places `instances` on the free sites. They are one row high and unplaced, but still hold their target locations.
 * Returns those for which no segment had room.
 */
export function legalizeByAbacus(index: SiteIndex, instances: readonly InstanceId[]): InstanceId[] {
  if (instances.length === 0) return [];
  const { design } = index;
  index.sync();
  const segments = new Map(
    index.rows.map((sites) => [sites, sites.freeRuns().map(([start, end]) => new Segment(sites, start, end))]),
  );
  const memberIn = (sites: SiteRow, instance: InstanceId): Member => ({
    instance,
    wanted: (design.xDbu(instance) - sites.row.xDbu) / sites.row.pitchDbu,
    width: sites.sitesFor(design.widthDbu(design.cellOf(instance))),
  });

  /** The segment that moves the instance least. `startIn` says where it would start in one, if it can go there. */
  function nearest(
    instance: InstanceId,
    startIn: (segment: Segment, member: Member) => number | undefined,
  ): Segment | undefined {
    let best: Segment | undefined;
    let leastDbu = Infinity;
    visitRowsOutward(index, design.yDbu(instance), (sites, distanceDbu) => {
      const member = memberIn(sites, instance);
      for (const segment of (index.accepts(sites, design.cellOf(instance)) && segments.get(sites)) || []) {
        const start = startIn(segment, member) ?? Infinity;
        const movedDbu = Math.hypot(distanceDbu, (start - member.wanted) * sites.row.pitchDbu);
        if (movedDbu < leastDbu) [best, leastDbu] = [segment, movedDbu];
      }
      return distanceDbu < leastDbu;
    });
    return best;
  }

  const waiting: InstanceId[] = [];
  for (const instance of instances.toSorted((a, b) => design.xDbu(a) - design.xDbu(b))) {
    const best = nearest(instance, startAtEnd);
    if (best === undefined) waiting.push(instance);
    else best.add(memberIn(best.sites, instance));
  }

  // In nearly full rows, the free sites are too scattered for a wide cell, so it evicts narrower ones.
  const leftOver: InstanceId[] = [];
  for (const instance of waiting) {
    const best = nearest(instance, startInRoom) ?? nearest(instance, startByEvicting);
    if (best === undefined) leftOver.push(instance);
    else {
      const member = memberIn(best.sites, instance);
      const evicted = best.evictionsFor(member.width) ?? [];
      best.exchange(member, evicted);
      waiting.push(...evicted.map((other) => other.instance));
    }
  }

  for (const { sites, clusters, members } of [...segments.values()].flat()) {
    let next = 0;
    for (const cluster of clusters) {
      for (let site = cluster.start, count = 0; count < cluster.cellCount; count++) {
        const { instance, width } = members[next++];
        const orientation = (sites.row.orientation & MIRROR_Y) | (design.orientationOf(instance) & MIRROR_X);
        design.move(instance, { xDbu: sites.xDbuOf(site), yDbu: sites.row.yDbu, orientation });
        site += width;
      }
    }
  }
  return leftOver;
}

function startAtEnd(segment: Segment, member: Member): number | undefined {
  if (segment.room < member.width) return undefined;
  const { cluster } = segment.settle(member);
  return cluster.start + cluster.width - member.width;
}

function startInRoom({ room, start, end }: Segment, { wanted, width }: Member): number | undefined {
  return room < width ? undefined : clamp(wanted, start, end - width);
}

function startByEvicting(segment: Segment, { wanted, width }: Member): number | undefined {
  return segment.evictionsFor(width) && clamp(wanted, segment.start, segment.end - width);
}
