import { definePlugin, defineService, defineTransform, NONE, Timer, Type } from "tauten";
import { descend, descentOptions, epsilonOption, passesOption, Sizer } from "tauten/optimize";
import { gateEndingAt } from "../common/gates.ts";
import { sizeGreedily } from "./greedy.ts";
import { PricedSizer } from "./priced-sizer.ts";

const sizing = defineTransform({
  name: "sizing",
  summary: "Chooses each gate's size, by Lagrangian relaxation or greedily.",
  needs: ["clock", "sizes"],
  options: Type.Object({
    method: Type.Enum(["lagrangian", "greedy"], {
      default: "lagrangian",
      description:
        "lagrangian prices every gate by λ. greedy resizes the critical gates and their idle sinks, best first.",
    }),
    ...descentOptions(30),
    epsilon: epsilonOption,
    passes: passesOption(20),
    perturbations: Type.Integer({
      minimum: 0,
      default: 2,
      description: "How often the greedy method shakes itself out of a local minimum.",
    }),
  }),
  run: (context, options) =>
    options.method === "lagrangian"
      ? descend(context, [context.move("sizing")], options)
      : sizeGreedily(context, options),
});

export default definePlugin({
  name: "sizing",
  transforms: [sizing],
  services: [defineService({ token: Sizer, create: (services) => new PricedSizer(services) })],
  moves: [
    {
      name: "sizing",
      create(services) {
        const [sizer, timer] = [services.get(Sizer), services.get(Timer)];
        return (driver) => gateEndingAt(timer, driver) !== NONE && sizer.resize(timer.design.instanceOf(driver));
      },
    },
  ],
});
