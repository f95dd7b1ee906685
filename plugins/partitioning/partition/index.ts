import { definePlugin, defineTransform, InputError, Type } from "tauten";
import { maxOf } from "../../kit/numbers.ts";
import { imbalanceOption, requireBalance, windowOf } from "../common/balance.ts";
import { plainFm } from "../common/fm.ts";
import { FREE } from "../common/hypergraph.ts";
import { bisect } from "../common/multilevel.ts";
import { NetlistGraph, portAreaOption } from "../common/netlist-graph.ts";
import { type Bisector, refinePairs, splitRecursively } from "./k-way.ts";

function fixVertices(netlist: NetlistGraph, byName: Readonly<Record<string, number>>, blockCount: number): void {
  const { fixed } = netlist.graph;
  for (const [name, block] of Object.entries(byName)) {
    const vertex = netlist.findVertex(name);
    if (vertex === undefined) throw new InputError(`The option fixed names "${name}", which is no instance or port.`);
    if (fixed[vertex] !== FREE && fixed[vertex] !== block)
      throw new InputError(`The option fixed puts "${name}" in block ${block}, and the fix file in ${fixed[vertex]}.`);
    fixed[vertex] = block;
  }
  const highest = maxOf(fixed);
  if (highest >= blockCount)
    throw new InputError(
      `A vertex is fixed in block ${highest}, but the blocks are 0 to ${blockCount - 1}. Raise blocks.`,
    );
}

const partition = defineTransform({
  name: "partition",
  summary: "Splits the design into blocks of equal weight, cutting as few nets as it can.",
  provides: ["partition"],
  accept: "always",
  options: Type.Object({
    blocks: Type.Integer({ minimum: 2, default: 2, description: "How many blocks to make." }),
    imbalance: imbalanceOption(0.02),
    method: Type.Enum(["multilevel", "fm"], {
      default: "multilevel",
      description: "fm is plain Fiduccia–Mattheyses from random starts.",
    }),
    runs: Type.Integer({ minimum: 1, default: 20, description: "How many independent starts each bisection gets." }),
    fixed: Type.Optional(
      Type.Record(Type.String(), Type.Integer({ minimum: 0, maximum: 2 ** 24 }), {
        description: "The blocks in which instances or ports must be, by name.",
      }),
    ),
    portArea: portAreaOption(0),
    crossingDelay: Type.Number({
      minimum: 0,
      default: 0,
      description: "What the timer then adds to each connection between blocks. It does not steer the cut.",
    }),
  }),
  async run(
    { design, random, proceed },
    { blocks: blockCount, imbalance, method, runs, fixed = {}, portArea, crossingDelay },
  ) {
    const netlist = new NetlistGraph(design, portArea);
    const { graph } = netlist;
    if (blockCount > graph.vertexCount)
      throw new InputError(`${graph.vertexCount} vertices cannot fill ${blockCount} blocks. Lower blocks.`);
    fixVertices(netlist, fixed, blockCount);
    const window = windowOf(graph, blockCount, imbalance);
    const bisector: Bisector = (part, limits, onward) =>
      (method === "fm" ? plainFm : bisect)(part, limits, random, runs, onward);
    const blocks = await splitRecursively(graph, blockCount, window, bisector, proceed);
    if (blockCount > 2) refinePairs(graph, blocks, blockCount, window, random);
    requireBalance(graph, blocks, blockCount, window);
    netlist.assign(blocks, crossingDelay);
    const largestShare = maxOf(graph.blockWeights(blocks, blockCount)) / graph.totalWeight;
    return { tried: runs * (blockCount - 1), kept: blockCount - 1, largestShare };
  },
});

export default definePlugin({ name: "partition", transforms: [partition] });
