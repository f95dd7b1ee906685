/** Topology correction (§4.3): branches that moves have laid side by side are merged at a new Steiner point. */
import { clamp } from "tauten/base";
import { childrenOf, FIXED_POINT, steinerNode, type TreeNode, xUmOf, yUmOf } from "./movable-tree.ts";

/** Hangs the branch to `node` on the segment above `onto`, at the nearest point of that segment's box. */
export interface Merge {
  readonly node: number;
  readonly onto: number;
  readonly xUm: number;
  readonly yUm: number;
  readonly savedUm: number;
}

/** The merge that saves the most wire, if one with a movable end saves more than `leastUm`. */
export function findMerge(
  tree: readonly TreeNode[],
  positionsUm: ArrayLike<number>,
  leastUm: number,
): Merge | undefined {
  const xs = tree.map((node) => xUmOf(node, positionsUm));
  const ys = tree.map((node) => yUmOf(node, positionsUm));
  const moves = tree.map(
    ({ parent, point }) => parent >= 0 && (point !== FIXED_POINT || tree[parent].point !== FIXED_POINT),
  );
  let best: Merge | undefined;
  for (let node = 1; node < tree.length; node++) {
    const { parent } = tree[node];
    const lengthUm = Math.abs(xs[node] - xs[parent]) + Math.abs(ys[node] - ys[parent]);
    if (!(lengthUm > leastUm)) continue;
    // Among the segments at a movable Steiner point, a merge would only move that point, which the solver does.
    const joint = tree[parent].isPin || tree[parent].point === FIXED_POINT ? -1 : parent;
    for (let onto = 1; onto < tree.length; onto++) {
      const above = tree[onto].parent;
      if (above < 0 || !(moves[node] || moves[onto]) || onto === joint || above === joint) continue;
      const xUm = clamp(xs[node], Math.min(xs[onto], xs[above]), Math.max(xs[onto], xs[above]));
      const yUm = clamp(ys[node], Math.min(ys[onto], ys[above]), Math.max(ys[onto], ys[above]));
      const savedUm = lengthUm - Math.abs(xs[node] - xUm) - Math.abs(ys[node] - yUm);
      if (savedUm > (best?.savedUm ?? leastUm) && !isBelow(tree, onto, node)) best = { node, onto, xUm, yUm, savedUm };
    }
  }
  return best;
}

/** The tree after a merge whose new Steiner point is `point`. Its nodes keep their numbers. */
export function merged(tree: readonly TreeNode[], { node, onto }: Merge, point: number): TreeNode[] {
  const result = [...tree.map((other) => ({ ...other })), steinerNode(tree[onto].parent, point)];
  result[node].parent = result[onto].parent = tree.length;
  // The Steiner point that the branch left may no longer join anything.
  const left = tree[node].parent;
  const children = childrenOf(result)[left];
  if (!tree[left].isPin && children.length === 1) {
    result[children[0]].parent = result[left].parent;
    result[left].parent = -1;
  }
  return result;
}

function isBelow(tree: readonly TreeNode[], node: number, ancestor: number): boolean {
  for (let at = node; at >= 0; at = tree[at].parent) if (at === ancestor) return true;
  return false;
}
