import { definePlugin, defineTransform, Type } from "tauten";
import { imbalanceOption, refuseFixed, requireBalance, windowOf } from "../common/balance.ts";
import { NetlistGraph } from "../common/netlist-graph.ts";
import { balancedCut, linearPlacement } from "./drivers.ts";
import { positionsOf, spanOf } from "./spectral.ts";

const linearDecomposition = defineTransform({
  name: "linear-decomposition",
  summary: "Bisects the design, or lines it up for the least wire, by minimum cuts that a spectral order guides.",
  provides: ["partition"],
  accept: "always",
  options: Type.Object({
    goal: Type.Enum(["cut", "span"], {
      default: "cut",
      description: "cut makes two blocks. span makes a linear order, in which each instance's block is its slot.",
    }),
    imbalance: imbalanceOption(0.05),
    seeds: Type.Number({
      minimum: 0,
      maximum: 0.45,
      default: 0.1,
      description: "The share of the vertices at each end of the spectral order that starts as the source or the sink.",
    }),
    eigenvectors: Type.Integer({
      minimum: 1,
      default: 4,
      description: "How many of the lowest eigenvectors give orders to try. The paper takes one.",
    }),
    rounds: Type.Integer({ minimum: 0, default: 20, description: "The most rounds of each linearisation." }),
  }),
  async run({ design, proceed }, { goal, imbalance, ...settings }) {
    const netlist = new NetlistGraph(design);
    const { graph } = netlist;
    refuseFixed(design, "linear-decomposition");
    if (goal === "span") {
      const { spectral, linearized, decomposed } = await linearPlacement(graph, settings, proceed);
      netlist.assign(positionsOf(decomposed), 0);
      const [spectralSpan, linearizedSpan, span] = [spectral, linearized, decomposed].map((order) =>
        spanOf(graph, order),
      );
      return { tried: 3 * settings.eigenvectors, kept: 1, span, spectralSpan, linearizedSpan };
    }
    const window = windowOf(graph, 2, imbalance);
    const { sides } = await balancedCut(graph, window, settings, proceed);
    requireBalance(graph, sides, 2, window);
    netlist.assign(sides, 0);
    return { tried: 3 * settings.eigenvectors, kept: 1 };
  },
});

export default definePlugin({ name: "linear-decomposition", transforms: [linearDecomposition] });
