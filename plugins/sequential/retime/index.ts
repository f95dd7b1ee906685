import { definePlugin, defineTransform, Type } from "tauten";
import { passesOption } from "tauten/optimize";
import { applyRetiming, clockPeriodOf, planRetiming, type RetimingPlan, SequentialCircuit } from "tauten/retiming";
import { attemptShares } from "../../kit/back-off.ts";
import { exposedGates, placeAndSize, sweepUnlessPlaced } from "../common/place-and-size.ts";
import { preventionOf, registerCountOf } from "../common/stats.ts";
import { sparingHeavyNets } from "./heavy-nets.ts";

/** A plan that the timer bears out to within this share of the period leaves nothing for another pass. */
const AGREEMENT = 1e-6;

const retime = defineTransform({
  name: "retime",
  summary: "Moves registers across gates for the shortest period, and then for the fewest registers.",
  needs: ["clock"],
  provides: ["retiming"],
  improves: ["period", "area"],
  delayModel: "unit",
  options: Type.Object({
    movesPerRegister: Type.Optional(
      Type.Integer({
        minimum: 0,
        maximum: 2 ** 20,
        description: "How many moves across a gate it is worth to save one register. Without it, any number.",
      }),
    ),
    initialOnes: Type.Enum(["invert", "record"], {
      default: "invert",
      description:
        "What becomes of a library flip-flop that must start at 1: it holds the complement, or design.retiming.json just says so.",
    }),
    passes: passesOption(4),
  }),
  async run(context, { movesPerRegister, initialOnes, passes }) {
    const { design, timer, judge } = context;
    const registersBefore = registerCountOf(design);
    const swept = sweepUnlessPlaced(design);
    const tally = { tried: 0, kept: 0 };
    let fastest: RetimingPlan | undefined;

    function attempt(circuit: SequentialCircuit, plan: RetimingPlan): boolean {
      tally.tried++;
      const options = { recordsOnes: initialOnes === "record" };
      return judge.attempt(() =>
        placeAndSize(context, applyRetiming(circuit, plan, options), exposedGates(circuit, plan)),
      );
    }

    /** Says why to stop, if so. */
    function pass(): string | undefined {
      const circuit = new SequentialCircuit(timer);
      const constraints = sparingHeavyNets(timer, circuit);
      const planFor = (period: number) =>
        planRetiming(circuit, { period, constraints, movesPerRegister }) as RetimingPlan;
      const best = planFor(timer.clockPeriodNs);
      const gain = clockPeriodOf(circuit.graph) - best.period;
      const attemptShare = (share: number): boolean =>
        attempt(circuit, share === 1 ? best : planFor(best.period + (1 - share) * gain));
      fastest = best;
      if (!(gain > AGREEMENT * best.period ? attemptShares(attemptShare) : attemptShare(1)))
        return "nothing left to gain";
      tally.kept++;
      return Math.abs(timer.periodNs - best.period) <= AGREEMENT * best.period ? "as planned" : undefined;
    }

    let stopped: string | undefined;
    for (let done = 0; stopped === undefined; done++)
      stopped = done === passes ? "out of passes" : (await context.proceed(done / passes)) ? pass() : "interrupted";
    return { ...tally, stopped, swept, registersBefore, registers: registerCountOf(design), ...preventionOf(fastest) };
  },
});

export default definePlugin({ name: "retime", transforms: [retime] });
