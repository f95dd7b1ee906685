import { definePlugin, defineTransform, Type } from "tauten";
import { starWeights } from "../common/elmore.ts";
import { Replacement, replacementOptions } from "../common/replacement.ts";
import { improveInRounds } from "../common/rounds.ts";

const flowPlace = defineTransform({
  name: "flow-place",
  summary: "Places the near-critical cells afresh for timing, and legalises them by min-cost flow.",
  needs: ["placement", "clock"],
  options: Type.Object(replacementOptions),
  run: (context, options) =>
    improveInRounds(context, options.rounds, (step) => {
      const replacement = new Replacement(context, options, starWeights);
      return replacement.apply(replacement.shifts(step)) !== undefined;
    }),
});

export default definePlugin({ name: "flow-place", transforms: [flowPlace] });
