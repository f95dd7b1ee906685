import { definePlugin, defineTransform, Type } from "tauten";
import { epsilonOption, passesOption } from "tauten/optimize";
import { bufferCriticalTrees } from "../common/global-buffering.ts";
import type { Shape } from "../common/shapes.ts";
import type { TreeBuilder } from "../common/tree-builder.ts";
import { ltTree, mergedTree } from "./structures.ts";

/** The LT-tree program is quadratic with a large constant, so larger nets are merged instead. */
const MAX_LT_SINKS = 200;

function freeShape(builder: TreeBuilder, method: "lt-tree" | "merging"): Shape {
  const { repeaters } = builder.library;
  const buffers = repeaters.some(({ inverts }) => !inverts) ? repeaters.filter(({ inverts }) => !inverts) : repeaters;
  return (topology, from, { tree, sinks }) => {
    if (sinks.length < 2) return false;
    const structure = method === "lt-tree" && sinks.length <= MAX_LT_SINKS ? ltTree : mergedTree;
    topology.embed(from, structure(builder.modelOf(tree.root), buffers, sinks).group, sinks);
    return true;
  };
}

const fanoutTree = defineTransform({
  name: "fanout-tree",
  summary: "Regroups the sinks of critical nets by urgency, as LT-trees or by merging, and buffers the result.",
  needs: ["placement", "clock", "repeaters"],
  options: Type.Object({
    method: Type.Enum(["lt-tree", "merging"], {
      default: "lt-tree",
      description: "Touati's dynamic program, or the cheaper combinational merging.",
    }),
    epsilon: epsilonOption,
    passes: passesOption(8),
  }),
  run: (context, options) => bufferCriticalTrees(context, (builder) => [freeShape(builder, options.method)], options),
});

export default definePlugin({ name: "fanout-tree", transforms: [fanoutTree] });
