/**
 * Multilevel bisection, after Karypis, Aggarwal, Kumar and Shekhar, DAC 1997: coarsen, cut the small graph, and refine
 * on the way back. Several results are then recombined, by coarsening again without merging across any of their cuts.
 */
import type { Random } from "tauten/base";
import { type Clustering, cluster, contract } from "./coarsening.ts";
import { type Bisection, byQuality, Fm, type Limits, type Proceed } from "./fm.ts";
import type { Hypergraph } from "./hypergraph.ts";

const COARSEST_VERTICES = 150;
const FIRST_CUTS = 6;
const PATIENCE = 200;
const GENERATIONS = 3;
/** Each parent takes one bit of a vertex's group. */
const MOST_PARENTS = 16;
const CHILDREN_PER_PARENT = 1.5;
const CHILDREN_KEPT = 3;

/** The best bisection that `runs` independent cycles and their offspring find. */
export async function bisect(
  graph: Hypergraph,
  limits: Limits,
  random: Random,
  runs: number,
  proceed: Proceed,
): Promise<Bisection> {
  const pool: Bisection[] = [];
  do pool.push(vCycle(graph, limits, random));
  while (pool.length < runs && (await proceed((0.6 * pool.length) / runs)));
  for (let generation = 0; generation < GENERATIONS && runs > 1; generation++) {
    if (!(await proceed(0.6 + (0.4 * generation) / GENERATIONS))) break;
    pool.push(...recombine(graph, limits, random, pool.sort(byQuality).slice(0, Math.min(runs, MOST_PARENTS))));
  }
  return pool.sort(byQuality)[0];
}

/** One descent and ascent. With `parents`, it is no worse than the first, and can take regions from the others. */
export function vCycle(
  graph: Hypergraph,
  limits: Limits,
  random: Random,
  parents: readonly Uint8Array[] = [],
): Bisection {
  const { levels, coarse, coarseParents } = coarsen(
    graph,
    parents,
    (2 * graph.totalWeight) / COARSEST_VERTICES,
    random,
  );
  const fm = new Fm(coarse, limits, random);
  const starts = parents.length > 0 ? [coarseParents[0]] : Array.from({ length: FIRST_CUTS }, () => fm.randomSides());
  let [best] = starts.map((sides) => fm.refine(sides, PATIENCE)).sort(byQuality);
  for (const level of levels) best = new Fm(level.fine, limits, random).refine(project(best.sides, level), PATIENCE);
  return best;
}

/** For a hypergraph whose net weights have changed: a fresh bisection, recombined with the one that it had. */
export function bisectAgain(graph: Hypergraph, limits: Limits, random: Random, previous: Uint8Array): Bisection {
  const parents = [new Fm(graph, limits, random).refine(previous.slice(), PATIENCE), vCycle(graph, limits, random)];
  return vCycle(
    graph,
    limits,
    random,
    parents.sort(byQuality).map(({ sides }) => sides),
  );
}

/** The overlay of good cuts has a few hundred vertices and holds them all, so that many cycles on it cost little. */
function recombine(graph: Hypergraph, limits: Limits, random: Random, parents: readonly Bisection[]): Bisection[] {
  const sidesOfParents = parents.map(({ sides }) => sides);
  const { levels, coarse, coarseParents } = coarsen(
    graph,
    sidesOfParents,
    graph.totalWeight / (2 * COARSEST_VERTICES),
    random,
  );
  const children = Array.from({ length: CHILDREN_PER_PARENT * parents.length }, (_, index) => {
    const first = index % 2 === 0 ? coarseParents[index >> 2] : vCycle(coarse, limits, random).sides;
    return vCycle(coarse, limits, random, [first, random.pick(coarseParents)]);
  }).sort(byQuality);
  return children
    .filter(({ cut }, index) => cut !== children[index - 1]?.cut)
    .slice(0, CHILDREN_KEPT)
    .map(({ sides }) => vCycle(graph, limits, random, [levels.reduce(project, sides)]));
}

interface Level extends Clustering {
  readonly fine: Hypergraph;
}

/** Gives the levels from the coarsest on. No cluster has vertices that one of `parents` puts on different sides. */
function coarsen(graph: Hypergraph, parents: readonly Uint8Array[], maxWeight: number, random: Random) {
  const levels: Level[] = [];
  let coarse = graph;
  let groups = new Int32Array(graph.vertexCount);
  for (const [bit, sides] of parents.entries())
    for (let vertex = 0; vertex < groups.length; vertex++) groups[vertex] |= sides[vertex] << bit;
  while (coarse.vertexCount > COARSEST_VERTICES) {
    const clustering = cluster(coarse, maxWeight, groups, random);
    if (clustering.clusterCount > 0.9 * coarse.vertexCount) break;
    levels.unshift({ ...clustering, fine: coarse });
    coarse = contract(coarse, clustering);
    const lifted = new Int32Array(coarse.vertexCount);
    for (let vertex = 0; vertex < groups.length; vertex++) lifted[clustering.clusterOf[vertex]] = groups[vertex];
    groups = lifted;
  }
  const coarseParents = parents.map((_, bit): Uint8Array => Uint8Array.from(groups, (group) => (group >> bit) & 1));
  return { levels, coarse, coarseParents };
}

function project(sides: Uint8Array, { clusterOf }: Clustering): Uint8Array {
  const projected = new Uint8Array(clusterOf.length);
  for (let vertex = 0; vertex < projected.length; vertex++) projected[vertex] = sides[clusterOf[vertex]];
  return projected;
}
