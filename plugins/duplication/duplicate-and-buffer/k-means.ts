import { distanceUm, type Point } from "tauten/physical";

/** Rounding could make two assignments alternate for ever. */
const MAX_ROUNDS = 100;

/**
 * Lloyd's algorithm, to a fixpoint. Points and centres are (x, y) pairs laid end to end. It moves the centres in place,
 * and returns each point's centre.
 */
export function kMeans(points: readonly number[], centres: number[]): number[] {
  const labels: number[] = new Array(points.length / 2).fill(-1);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    let hasChanged = false;
    for (let point = 0; point < labels.length; point++) {
      const label = nearest(centres, points[2 * point], points[2 * point + 1]);
      hasChanged ||= label !== labels[point];
      labels[point] = label;
    }
    if (!hasChanged) break;
    for (let centre = 0; 2 * centre < centres.length; centre++) recentre(points, labels, centres, centre);
  }
  return labels;
}

/** The index of the pair that lies nearest (x, y). */
export function nearest(pairs: readonly number[], x: number, y: number): number {
  let best = 0;
  let least = Infinity;
  for (let at = 0; at < pairs.length; at += 2) {
    const squared = (pairs[at] - x) * (pairs[at] - x) + (pairs[at + 1] - y) * (pairs[at + 1] - y);
    if (squared >= least) continue;
    least = squared;
    best = at >> 1;
  }
  return best;
}

function recentre(points: readonly number[], labels: readonly number[], centres: number[], centre: number): void {
  let x = 0;
  let y = 0;
  let count = 0;
  for (let point = 0; point < labels.length; point++) {
    if (labels[point] !== centre) continue;
    x += points[2 * point];
    y += points[2 * point + 1];
    count++;
  }
  if (count === 0) return;
  centres[2 * centre] = x / count;
  centres[2 * centre + 1] = y / count;
}

/** Two or more groups of indices, and at most `count`. Points that all coincide are assigned in turn. */
export function cluster(points: readonly Point[], count: number): number[][] {
  const pairsOf = (some: readonly Point[]): number[] => some.flatMap(({ xUm, yUm }) => [xUm, yUm]);
  const groupsBy = (labelOf: (index: number) => number): number[][] =>
    Array.from({ length: count }, (_, label) => [...points.keys()].filter((index) => labelOf(index) === label)).filter(
      (group) => group.length > 0,
    );
  const labels = kMeans(pairsOf(points), pairsOf(spreadSeeds(points, count)));
  const groups = groupsBy((index) => labels[index]);
  return groups.length > 1 ? groups : groupsBy((index) => index % count);
}

/** The farthest pair, which are extremes along a diagonal, and then each time the point farthest from all so far. */
function spreadSeeds(points: readonly Point[], count: number): Point[] {
  const most = (measure: (point: Point) => number): Point => points.reduce((a, b) => (measure(b) > measure(a) ? b : a));
  const [rising, falling] = [1, -1].map((slope) =>
    [1, -1].map((sign) => most(({ xUm, yUm }) => sign * (xUm + slope * yUm))),
  );
  const seeds = distanceUm(rising[0], rising[1]) >= distanceUm(falling[0], falling[1]) ? rising : falling;
  while (seeds.length < count) seeds.push(most((point) => Math.min(...seeds.map((seed) => distanceUm(seed, point)))));
  return seeds;
}
