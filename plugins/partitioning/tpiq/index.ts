import { definePlugin, defineTransform, InputError, Type } from "tauten";
import { imbalanceOption, refuseFixed, requireBalance, windowOf } from "../common/balance.ts";
import { placingNew } from "../common/copies.ts";
import { NOISE } from "../common/fm.ts";
import { NetlistGraph, portAreaOption } from "../common/netlist-graph.ts";
import { BOTH } from "../common/replication.ts";
import { applySides, extractPaths } from "./extract.ts";
import { minimizeCut } from "./phase-one.ts";
import { meetTiming } from "./phase-two.ts";

const delayOption = (value: number, description: string) => Type.Number({ minimum: 0, default: value, description });

const tpiq = defineTransform({
  name: "tpiq",
  summary:
    "Bisects the design by quadratic programs, so that no path crosses too often, and copies what must be on both sides.",
  provides: ["partition"],
  accept: "always",
  options: Type.Object({
    requiredTime: delayOption(2, "The most that a path may take. With the default delays, how often it may cross."),
    crossingDelay: delayOption(1, "The delay of a connection between the sides."),
    wireDelay: delayOption(0, "The delay of any other connection."),
    gateDelay: delayOption(0, "The delay of a gate."),
    imbalance: imbalanceOption(0.05),
    portArea: portAreaOption(1),
    starts: Type.Integer({
      minimum: 1,
      default: 1,
      description: "How many first anchors phase I tries. The paper tries one.",
    }),
    pace: Type.Number({
      minimum: 0,
      maximum: 1,
      default: 0.02,
      description: "The least share of the free vertices that a round anchors. The paper's is 0, which is one vertex.",
    }),
  }),
  async run(context, { requiredTime, imbalance, portArea, starts, pace, ...delays }) {
    const { design, proceed } = context;
    if (delays.crossingDelay <= delays.wireDelay)
      throw new InputError("The option crossingDelay must exceed wireDelay.");
    const netlist = new NetlistGraph(design, portArea);
    const { graph } = netlist;
    refuseFixed(design, "tpiq");
    const window = windowOf(graph, 2, imbalance);
    const { paths, isRigid } = extractPaths(netlist, delays);
    const first = await minimizeCut(graph, window, starts, pace, (fraction) => proceed(fraction / 2));
    requireBalance(graph, first, 2, window);
    const problem = { paths, requiredTime, window, isRigid };
    const sides = await meetTiming(graph, problem, first, (fraction) => proceed((1 + fraction) / 2));
    placingNew(context, () => applySides(netlist, sides, paths.extraCrossingDelay));
    const delay = paths.longest(sides);
    return {
      tried: starts,
      kept: 1,
      stopped: delay > requiredTime + NOISE ? "the required time was not met" : "every path is in time",
      delay,
      replicas: sides.filter((side) => side === BOTH).length,
      phaseOneCut: graph.cutOf(first),
      phaseOneDelay: paths.longest(first),
    };
  },
});

export default definePlugin({ name: "tpiq", transforms: [tpiq] });
