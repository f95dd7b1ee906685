import { definePlugin, defineTransform, Type } from "tauten";
import { SequentialCircuit } from "tauten/retiming";
import { requireBalance } from "../common/balance.ts";
import { byQuality, Fm } from "../common/fm.ts";
import { vCycle } from "../common/multilevel.ts";
import { BOTH } from "../common/replication.ts";
import { problemOf, realize, timedOptions } from "../common/sequential-design.ts";
import { tighten } from "../common/tightening.ts";
import { Tprg } from "./tprg.ts";

const replicationGraph = defineTransform({
  name: "replication-graph",
  summary: "Bisects the design with replication, so that few nets cross and its loops stay fast, and retimes it.",
  needs: ["clock"],
  provides: ["partition", "retiming"],
  accept: "always",
  delayModel: "unit",
  options: Type.Object({
    ...timedOptions,
    penalty: Type.Number({
      minimum: 0,
      default: 100,
      description: "The paper's Δ: the capacity that an iteration adds to the edges of slow loops, in all.",
    }),
    start: Type.Enum(["multilevel", "random"], {
      default: "multilevel",
      description: "What the directed FM starts from, besides the last iteration's cut. random starts only the first.",
    }),
    runs: Type.Integer({ minimum: 1, default: 8, description: "How many starts the first iteration gets." }),
  }),
  async run(context, options) {
    const { timer, random, proceed } = context;
    const circuit = new SequentialCircuit(timer);
    const problem = problemOf(circuit, options);
    const { hypergraph, limits, window } = problem;
    const fm = new Fm(hypergraph, limits, random);
    const starts = [];
    do starts.push(options.start === "random" ? fm.refine(fm.randomSides()) : vCycle(hypergraph, limits, random));
    while (starts.length < options.runs && (await proceed(0)));
    requireBalance(hypergraph, starts.sort(byQuality)[0].sides, 2, window);
    const method = new Tprg(problem, options, random);
    const first = method.first(starts.map(({ sides }) => sides));
    const { best, ...search } = await tighten(method, first, options.maxBound, options, proceed);
    return {
      ...search,
      kept: 1,
      ...realize(context, circuit, problem, best),
      replicas: best.sides.filter((side) => side === BOTH).length,
      overhead: hypergraph.blockWeights(best.sides, 3)[BOTH] / (hypergraph.totalWeight || 1),
    };
  },
});

export default definePlugin({ name: "replication-graph", transforms: [replicationGraph] });
