import { defineMove, definePlugin, defineService, defineTransform, NONE, type PinId, Timer, Type } from "tauten";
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

const isOwn = (sizer: Sizer): sizer is PricedSizer => sizer.resize === PricedSizer.prototype.resize;

export default definePlugin({
  name: "sizing",
  transforms: [sizing],
  services: [defineService({ token: Sizer, create: (services) => new PricedSizer(services) })],
  moves: [
    defineMove({
      name: "sizing",
      summary: "Gives a gate another size or threshold voltage.",
      create(services) {
        const [sizer, timer] = [services.get(Sizer), services.get(Timer)];
        const isPromising = (driver: PinId): boolean => gateEndingAt(timer, driver) !== NONE;
        // A sizer that a plugin has put in the place of this one decides by itself.
        if (!isOwn(sizer)) return (driver) => isPromising(driver) && sizer.resize(timer.design.instanceOf(driver));
        return { isPromising, propose: (driver) => sizer.propose(timer.design.instanceOf(driver)) };
      },
    }),
  ],
});
