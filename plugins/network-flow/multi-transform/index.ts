import { definePlugin, defineTransform, Type } from "tauten";
import { capOf } from "../../kit/guards.ts";
import { scopeOptions } from "../common/criticality.ts";
import { improveInRounds, roundsOption } from "../common/rounds.ts";
import { transformOnce } from "./round.ts";
import { TRANSFORMS } from "./variants.ts";

const multiTransform = defineTransform({
  name: "multi-transform",
  summary: "Chooses sizes, buffers, replicas and positions for all near-critical gates at once, in one flow network.",
  needs: ["placement", "clock"],
  options: Type.Object({
    transforms: Type.Array(Type.Enum(TRANSFORMS), {
      minItems: 1,
      default: [...TRANSFORMS],
      description:
        "Those to choose among. boosting buffers a whole net, and shielding its sinks that are not critical.",
    }),
    increase: Type.Number({
      minimum: 0,
      default: 0.1,
      description: "How much area may grow, as a share of what it is.",
    }),
    ...scopeOptions,
    rounds: roundsOption(12),
  }),
  async run(context, options) {
    const { design, judge } = context;
    const capUm2 = capOf(judge, "area", design.areaUm2, options.increase);
    let repairs = 0;
    const stats = await improveInRounds(context, options.rounds, (step) => {
      // Half of the area that is left stays for the paths that will be critical next.
      const count = transformOnce(context, options, step, (step * (capUm2 - design.areaUm2)) / 2);
      repairs += count ?? 0;
      return count !== undefined && design.areaUm2 <= capUm2;
    });
    return { ...stats, repairs };
  },
});

export default definePlugin({ name: "multi-transform", transforms: [multiTransform] });
