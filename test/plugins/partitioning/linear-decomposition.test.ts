import { fiedlerVector } from "tauten/solvers";
import { randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { range } from "../../../plugins/kit/numbers.ts";
import { listsOf } from "../../../plugins/partitioning/common/hypergraph.ts";
import { firstBlocks, narrow, split } from "../../../plugins/partitioning/linear-decomposition/decomposition.ts";
import { FlowNetwork, SINK, SOURCE } from "../../../plugins/partitioning/linear-decomposition/flow-network.ts";
import {
  epsilonOf,
  linearize,
  spanOf,
  starModel,
} from "../../../plugins/partitioning/linear-decomposition/spectral.ts";
import {
  assignments,
  cutOf,
  hgrOf,
  hypergraphOf,
  maxFlow,
  ones,
  permutations,
  randomNets,
  runOn,
  runProved,
  sum,
} from "../../support/partitions.ts";

const sidesOf = (left, count) => range(count).map((vertex) => Number(!left.includes(vertex)));

/** The minimum cuts between the first vertex and the last. */
function minimumCuts(nets, count) {
  const all = [...assignments(count - 2)].map((inner) => [0, ...inner, 1]);
  const value = Math.min(...all.map((sides) => cutOf(nets, sides)));
  return { value, cuts: all.filter((sides) => cutOf(nets, sides) === value) };
}

/** The orders of seven vertices that keep the first and the last in place. */
const ORDERS = permutations([1, 2, 3, 4, 5]).map((inner) => [0, ...inner, 6]);
const shortest = (graph, prefix) =>
  Math.min(
    ...ORDERS.filter((order) =>
      prefix.every((part) => part.every((vertex) => order.indexOf(vertex) < part.length)),
    ).map((order) => spanOf(graph, order)),
  );

test("figure 1: a saturated net still lets flow change direction", () => {
  const network = new FlowNetwork(listsOf([[0, 1, 2]]), ones(1), 3, Float64Array.of(1, -1, 0));
  expect([network.residual(1, 2), network.residual(2, 0), network.residual(0, 2), network.residual(2, 1)]).toEqual([
    1, 1, 0, 0,
  ]);
});

test("the flow equals the least cut and the flow through split nets, and its sink side is the smallest", () => {
  for (const seed of range(100)) {
    const nets = randomNets(seed, 9);
    const network = FlowNetwork.of(hypergraphOf(nets, 9));
    network.roles[0] = SOURCE;
    network.roles[8] = SINK;
    const reaching = network.maximize();
    const { value, cuts } = minimumCuts(nets, 9);
    const arcs = nets.flatMap((net, index) => [
      [`in${index}`, `out${index}`, 1],
      ...net.flatMap((pin) => [
        [pin, `in${index}`, Infinity],
        [`out${index}`, pin, Infinity],
      ]),
    ]);
    expect([network.value, maxFlow(arcs, 0, 8)]).toEqual([value, value]);
    expect(reaching.sort()).toEqual(range(8).filter((vertex) => cuts.every((sides) => sides[vertex] === 1)));
  }
});

test("lemma 3: the cuts that one flow gives are equal", () => {
  let further = 0;
  for (const seed of range(100)) {
    const nets = randomNets(seed, 12, 11);
    const blocks = split(firstBlocks(hypergraphOf(nets, 12), range(12), 1)[1]).map(({ vertices }) => vertices);
    const values = range(blocks.length - 1).map((index) =>
      cutOf(nets, sidesOf([0, ...blocks.slice(0, index + 1).flat()], 12)),
    );
    // An absorbed vertex is a block of its own at one end, and its cut is not of the flow.
    const inner = values.slice(Number(blocks[0].length === 1), blocks.at(-1).length === 1 ? -1 : undefined);
    expect(blocks.flat().sort((a, b) => a - b)).toEqual(range(11).slice(1));
    expect(new Set(inner).size).toBeLessThanOrEqual(1);
    further += Math.max(inner.length - 1, 0);
  }
  expect(further).toBeGreaterThan(10);
});

test("theorems 2 and 3: a minimum cut starts a best order, and absorbing a vertex costs no more than the bound", () => {
  for (const seed of range(60)) {
    const nets = randomNets(seed, 7);
    const graph = hypergraphOf(nets, 7);
    const best = shortest(graph, []);
    for (const sides of minimumCuts(nets, 7).cuts) {
      const left = range(7).filter((vertex) => sides[vertex] === 0);
      const middle = range(6).filter((vertex) => sides[vertex] === 1);
      expect(shortest(graph, [left])).toBe(best);
      for (const vertex of middle) {
        const tie = (others) =>
          nets.filter((net) => net.includes(vertex) && net.some((pin) => pin !== vertex && others.includes(pin)))
            .length;
        const bound = (middle.length - 1) * Math.max(tie([6]) + tie(middle) - tie(left), 0);
        expect(shortest(graph, [left, [...left, vertex]]) - best).toBeLessThanOrEqual(bound);
      }
    }
  }
});

test("lemma 4 and theorem 4: the flows of algorithm 5 never fall, and are no more than the nets of its cut", () => {
  for (const seed of range(30)) {
    const nets = randomNets(seed, 60, 70);
    const flows = [];
    let sides = [];
    for (const { left, spanning } of narrow(hypergraphOf(nets, 60), range(60), 3, { least: 27, most: 33 })) {
      sides = sidesOf(left, 60);
      if (left.length >= 27) break;
      const network = spanning.network();
      const passing = nets.filter((net) => !net.some((pin) => spanning.vertices.includes(pin)));
      network.maximize();
      flows.push(network.value + cutOf(passing, sides));
    }
    expect([...flows, cutOf(nets, sides)]).toEqual([...flows, cutOf(nets, sides)].sort((a, b) => a - b));
    expect(flows.length).toBeLessThanOrEqual(cutOf(nets, sides));
    expect(Math.abs(sum(sides) - 30)).toBeLessThanOrEqual(3);
  }
});

test("the span is the sum of the cuts of all prefixes", () => {
  const nets = randomNets(1, 30);
  const order = new Random(1).shuffle(range(30));
  expect(spanOf(hypergraphOf(nets, 30), order)).toBe(
    sum(range(30).map((length) => cutOf(nets, sidesOf(order.slice(0, length), 30)))),
  );
});

test("theorem 1: linearisation never lengthens the smoothed star model", () => {
  for (const seed of range(5)) {
    const stars = starModel(hypergraphOf(randomNets(seed, 40), 40));
    const first = fiedlerVector(stars);
    const epsilon = epsilonOf(first);
    const smoothed = (distance) => (distance < epsilon ? distance ** 2 / (2 * epsilon) + epsilon / 2 : distance);
    const lengths = [first, ...linearize(stars, first, "length", 20)].map((x) =>
      sum(stars.weights.map((weight, edge) => weight * smoothed(Math.abs(x[stars.from[edge]] - x[stars.to[edge]])))),
    );
    for (const [round, length] of lengths.slice(1).entries()) expect(length).toBeLessThanOrEqual(lengths[round] + 1e-9);
    expect(lengths.at(-1)).toBeLessThan(0.95 * lengths[0]);
  }
});

test("shuffled chains are laid out straight, each by itself, and cut once", async () => {
  const names = new Random(1).shuffle(range(50));
  const nets = range(48).flatMap((index) => (index === 39 ? [] : [[names[index], names[index + 1]]]));
  const files = { "a.hgr": hgrOf(nets, 50) };
  const { blocks, stats } = await runOn(files, "linear-decomposition", { goal: "span" });
  expect(blocks.toSorted((a, b) => a - b)).toEqual(range(50));
  expect([stats.span, sum(nets.map(([a, b]) => Math.abs(blocks[a] - blocks[b])))]).toEqual([47, 47]);
  expect((await runOn(files, "linear-decomposition")).after.cut).toBe(1);
});

test("a network is bisected in balance, and its order beats the spectral ones", async (context) => {
  const network = randomNetwork({ gateCount: 196 });
  const { blocks } = await runProved(context, network, "linear-decomposition");
  const { stats } = await runOn({ "in.blif": network.blif }, "linear-decomposition", { goal: "span" });
  expect(Math.abs(sum(blocks) - 100)).toBeLessThanOrEqual(10);
  expect(stats.span).toBeLessThan(Math.min(stats.linearizedSpan, stats.spectralSpan));
});
