import { defineMove, definePlugin, defineTransform, Type } from "tauten";
import { descend, descentOptions } from "tauten/optimize";
import { moveOf } from "../common/direct.ts";
import { collapses, decompositions } from "./rules.ts";

const decompose = defineTransform({
  name: "decompose",
  summary:
    "Splits critical simple gates in two, so that late inputs pass only the second, and joins pairs of gates into one.",
  needs: ["clock", "library"],
  options: Type.Object({
    direction: Type.Enum(["both", "split", "collapse"], {
      default: "both",
      description: "split only makes two gates of one, and collapse only one of two.",
    }),
    ...descentOptions(6),
  }),
  run(context, options) {
    const names = { both: ["decompose", "collapse"], split: ["decompose"], collapse: ["collapse"] }[options.direction];
    return descend(context, names.map(context.move), options);
  },
});

export default definePlugin({
  name: "decompose",
  transforms: [decompose],
  moves: [
    defineMove({ name: "decompose", summary: "Splits a simple gate in two.", create: moveOf(decompositions) }),
    defineMove({ name: "collapse", summary: "Joins two gates into one.", create: moveOf(collapses) }),
  ],
});
