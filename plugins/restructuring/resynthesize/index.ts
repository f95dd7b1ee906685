import { defineMove, definePlugin, defineTransform, Type } from "tauten";
import { descend, descentOptions } from "tauten/optimize";
import { Resynthesizer } from "./resynthesizer.ts";

const resynthesize = defineTransform({
  name: "resynthesize",
  summary: "Collapses each critical window, rebuilds it for its late signals, and maps, places and sizes it.",
  needs: ["clock", "library"],
  options: Type.Object(descentOptions(10)),
  run: (context, options) => descend(context, [context.move("resynthesize")], options),
});

export default definePlugin({
  name: "resynthesize",
  transforms: [resynthesize],
  moves: [
    defineMove({
      name: "resynthesize",
      summary: "Rebuilds and maps the logic in a window behind a driver.",
      create: (services) => new Resynthesizer(services).move,
    }),
  ],
});
