import { definePlugin, defineTransform, type Move, type Services, Type } from "tauten";
import { descend, descentOptions } from "tauten/optimize";
import { Resynthesizer } from "./resynthesizer.ts";

function create(services: Services): Move {
  const resynthesizer = new Resynthesizer(services);
  return (driver) => resynthesizer.visit(driver);
}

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
  moves: [{ name: "resynthesize", create }],
});
