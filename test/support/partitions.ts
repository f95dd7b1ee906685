// Small hypergraphs and circuits for the partitioners, and brute force on them.
import { join } from "node:path";
import { openProject } from "tauten";
import { expect } from "vitest";
import { Random } from "../../core/base/random.ts";
import { range } from "../../plugins/kit/numbers.ts";
import { DataFlow } from "../../plugins/partitioning/common/data-flow.ts";
import { Hypergraph, listsOf } from "../../plugins/partitioning/common/hypergraph.ts";
import { areEquivalent } from "./networks.ts";
import { folderWith, readJson, readText } from "./outside.ts";
import { graphOf } from "./retiming.ts";

export const always = async () => true;
export const sum = (values) => [...values].reduce((total, value) => total + value, 0);
export const ones = (count) => new Float64Array(count).fill(1);
export const hypergraphOf = (nets, count) => new Hypergraph(listsOf(nets), ones(nets.length), ones(count));

/** Every way to give each of `count` vertices one of `choices` values. */
export function* assignments(count, choices = 2) {
  for (let code = 0; code < choices ** count; code++)
    yield new Uint8Array(count).map((_, vertex) => Math.floor(code / choices ** vertex) % choices);
}

export function permutations(items) {
  if (items.length < 2) return [items];
  return items.flatMap((item, index) => permutations(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));
}

/** Connected, with nets of two to four vertices. */
export function randomNets(seed, count, netCount = Math.round(1.4 * count)) {
  const random = new Random(seed);
  const pins = (net) => (net + 1 < count ? [net + 1, random.below(net + 1)] : random.shuffle(range(count)).slice(0, 2));
  return range(netCount).map((net) => [
    ...new Set([...pins(net), ...range(random.below(3)).map(() => random.below(count))]),
  ]);
}

export const cutOf = (nets, blocks) => nets.filter((net) => net.some((pin) => blocks[pin] !== blocks[net[0]])).length;

/** The least cut that leaves no more than `most` vertices on a side. */
export function leastCut(nets, count, most, isAllowed = (_) => true) {
  let least = Infinity;
  for (const sides of assignments(count))
    if (Math.max(sum(sides), count - sum(sides)) <= most && cutOf(nets, sides) < least && isAllowed(sides))
      least = cutOf(nets, sides);
  return least;
}

/** From `[from, to, registers]`. Unless delays are given, each vertex takes 1. */
export const graphOfEdges = (edges, delay = ones(1 + Math.max(...edges.flatMap((edge) => edge.slice(0, 2))))) =>
  graphOf(delay, edges);

/** Vertices 0 and 1 are inputs, the last is an output, and every edge that leads back has a register. */
export function randomGraph(seed, count) {
  const random = new Random(seed);
  const gate = () => 2 + random.below(count - 3);
  const spine = range(count - 2).map((index) => [index === 0 ? 0 : index + 1, index + 2]);
  const others = range(count - 3).map(() => [gate(), gate()]);
  return graphOfEdges(
    [...spine, [1, gate()], ...others].map(([from, to]) => [
      from,
      to,
      Number(to <= from) + Number(random.below(4) === 0),
    ]),
    range(count).map((vertex) => (vertex < 2 || vertex === count - 1 ? 0 : 1 + random.below(3))),
  );
}

export function flowOf(graph, count = "connections", isRigid = []) {
  return new DataFlow(graph, { nodeOf: range(graph.vertexCount), sizes: ones(graph.vertexCount), isRigid }, count);
}

/** The simple paths from `start` to `end`, or loops if they are the same, as lists of edges. */
export function pathsOf(graph, start, end, mayEnter = (_) => true) {
  const from = (vertex, seen) =>
    [...graph.fanoutOf(vertex)].flatMap((edge) => {
      const next = graph.to[edge];
      if (next === end) return [[edge]];
      return seen.includes(next) || !mayEnter(next) ? [] : from(next, [...seen, next]).map((rest) => [edge, ...rest]);
    });
  return from(start, [start]);
}

export const loopsOf = (graph) =>
  range(graph.vertexCount).flatMap((vertex) => pathsOf(graph, vertex, vertex, (other) => other > vertex));
export const registersOn = (graph, path) => sum(path.map((edge) => graph.registers[edge]));
export const delayOn = (graph, path) => sum(path.map((edge) => graph.delay[graph.to[edge]]));

/** Runs one transform on these files, of which the first is the design. */
export async function runOn(files, use, options = {}, design = undefined) {
  const folder = folderWith(files);
  const [name] = Object.keys(files);
  const project = await openProject({
    config: { flow: [{ use, with: options }] },
    design: design?.(folder) ?? join(folder, name),
  });
  const report = await project.run();
  expect(report.steps[0].reason).toBeUndefined();
  project.write(join(folder, "out"));
  const blocks = readText(folder, "out/design.part").trim().split("\n").map(Number);
  return { ...report, stats: report.steps[0].stats, blocks, out: join(folder, "out") };
}

export const hgrOf = (nets, count) =>
  [`${nets.length} ${count}`, ...nets.map((net) => net.map((vertex) => vertex + 1).join(" ")), ""].join("\n");

/**
 * Runs one transform on a network. ABC must prove the written netlist equivalent, and the report's cut and period must
 * be those of the written files. Also gives the most crossings on any path in them.
 */
export async function runProved(context, { blif }, use, options = {}) {
  const result = await runOn({ "in.blif": blif }, use, options);
  const written = readText(result.out, "design.blif");
  expect(areEquivalent(context, blif, written, { command: "dsec" })).toBe(true);
  const { instances, ports, crossingDelay } = readJson(result.out, "design.blocks.json");
  const lines = written
    .replaceAll("\\\n", " ")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const wordsOf = (keyword) => lines.filter(([first]) => first === keyword).map((words) => words.slice(1));
  const gates = new Map(wordsOf(".names").map((nets) => [nets.at(-1), nets.slice(0, -1)]));
  const ends = [
    ...wordsOf(".latch").map(([input, output]) => [input, instances[output]]),
    ...wordsOf(".outputs")
      .flat()
      .map((name) => [name, ports[name]]),
  ];
  const blockOf = (net) => instances[net] ?? ports[net];
  // A port may be in no block.
  const crosses = (net, block) => blockOf(net) + block === 1;
  const longest = (gateDelay, wireDelay) => {
    const times = new Map();
    const timeAt = (net, block) => {
      if (gates.has(net) && !times.has(net))
        times.set(net, gateDelay + Math.max(...gates.get(net).map((input) => timeAt(input, instances[net]))));
      return (times.get(net) ?? 0) + (crosses(net, block) ? wireDelay : 0);
    };
    return Math.max(...ends.map(([net, block]) => timeAt(net, block)));
  };
  const reads = [...ends, ...[...gates].flatMap(([output, inputs]) => inputs.map((net) => [net, instances[output]]))];
  expect(result.blocks.toSorted()).toEqual(Object.values(instances).sort());
  const reaches = (block) => (net) => blockOf(net) === block || reads.some((read) => `${read}` === `${net},${block}`);
  expect(result.after.cut).toBe([...new Set(reads.map(([net]) => net))].filter(reaches(0)).filter(reaches(1)).length);
  expect(result.after.periodNs).toBeCloseTo(longest(1, crossingDelay), 3);
  return { ...result, crossings: longest(0, 1) };
}

/** By augmenting paths of one unit, over arcs `[tail, head, capacity]`. */
export function maxFlow(arcs, source, sink) {
  const residual = arcs.flatMap(([tail, head, capacity]) => [
    [tail, head, capacity],
    [head, tail, 0],
  ]);
  const augment = (vertex, seen) =>
    vertex === sink ||
    residual.some((arc, index) => {
      if (arc[0] !== vertex || arc[2] < 1 || seen.has(arc[1]) || !augment(arc[1], seen.add(arc[1]))) return false;
      arc[2]--;
      residual[index ^ 1][2]++;
      return true;
    });
  let flow = 0;
  while (augment(source, new Set([source]))) flow++;
  return flow;
}
