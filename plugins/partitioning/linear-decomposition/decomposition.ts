/** Section 5: minimum cuts split the order into ever smaller blocks, and the spectral order picks what to absorb. */

import { range, sumOf } from "../../kit/numbers.ts";
import type { Window } from "../common/balance.ts";
import type { Hypergraph } from "../common/hypergraph.ts";
import { FlowNetwork, INNER, SINK, SOURCE } from "./flow-network.ts";
import type { Order } from "./spectral.ts";

/** Consecutive vertices of the final order. All to their left is the network's source, and all to their right its sink. */
export interface Block {
  /** In spectral order. The network numbers them likewise, from 0. */
  readonly vertices: readonly number[];
  network(): FlowNetwork;
}

/** The source, the middle and the sink, with `seedCount` vertices from each end of the order for seeds. */
export function firstBlocks(graph: Hypergraph, order: Order, seedCount: number): Block[] {
  const sinkStart = Math.max(order.length - seedCount, seedCount);
  const lists = [order.slice(0, seedCount), order.slice(seedCount, sinkStart), order.slice(sinkStart)];
  return blocksOf(FlowNetwork.of(graph), lists, range(graph.vertexCount));
}

/** `lists` are of the network's vertices, which `names` turns into the hypergraph's. */
function blocksOf(network: FlowNetwork, lists: readonly (readonly number[])[], names: readonly number[]): Block[] {
  const ranks = new Int32Array(network.vertexCount);
  if (names.length < ranks.length) ranks.set([-1, lists.length], names.length);
  for (const [rank, list] of lists.entries()) for (const vertex of list) ranks[vertex] = rank;
  return lists
    .map((list, rank) => ({
      vertices: list.map((vertex) => names[vertex]),
      network: () =>
        network.condense(list, (vertex) => (ranks[vertex] < rank ? SOURCE : ranks[vertex] > rank ? SINK : INNER)),
    }))
    .filter(({ vertices }) => vertices.length > 0);
}

/** Algorithm 3: splits a block of two or more vertices. All the new cuts of one flow have its value. */
export function split(block: Block): Block[] {
  const network = block.network();
  const { roles } = network;
  const count = block.vertices.length;
  /** The inner vertex next to the source or the sink that the spectral order puts nearest to it. */
  const nearest = (role: number): number => {
    let fallback = -1;
    for (let step = 0; step < count; step++) {
      const vertex = role === SOURCE ? step : count - 1 - step;
      if (roles[vertex] !== INNER) continue;
      if (network.adjoins(vertex, role)) return vertex;
      if (fallback < 0) fallback = vertex;
    }
    return fallback;
  };
  const left: number[][] = [];
  const right: number[][] = [];
  const collapse = (vertices: number[], role: number): void => {
    for (const vertex of vertices) roles[vertex] = role;
    (role === SOURCE ? left : right).push(vertices.sort((a, b) => a - b));
  };
  let reaching: number[] | undefined = network.maximize();
  if (reaching.length === 0 || reaching.length === count) {
    const role = reaching.length === 0 ? SINK : SOURCE;
    collapse([nearest(role)], role);
    reaching = network.maximize();
  }
  while (reaching !== undefined) {
    collapse(reaching, SINK);
    const next = nearest(SINK);
    reaching = next < 0 ? undefined : network.upstreamOf(next);
  }
  const rest = range(count).filter((vertex) => roles[vertex] === INNER);
  return blocksOf(network, [...left, rest, ...right.reverse()], block.vertices);
}

/** Algorithm 4: splits every block, down to single vertices. Once `proceed` says no, blocks keep their spectral order. */
export async function arrange(
  graph: Hypergraph,
  order: Order,
  seedCount: number,
  proceed: () => Promise<boolean>,
): Promise<Order> {
  const pending = firstBlocks(graph, order, seedCount).reverse();
  const arranged: number[] = [];
  for (let block = pending.pop(); block !== undefined; block = pending.pop()) {
    if (block.vertices.length > 1 && (await proceed())) for (const part of split(block).reverse()) pending.push(part);
    else for (const vertex of block.vertices) arranged.push(vertex);
  }
  return arranged;
}

/**
 * Algorithm 5: splits only the block that spans the window. Gives that block and the vertices to its left after each
 * split. The last are those to the left of a cut within the window or, if one vertex spans it, of that vertex.
 */
export function* narrow(
  graph: Hypergraph,
  order: Order,
  seedCount: number,
  { least, most }: Window,
): Generator<{ left: readonly number[]; spanning: Block | undefined }> {
  const left: number[] = [];
  let weight = 0;
  for (let blocks = firstBlocks(graph, order, seedCount); ; ) {
    const spanning = blocks.find(({ vertices }) => {
      const next = weight + sumOf(vertices.map((vertex) => graph.weights[vertex]));
      if (weight >= least || next > most) return true;
      for (const vertex of vertices) left.push(vertex);
      weight = next;
      return false;
    });
    yield { left, spanning };
    if (spanning === undefined || weight >= least || spanning.vertices.length === 1) return;
    blocks = split(spanning);
  }
}
