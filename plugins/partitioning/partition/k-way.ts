/** Any number of blocks, by recursive bisection and then FM between each two blocks that share a net. */
import type { Random } from "tauten/base";
import { range } from "../../kit/numbers.ts";
import type { Window } from "../common/balance.ts";
import { type Bisection, Fm, type Limits, type Proceed } from "../common/fm.ts";
import { FREE, type Hypergraph, listAt } from "../common/hypergraph.ts";

const PATIENCE = 200;
const MOST_ROUNDS = 4;

export type Bisector = (graph: Hypergraph, limits: Limits, proceed: Proceed) => Promise<Bisection>;

/** Each vertex's block. A net that has been cut costs nothing more, and so is left out of later bisections. */
export async function splitRecursively(
  graph: Hypergraph,
  blockCount: number,
  window: Window,
  bisector: Bisector,
  proceed: Proceed,
): Promise<Int32Array> {
  const blocks = new Int32Array(graph.vertexCount);
  const parts = [{ vertices: range(graph.vertexCount), first: 0, count: blockCount }];
  const work = graph.vertexCount * Math.ceil(Math.log2(blockCount));
  let done = 0;
  for (const { vertices, first, count } of parts) {
    for (const vertex of vertices) blocks[vertex] = first;
    if (count === 1 || vertices.length === 0) continue;
    const counts = [count >> 1, count - (count >> 1)];
    const part = graph.subgraph(vertices, (block) => Number(block >= first + counts[0]));
    const { sides } = await bisector(part, limitsOf(part, counts, window), (fraction) =>
      proceed((done + fraction * vertices.length) / work),
    );
    done += vertices.length;
    for (const side of [0, 1])
      parts.push({
        vertices: vertices.filter((_, index) => sides[index] === side),
        first: first + side * counts[0],
        count: counts[side],
      });
  }
  return blocks;
}

/** What each side may hold if it is to make `counts` blocks. It takes only its share of the slack, and leaves the rest. */
function limitsOf({ totalWeight, weights }: Hypergraph, counts: readonly number[], { least, most }: Window): Limits {
  const count = counts[0] + counts[1];
  const [first, second] = [0, 1].map((side) => {
    const even = (totalWeight * counts[side]) / count;
    const ceiling = Math.min(counts[side] * most, totalWeight - counts[1 - side] * least);
    const limit = even + Math.max(ceiling - even, 0) / Math.ceil(Math.log2(count));
    return weights.every(Number.isInteger) ? Math.max(limit, Math.ceil(even)) : limit;
  });
  return [first, second];
}

/** Improves `blocks` in place, with all the slack that the window has left. */
export function refinePairs(
  graph: Hypergraph,
  blocks: Int32Array,
  blockCount: number,
  window: Window,
  random: Random,
): void {
  const members = Array.from({ length: blockCount }, (): number[] => []);
  for (const [vertex, block] of blocks.entries()) members[block].push(vertex);
  for (let round = 0, cut = Infinity; round < MOST_ROUNDS && graph.cutOf(blocks) < cut; round++) {
    cut = graph.cutOf(blocks);
    for (const pair of random.shuffle(pairsToRefine(graph, blocks, blockCount, window))) {
      const vertices = pair.flatMap((block) => members[block]);
      const part = graph.subgraph(vertices, (block) => (pair.includes(block) ? pair.indexOf(block) : FREE));
      const limit = Math.max(Math.min(window.most, part.totalWeight - window.least), part.totalWeight / 2);
      const sides = Uint8Array.from(vertices, (vertex) => pair.indexOf(blocks[vertex]));
      new Fm(part, [limit, limit], random).refine(sides, PATIENCE);
      for (const block of pair) members[block] = vertices.filter((_, index) => pair[sides[index]] === block);
      for (const [index, vertex] of vertices.entries()) blocks[vertex] = pair[sides[index]];
    }
  }
}

/** Blocks that have a net to themselves, and each block outside the window with one that can make up for it. */
function pairsToRefine(graph: Hypergraph, blocks: Int32Array, blockCount: number, { least, most }: Window): number[][] {
  const keys = new Set<number>();
  const add = (a: number, b: number) => a !== b && keys.add(Math.min(a, b) * blockCount + Math.max(a, b));
  for (let net = 0; net < graph.netCount; net++) {
    const [a, b, third] = new Set(listAt(graph.pins, net).map((vertex) => blocks[vertex]));
    if (b !== undefined && third === undefined) add(a, b);
  }
  const weights = graph.blockWeights(blocks, blockCount);
  const byWeight = range(blockCount).sort((a, b) => weights[a] - weights[b]);
  for (const [rank, block] of byWeight.entries())
    if (weights[block] < least || weights[block] > most) add(block, byWeight[blockCount - 1 - rank]);
  return [...keys].map((key) => [Math.floor(key / blockCount), key % blockCount]);
}
