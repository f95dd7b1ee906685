import { definePlugin, defineTransform, Type } from "tauten";
import { descend, descentOptions } from "tauten/optimize";

const lagrangian = defineTransform({
  name: "lagrangian",
  summary: "Runs several kinds of move in one Lagrangian loop, all judged by the same prices.",
  needs: ["clock"],
  options: Type.Object({
    moves: Type.Array(Type.String(), {
      minItems: 1,
      default: ["pin-swap", "sizing", "buffering"],
      refersTo: "moves",
      description: "The moves to try at each driver, in order. Plugins can add their own.",
    }),
    ...descentOptions(25),
  }),
  run: (context, options) =>
    descend(
      context,
      options.moves.map((name) => context.move(name)),
      options,
    ),
});

export default definePlugin({ name: "lagrangian", transforms: [lagrangian] });
