import { definePlugin, defineTransform, Type } from "tauten";
import { tnsGuard } from "../../kit/guards.ts";
import { Remapper } from "./remapper.ts";

const remapAndPlace = defineTransform({
  name: "remap-and-place",
  summary: "Clusters the worst paths into super-cells, and chooses all their mappings and positions in one program.",
  needs: ["placement", "clock", "library"],
  options: Type.Object({
    paths: Type.Integer({ minimum: 1, default: 5, description: "k: how many of the worst paths to treat together." }),
    levels: Type.Integer({
      minimum: 0,
      default: 2,
      description: "L: how many levels of fanins a critical gate claims.",
    }),
    alpha: Type.Number({
      minimum: 1,
      default: 1,
      description: "The factor by which a side port may exceed its required time.",
    }),
    beta: Type.Number({
      minimum: 1,
      default: 1.2,
      description: "A super-cell's wires, against their length in its linear placement.",
    }),
    gamma: Type.Number({
      minimum: 0,
      maximum: 1,
      default: 0.5,
      description: "The cost of a slot's mismatch in width, against 1 for its distance.",
    }),
    iterations: Type.Integer({ minimum: 1, default: 100, description: "The most iterations." }),
    patience: Type.Integer({
      minimum: 1,
      default: 8,
      description: "It stops once so many iterations have not shortened the period.",
    }),
  }),
  async run(context, options) {
    const { timer, judge } = context;
    const remapper = new Remapper(context, options);
    const keepsTns = tnsGuard(timer);
    const stats = { tried: 0, kept: 0, iterations: 0 };
    for (let failures = 0; stats.iterations < options.iterations; stats.iterations++) {
      if (!(await context.proceed(stats.iterations / options.iterations))) return { ...stats, stopped: "interrupted" };
      const { worstSlackNs } = timer;
      // After a failure it takes other paths, so that the super-cells change.
      const ranked = timer.worstPaths((failures + 1) * options.paths).filter(({ slackNs }) => slackNs < 0);
      const paths = failures % 2 === 1 ? ranked.slice(0, 1 + (failures >> 1)) : ranked.slice(-options.paths);
      if (paths.length === 0 || failures >= options.patience) return { ...stats, stopped: "nothing left to gain" };
      const edits = remapper.editsFor(paths);
      stats.tried += edits.length;
      stats.kept += judge.attemptAll(edits, keepsTns);
      failures = timer.worstSlackNs > worstSlackNs ? 0 : failures + 1;
    }
    return { ...stats, stopped: "out of iterations" };
  },
});

export default definePlugin({ name: "remap-and-place", transforms: [remapAndPlace] });
