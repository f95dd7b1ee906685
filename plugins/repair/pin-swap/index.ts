import { defineMove, definePlugin, defineTransform, Type } from "tauten";
import { exchangeInputs } from "tauten/design";
import { criticalDrivers, epsilonOption, passesOption, repeatPasses } from "tauten/optimize";
import { ownersOf } from "../common/gates.ts";
import { PinMatcher } from "./matcher.ts";
import { createPricedSwap } from "./priced-swap.ts";

const pinSwap = defineTransform({
  name: "pin-swap",
  summary: "Gives the latest signals of critical gates the fastest of their symmetric inputs.",
  needs: ["clock"],
  options: Type.Object({ epsilon: epsilonOption, passes: passesOption(8) }),
  run(context, { epsilon, passes }) {
    const { design, timer, judge } = context;
    const matcher = new PinMatcher(context);
    return repeatPasses(context, passes, async (tally, proceed) => {
      const gates = ownersOf(timer, criticalDrivers(timer, epsilon, context.random));
      const proposals = gates
        .map((instance) => ({ instance, exchange: matcher.bestExchange(instance) }))
        .filter(({ exchange }) => exchange.length > 0);
      for (const [index, { instance, exchange }] of proposals.entries()) {
        if (!(await proceed(index / proposals.length))) return;
        tally.tried++;
        if (judge.attempt(() => exchangeInputs(design, instance, exchange))) tally.kept++;
      }
    });
  },
});

export default definePlugin({
  name: "pin-swap",
  transforms: [pinSwap],
  moves: [defineMove({ name: "pin-swap", summary: "Swaps symmetric inputs of a gate.", create: createPricedSwap })],
});
