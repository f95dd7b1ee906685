/** Not in the papers: shifts gates between neighbouring clusters, which frees copies that the reduction cannot drop. */
import { NONE } from "tauten";
import type { Random } from "tauten/base";
import { Clustering } from "./clustering.ts";
import { CopyTimes } from "./copy-times.ts";
import type { Labelling, Proceed } from "./labels.ts";

/** Costs are in copies of an average gate. A price on crossings keeps the shifts from wasting slack. */
const CROSSING_COST = 0.15;
const FIRST_TEMPERATURE = 0.25;
const LAST_TEMPERATURE = 0.08;
/** One move in this many is to any cluster, such as the empty ones that are added for it. */
const FAR_MOVE_ODDS = 16;

/** The clustering of least area that it meets in `sweeps` sweeps over the connections. */
export async function anneal(
  start: Clustering,
  labelling: Labelling,
  sweeps: number,
  random: Random,
  proceed: Proceed,
): Promise<Clustering> {
  if (sweeps === 0) return start;
  const { problem } = start;
  const { graph, area, maxArea } = problem;
  const clustering = new Clustering(problem, [...start.clusters.map((cluster) => start.members[cluster]), [], []]);
  const { homes, members } = clustering;
  const edges = Array.from(graph.from.keys()).filter((edge) => labelling.timing.mayCross(edge));
  const leastArea = homes.reduce((sum, _, vertex) => sum + area[vertex], 0);
  const gateArea = leastArea / homes.filter(([home]) => home !== NONE).length;
  let best = start;

  /** What a copy of `vertex` costs in a cluster: its area, and the crossings that it makes less those that it saves. */
  const costIn = (vertex: number, cluster: number): number => {
    if (cluster === NONE) return 0;
    let crossings = 0;
    for (const edge of graph.faninOf(vertex))
      if (labelling.timing.mayCross(edge) && !members[cluster].has(graph.from[edge])) crossings++;
    for (const edge of graph.fanoutOf(vertex)) if (members[cluster].has(graph.to[edge])) crossings--;
    return area[vertex] / gateArea + CROSSING_COST * crossings;
  };

  const times = new CopyTimes(clustering, labelling);
  for (let sweep = 0; sweep < sweeps && best.totalArea > leastArea && (await proceed()); sweep++) {
    const temperature = FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (sweep / sweeps);
    const attempt = (vertex: number, from: number, to: number): boolean =>
      random.fraction() < Math.exp((costIn(vertex, from) - costIn(vertex, to)) / temperature) &&
      times.tryToMove(vertex, from, to);
    for (const edge of random.shuffle(edges)) {
      const isForward = random.below(2) === 0;
      const vertex = isForward ? graph.from[edge] : graph.to[edge];
      const from = random.pick(homes[vertex]);
      const to =
        random.below(FAR_MOVE_ODDS) === 0
          ? random.below(members.length)
          : random.pick(homes[isForward ? graph.to[edge] : graph.from[edge]]);
      if (homes[vertex].length > 1 && attempt(vertex, from, NONE)) continue;
      if (members[to].has(vertex) || clustering.area[to] + area[vertex] > maxArea) continue;
      if (!attempt(vertex, from, to) && isForward) attempt(vertex, NONE, to);
    }
    if (clustering.totalArea < best.totalArea) best = new Clustering(problem, members);
  }
  return best;
}
