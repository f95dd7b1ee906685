import { defineMove, definePlugin, defineService, defineTransform, Type } from "tauten";
import { descend, descentOptions, epsilonOption, passesOption, Rebufferer } from "tauten/optimize";
import { bufferCriticalTrees } from "../common/global-buffering.ts";
import { presentShape, steinerShape } from "../common/shapes.ts";
import { PricedRebufferer } from "./priced-rebufferer.ts";

const buffering = defineTransform({
  name: "buffering",
  summary: "Rebuilds trees of buffers and inverters along the placed wires, by van Ginneken's dynamic program.",
  needs: ["placement", "clock", "repeaters"],
  options: Type.Object({
    method: Type.Enum(["lagrangian", "slack"], {
      default: "lagrangian",
      description:
        "lagrangian prices every tree by λ. slack rebuilds the critical ones for required time, from the outputs back.",
    }),
    ...descentOptions(15),
    epsilon: epsilonOption,
    passes: passesOption(8),
  }),
  run: (context, options) =>
    options.method === "lagrangian"
      ? descend(context, [context.move("buffering")], options)
      : bufferCriticalTrees(context, () => [presentShape, steinerShape], options),
});

const isOwn = (rebufferer: Rebufferer): rebufferer is PricedRebufferer =>
  rebufferer.rebuffer === PricedRebufferer.prototype.rebuffer;

export default definePlugin({
  name: "buffering",
  transforms: [buffering],
  services: [defineService({ token: Rebufferer, create: (services) => new PricedRebufferer(services) })],
  moves: [
    defineMove({
      name: "buffering",
      summary: "Rebuilds the tree of buffers and inverters behind a driver.",
      create(services) {
        const rebufferer = services.get(Rebufferer);
        // A rebufferer that a plugin has put in the place of this one decides by itself.
        if (!isOwn(rebufferer)) return (driver) => rebufferer.rebuffer(driver);
        return { propose: (driver) => rebufferer.propose(driver) };
      },
    }),
  ],
});
