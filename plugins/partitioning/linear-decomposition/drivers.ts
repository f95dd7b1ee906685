/** The paper's two uses of the decomposition, for any hypergraph. Each tries every spectral order as its guide. */

import { sumOf } from "../../kit/numbers.ts";
import type { Window } from "../common/balance.ts";
import { type Bisection, byQuality, type Proceed } from "../common/fm.ts";
import type { Hypergraph } from "../common/hypergraph.ts";
import { componentsOf } from "./components.ts";
import { arrange, narrow } from "./decomposition.ts";
import { type Order, type SpectralSettings, spanOf, spectralOrders } from "./spectral.ts";

export interface Settings extends SpectralSettings {
  /** The share of the vertices at each end that starts as the source or the sink. */
  readonly seeds: number;
}

const seedCountOf = (graph: Hypergraph, { seeds }: Settings): number =>
  Math.max(Math.floor(seeds * graph.vertexCount), 1);

/** Orders each component by itself, and sets them side by side. Also gives the spectral orders, for comparison. */
export async function linearPlacement(graph: Hypergraph, settings: Settings, proceed: Proceed) {
  const [spectral, linearized, decomposed]: number[][] = [[], [], []];
  for (const vertices of componentsOf(graph)) {
    const append = (whole: number[], order: Order): void => {
      for (const vertex of order) whole.push(vertices[vertex]);
    };
    if (vertices.length <= 2) {
      for (const whole of [spectral, linearized, decomposed]) whole.push(...vertices);
      continue;
    }
    const part = graph.subgraph(vertices);
    const shortest = (orders: Order[]): Order => orders.toSorted((a, b) => spanOf(part, a) - spanOf(part, b))[0];
    const onward = (stage: number) => () =>
      proceed((decomposed.length + (stage / (1 + 3 * settings.eigenvectors)) * vertices.length) / graph.vertexCount);
    const guides = await spectralOrders(part, settings, onward(0));
    const arranged: Order[] = [];
    for (const guide of guides)
      arranged.push(await arrange(part, guide, seedCountOf(part, settings), onward(1 + arranged.length)));
    append(spectral, guides[0]);
    append(linearized, shortest(guides.slice(1, 3)));
    append(decomposed, shortest([...arranged, ...guides]));
  }
  return { spectral, linearized, decomposed };
}

/** Cuts the heaviest component, after assigning the others whole: evenly, or all to one side, or all to the other. */
export async function balancedCut(
  graph: Hypergraph,
  window: Window,
  settings: Settings,
  proceed: Proceed,
): Promise<Bisection> {
  const [main, ...others] = componentsOf(graph)
    .map((vertices) => ({ vertices, weight: sumOf(vertices.map((vertex) => graph.weights[vertex])) }))
    .sort((a, b) => b.weight - a.weight);
  const part = graph.subgraph(main.vertices);
  const guides = await spectralOrders(part, settings, () => proceed(0));
  const results: Bisection[] = [];
  const biases = others.length === 0 ? [0] : [0, -main.weight, main.weight];
  for (const bias of biases) {
    const assigned = new Uint8Array(graph.vertexCount).fill(1);
    const loads = [0, 0];
    for (const { vertices, weight } of others) {
      const side = Number(loads[0] + bias > loads[1]);
      loads[side] += weight;
      for (const vertex of vertices) assigned[vertex] = side;
    }
    const room = { least: window.least - loads[0], most: window.most - loads[0] };
    for (const guide of guides) {
      let left: readonly number[] = [];
      for ({ left } of narrow(part, guide, seedCountOf(part, settings), room))
        if (!(await proceed((results.length + 1) / (guides.length * biases.length + 1))) && results.length > 0) break;
      const sides = assigned.slice();
      for (const vertex of left) sides[main.vertices[vertex]] = 0;
      const excess = Math.max(Math.max(...graph.blockWeights(sides, 2)) - window.most, 0);
      results.push({ sides, cut: graph.cutOf(sides), excess });
    }
  }
  return results.sort(byQuality)[0];
}
