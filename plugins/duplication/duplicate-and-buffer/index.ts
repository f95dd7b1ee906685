import { defineMove, definePlugin, defineTransform, Type } from "tauten";
import { Legalizer } from "tauten/physical";
import { criticalOptions, improveCriticalTrees, nsPerUm2 } from "../common/critical-trees.ts";
import { faninNetsOf, Surroundings } from "../common/surroundings.ts";
import { candidatesFor } from "./candidates.ts";
import { insertCandidate } from "./insert.ts";
import { pricedComplement } from "./priced-complement.ts";
import { pricedDuplication } from "./priced-duplication.ts";
import { ProblemReader } from "./problem.ts";

const duplicateAndBuffer = defineTransform({
  name: "duplicate-and-buffer",
  summary:
    "Buffers each critical gate, duplicates it, or does both, over all trees that keep its sinks in polar order.",
  needs: ["placement", "clock", "repeaters"],
  options: Type.Object({
    duplicate: Type.Boolean({ default: true, description: "With false, gates are only buffered." }),
    solutions: Type.Integer({
      minimum: 2,
      default: 8,
      description: "The most solutions kept for each subtree and polarity.",
    }),
    ...criticalOptions,
  }),
  run(context, options) {
    const { design, timer } = context;
    const legalizer = context.get(Legalizer);
    const { duplicate, solutions, cellWorth } = options;
    const reader = new ProblemReader(context, { duplicate, solutions, nsPerUm2: nsPerUm2(timer, cellWorth) });
    const repeaters = reader.library.repeaters.map(({ cell }) => cell);
    return improveCriticalTrees(context, options, (tree) => {
      const { periodNs } = timer;
      const [best] = candidatesFor(reader.read(tree));
      if (best === undefined || best.meritNs <= timer.local.slackNs(tree.root) + cellWorth * periodNs) return undefined;
      const complements = reader.complementsFor(tree);
      const surroundings = new Surroundings(
        context,
        [tree],
        faninNetsOf(timer, design.instanceOf(tree.root)),
        reader.library.delayPerSlew,
      );
      return () => {
        const roots = insertCandidate(design, legalizer, tree, best, { repeaters, complements });
        return roots !== undefined && surroundings.gainNs(roots, periodNs) > 0;
      };
    });
  },
});

export default definePlugin({
  name: "duplicate-and-buffer",
  transforms: [duplicateAndBuffer],
  moves: [
    defineMove({
      name: "duplicate",
      summary: "Clones a gate, and splits its sinks between the two.",
      create: pricedDuplication,
    }),
    defineMove({
      name: "complement",
      summary: "Replaces a gate by its complement, and rebuilds the tree behind it.",
      create: pricedComplement,
    }),
  ],
});
