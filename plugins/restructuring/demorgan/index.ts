import { defineMove, definePlugin, defineTransform, Type } from "tauten";
import { descend, descentOptions } from "tauten/optimize";
import { moveOf } from "../common/direct.ts";
import { duals } from "./duals.ts";

const demorgan = defineTransform({
  name: "demorgan",
  summary: "Replaces critical gates by their duals, where the inverters around them then cancel or pay.",
  needs: ["clock", "library"],
  options: Type.Object(descentOptions(6)),
  run: (context, options) => descend(context, [context.move("demorgan")], options),
});

export default definePlugin({
  name: "demorgan",
  transforms: [demorgan],
  moves: [defineMove({ name: "demorgan", summary: "Replaces a gate by its dual.", create: moveOf(duals) })],
});
