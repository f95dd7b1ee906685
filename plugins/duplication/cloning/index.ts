import { definePlugin, defineTransform, Type } from "tauten";
import { hasFreeGate } from "../common/copies.ts";
import { criticalOptions, improveCriticalTrees, nsPerUm2 } from "../common/critical-trees.ts";
import { Cloner } from "./cloner.ts";
import { cloneFixed, cloneMovable } from "./partition.ts";
import { MAX_LEAVES } from "./subcircuit.ts";

const cloning = defineTransform({
  name: "cloning",
  summary:
    "Straightens critical paths by moving and cloning gates, optimally for buffered wire, and buffers them again.",
  needs: ["placement", "clock", "repeaters"],
  options: Type.Object({
    movable: Type.Boolean({
      default: true,
      description: "With false, a gate that keeps any sink stays where it is, and only its clone is placed.",
    }),
    ...criticalOptions,
  }),
  run(context, options) {
    const { timer } = context;
    const cloner = new Cloner(context, nsPerUm2(timer, options.cellWorth));
    if (!(cloner.nsPerUm > 0 && cloner.nsPerUm < Infinity)) return { tried: 0, kept: 0, stopped: "wires take no time" };
    return improveCriticalTrees(context, options, (tree) => {
      if (tree.leaves.length > MAX_LEAVES || !hasFreeGate(timer, tree)) return undefined;
      return cloner.propose(tree, options.movable ? cloneMovable : cloneFixed);
    });
  },
});

export default definePlugin({ name: "cloning", transforms: [cloning] });
