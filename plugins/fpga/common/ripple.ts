/**
 * Ripple legalisation, on Chen and Cong's constrained gain graph. An element leaves the crowded cluster for a
 * neighbour, one of that cluster's leaves for the next, and so on along a monotone path, until a cluster has room.
 */
import { NONE } from "tauten";
import type { Layout } from "./layout.ts";

export interface RippleRules {
  /** What it gains to move a node to a tile, while all else stays. */
  gainOf(node: number, tile: number): number;
  /** Whether a node that lands beside a copy of itself merges with it, which ends the ripple. */
  readonly merges: boolean;
  /** How many steps to look beyond the nearest cluster with room, in each quadrant. */
  readonly lookahead: number;
}

/** A vertex of the gain graph: a node that leaves its cluster, with the best sequence of moves that lets it. */
interface Departure {
  readonly node: number;
  readonly gain: number;
  /** The one whose node takes its place. */
  readonly before: Departure | undefined;
}

/** The last move, which leads back to all of the others. */
export interface Ripple extends Departure {
  readonly tile: number;
}

const QUADRANTS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];

/** Ripples until every cluster is legal. False if one cannot be made so, and the caller must undo its edit. */
export function legalize(layout: Layout, rules: RippleRules): boolean {
  return layout.crowdedTiles().every((tile) => relieve(layout, tile, rules));
}

function relieve(layout: Layout, tile: number, rules: RippleRules): boolean {
  while (layout.excessOf(tile) > 0) {
    const ripple = bestRipple(layout, tile, rules);
    if (ripple === undefined) return false;
    const twin = rules.merges ? twinOn(layout, ripple.node, ripple.tile) : undefined;
    let to = ripple.tile;
    for (let move: Departure | undefined = ripple; move !== undefined; move = move.before) {
      const from = layout.tileOf(move.node);
      layout.move(move.node, to);
      to = from;
    }
    if (twin !== undefined) layout.merge(ripple.node, twin);
  }
  return true;
}

/** The ripple of most gain among those that lessen the tile's excess, and add to no other's. */
export function bestRipple(layout: Layout, crowded: number, rules: RippleRules): Ripple | undefined {
  const movableOn = (tile: number): number[] => layout.nodesOn(tile).filter((node) => !layout.traitsOf(node).isFixed);
  const first = movableOn(crowded)
    .filter((node) => layout.excessOf(crowded, NONE, node) < layout.excessOf(crowded))
    .map((node): Departure => ({ node, gain: 0, before: undefined }));
  let best: Ripple | undefined;
  for (const [stepX, stepY] of QUADRANTS) {
    let lastStep = Infinity;
    for (let step = 0, wave = first; step <= lastStep && wave.length > 0; step++) {
      const next = new Map<number, Departure>();
      for (const departure of wave) {
        const { node, before } = departure;
        for (const tile of [neighbourOf(layout, node, stepX, 0), neighbourOf(layout, node, 0, stepY)]) {
          if (tile === NONE) continue;
          const gain = departure.gain + rules.gainOf(node, tile);
          const excess = layout.excessOf(tile);
          const merges = rules.merges && twinOn(layout, node, tile) !== undefined;
          if (merges || layout.excessOf(tile, node) <= excess) {
            lastStep = Math.min(lastStep, step + rules.lookahead);
            if (best === undefined || gain > best.gain) best = { node, gain, before, tile };
          }
          if (merges) continue;
          for (const evicted of movableOn(tile)) {
            const isBetter = gain > (next.get(evicted)?.gain ?? -Infinity);
            if (isBetter && layout.excessOf(tile, node, evicted) <= excess)
              next.set(evicted, { node: evicted, gain, before: departure });
          }
        }
      }
      wave = [...next.values()];
    }
  }
  return best;
}

/** The next tile for clusters in one direction, past any columns of hard blocks, or `NONE`. */
function neighbourOf(layout: Layout, node: number, stepX: number, stepY: number): number {
  let [x, y] = [layout.x[node] + stepX, layout.y[node] + stepY];
  for (; x >= 0 && y >= 0 && x < layout.width && y < layout.height; x += stepX, y += stepY)
    if (layout.elementRoom[y * layout.width + x] > 0) return y * layout.width + x;
  return NONE;
}

/** Another copy of the node that stands on the tile. */
export function twinOn(layout: Layout, node: number, tile: number): number | undefined {
  for (let other = layout.firstOnTile[tile]; other !== NONE; other = layout.nextOnTile[other])
    if (other !== node && layout.classOf[other] === layout.classOf[node]) return other;
  return undefined;
}
