import {
  type Cell,
  definePlugin,
  defineTransform,
  Limits,
  type PinId,
  type Static,
  type Stats,
  type TransformContext,
  Type,
} from "tauten";
import { criticalDrivers, type Edit } from "tauten/optimize";
import { Legalizer, resizeInPlace } from "tauten/physical";
import { capOf, tnsGuard, violationGuard } from "../../kit/guards.ts";
import { Criticality, scopeOptions } from "../common/criticality.ts";
import { conesOf, gateDrivers } from "../common/gates.ts";
import { roundsOption } from "../common/rounds.ts";
import { sizingProblem } from "./problem.ts";
import { selectSizes } from "./select.ts";

/** The most gates in one network. More are taken a few cones at a time. */
const BATCH = 500;
/** Promising subpaths are those within this share of the period of the worst. */
const PROMISING = 0.01;

const schema = Type.Object({
  cap: Type.Enum(["area", "leakage"], { default: "area", description: "The metric whose growth is capped." }),
  increase: Type.Number({ minimum: 0, default: 0.1, description: "How much it may grow, as a share of what it is." }),
  pruning: Type.Enum(["lookahead", "largest-flow"], {
    default: "lookahead",
    description: "How a flow that is split among sizes is settled.",
  }),
  schedule: Type.Enum(["near-critical", "ispd"], {
    default: "near-critical",
    description: "ispd sizes all cells first. Both then size the near-critical ones, and last the promising subpaths.",
  }),
  ...scopeOptions,
  rounds: roundsOption(20),
});

async function run(context: TransformContext, options: Static<typeof schema>): Promise<Stats> {
  const { design, timer, judge } = context;
  const weightOf = (cell: Cell): number => (options.cap === "area" ? cell.areaUm2 : cell.leakageUw);
  const cap = capOf(judge, options.cap, design.total(weightOf), options.increase);
  const limits = context.get(Limits);
  const [keepsTns, keepsViolations] = [tnsGuard(timer), violationGuard(limits)];
  const isAcceptable = (): boolean => keepsTns() && design.total(weightOf) <= cap && keepsViolations();
  const stats = { tried: 0, kept: 0, rounds: 0, solves: 0, repairs: 0 };

  /** Gives the batch `share` of what is left under the cap. */
  function size(criticality: Criticality, drivers: readonly PinId[], share: number): void {
    timer.update();
    const { problem, cells } = sizingProblem(
      criticality,
      limits,
      drivers,
      weightOf,
      share * (cap - design.total(weightOf)),
    );
    const { choice, solves, repairs } = selectSizes(problem, options.pruning);
    const changed = [...choice.keys()].filter((set) => choice[set] > 0);
    const edits = changed.map(
      (set): Edit =>
        () =>
          resizeInPlace(design, context.get(Legalizer), design.instanceOf(drivers[set]), cells[set][choice[set]]),
    );
    stats.solves += solves;
    stats.repairs += repairs;
    stats.tried += edits.length;
    stats.kept += judge.attemptAll(edits, isAcceptable);
  }

  const phases = [...(options.schedule === "ispd" ? ["all"] : []), "near-critical", "promising"];
  for (; phases.length > 0 && timer.worstSlackNs < 0; stats.rounds++) {
    if (stats.rounds === options.rounds) return { ...stats, stopped: "out of rounds" };
    const { worstSlackNs } = timer;
    const criticality = new Criticality(
      timer,
      phases[0] === "promising" ? { ...options, epsilon: PROMISING } : options,
    );
    const scope =
      phases[0] === "all"
        ? timer.topologicalOrder().filter((driver) => timer.local.carriesData(driver))
        : phases[0] === "promising"
          ? criticalDrivers(timer, PROMISING)
          : criticality.drivers;
    const batches = conesOf(timer, gateDrivers(timer, scope), BATCH);
    for (const [done, drivers] of batches.entries()) {
      if (!(await context.proceed((stats.rounds + done / batches.length) / options.rounds)))
        return { ...stats, stopped: "interrupted" };
      size(criticality, drivers, 1 / (batches.length - done + 1));
    }
    if (phases[0] === "all" || timer.worstSlackNs <= worstSlackNs) phases.shift();
  }
  return { ...stats, stopped: "nothing left to gain" };
}

const flowSizing = defineTransform({
  name: "flow-sizing",
  summary: "Sizes the near-critical gates together by min-cost flow, under a cap on area or leakage.",
  needs: ["clock", "sizes"],
  options: schema,
  run,
});

export default definePlugin({ name: "flow-sizing", transforms: [flowSizing] });
