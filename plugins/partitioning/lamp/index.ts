import { definePlugin, defineTransform, InputError, Type } from "tauten";
import { SequentialCircuit } from "tauten/retiming";
import { requireBalance } from "../common/balance.ts";
import { Fm, plainFm } from "../common/fm.ts";
import { bisect, bisectAgain } from "../common/multilevel.ts";
import { problemOf, realize, timedOptions } from "../common/sequential-design.ts";
import { tighten } from "../common/tightening.ts";
import { TimedCut } from "../common/timed-problem.ts";
import { Lamp, LatencyLamp, type Primal } from "./lamp.ts";
import { cyclesOf, latenciesOf } from "./latency.ts";

const lamp = defineTransform({
  name: "lamp",
  summary: "Bisects the design at Lagrangian prices that keep its loops and its latency short, and retimes it.",
  needs: ["clock"],
  provides: ["partition", "retiming"],
  accept: "always",
  delayModel: "unit",
  options: Type.Object({
    ...timedOptions,
    maxLatency: Type.Optional(
      Type.Number({
        exclusiveMinimum: 0,
        description:
          "Without external loops, the paper's H: the most delay on an IO-critical path. By default, H is searched for, at the least K.",
      }),
    ),
    leastCost: Type.Number({
      minimum: 0,
      maximum: 1,
      default: 1,
      description: "How far the cost of an edge with slack may fall. It starts at 1, and the paper lets it fall to 0.",
    }),
    alpha: Type.Number({ minimum: 0, default: 1.3, description: "The factor of the paper's step." }),
    cutEstimate: Type.Optional(
      Type.Number({ minimum: 0, description: "The paper's Cut*. By default, the cut of one run of plain FM." }),
    ),
    method: Type.Enum(["multilevel", "fm"], {
      default: "multilevel",
      description: "The partitioner. fm, with 20 runs and one iteration, is the paper's baseline.",
    }),
    runs: Type.Integer({ minimum: 1, default: 8, description: "How many starts the first iteration gets." }),
  }),
  async run(context, options) {
    const { timer, random, proceed } = context;
    const { externalLoops, maxBound, maxLatency } = options;
    if (externalLoops && maxLatency !== undefined)
      throw new InputError(
        "With external loops the latency follows the period. Set externalLoops to false, or leave out maxLatency.",
      );
    const circuit = new SequentialCircuit(timer);
    const problem = problemOf(circuit, options);
    const { hypergraph, limits } = problem;
    const isPlain = options.method === "fm";
    const { sides } = await (isPlain ? plainFm : bisect)(hypergraph, limits, random, options.runs, () => proceed(0));
    requireBalance(hypergraph, sides, 2, problem.window);
    const primal: Primal = (priced, previous) =>
      (isPlain
        ? new Fm(priced, limits, random).refine(previous.slice())
        : bisectAgain(priced, limits, random, previous)
      ).sides;
    const cutEstimate = options.cutEstimate ?? (await plainFm(hypergraph, limits, random, 1, proceed)).cut;
    const settings = { ...options, cutEstimate };
    const method = externalLoops
      ? new Lamp(problem, settings, primal)
      : new LatencyLamp(problem, settings, primal, maxBound ?? problem.leastBound);
    const first = new TimedCut(problem, sides, problem.capacities);
    const { best, ...search } = await tighten(method, first, externalLoops ? maxBound : maxLatency, options, proceed);
    const timing = realize(context, circuit, problem, best);
    return {
      ...search,
      kept: 1,
      ...timing,
      latency: cyclesOf(latenciesOf(circuit.graph)) * timer.periodNs,
      ...(method instanceof LatencyLamp ? method.pipelined(best) : {}),
    };
  },
});

export default definePlugin({ name: "lamp", transforms: [lamp] });
