import { definePlugin, defineTransform, Type } from "tauten";
import { HeatSolver } from "./solver.ts";

const wireHeating = defineTransform({
  name: "wire-heating",
  summary:
    "Minimises leakage by sizes, threshold voltages and replicas, under a limit on each net's heat and no loss in timing.",
  needs: ["clock", "sizes"],
  // Meeting the limit may cost leakage or timing, so the transform ranks its own designs.
  accept: "always",
  options: Type.Object({
    maxHeatUw: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        description: "The most heat of any data net, by its activity. Without it, loadShare holds.",
      }),
    ),
    loadShare: Type.Number({
      exclusiveMinimum: 0,
      default: 0.3,
      description: "One cap for every net's load, as a share of the largest in the design.",
    }),
    load: Type.Enum(["pins-and-wire", "pins"], {
      default: "pins-and-wire",
      description: "What counts as a net's load. The paper counts pins alone.",
    }),
    replicate: Type.Boolean({ default: true, description: "Whether a gate whose net is too hot may be copied." }),
    rounds: Type.Integer({
      minimum: 1,
      default: 20,
      description: "The most rounds of solving and updating the multipliers.",
    }),
  }),
  run: (context, options) =>
    context.timer.worstSlackNs === Infinity
      ? { tried: 0, kept: 0, stopped: "no path is constrained" }
      : new HeatSolver(context, options).run(),
});

export default definePlugin({ name: "wire-heating", transforms: [wireHeating] });
