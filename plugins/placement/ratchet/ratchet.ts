import type { InstanceId, TransformContext } from "tauten";
import { criticalSlackNs, gateCountOf, type Rates, ratesOf } from "tauten/optimize";
import { sideDelayPerSlew } from "../../kit/slew-sensitivity.ts";
import { type Attempt, guardedAttempts } from "../common/guarded-attempts.ts";
import { timingWindow } from "../common/timing-window.ts";
import { applyCandidate, generateCandidates } from "./candidates.ts";
import type { DisjunctiveGraph } from "./disjunctive-graph.ts";
import { extractGraph } from "./extraction.ts";
import { selectMovables } from "./movables.ts";
import type { CostRates } from "./net-tables.ts";
import { boundOf, optimisticTiming, optimisticTimingByCandidate } from "./optimistic-timing.ts";
import type { RatchetOptions } from "./options.ts";
import { branchAndBound, greedyMoves, type Solution } from "./search.ts";

/** A gain on a path shows in FOM at each of its vertices: about this many times for each movable gate. */
const FOM_PER_GATE = 2;
/** A late path outside the graph counts as this many vertices. */
const SIDE_PATH_VERTICES = 4;

/** The transform (Fig. 4): states the problem around one target, solves it, and lets the real timer judge. */
export class Ratchet {
  /** What-ifs asked of the timer, and nodes searched. */
  readonly work = { queries: 0, nodes: 0 };
  private readonly attempt: Attempt;
  private readonly rates: Rates;

  constructor(
    private readonly context: TransformContext,
    private readonly options: RatchetOptions,
  ) {
    const { design, timer } = context;
    const cellNs = (options.areaWeight * timer.periodNs) / gateCountOf(design);
    this.attempt = guardedAttempts(context);
    this.rates = ratesOf(design, { cellNs: FOM_PER_GATE * options.gates * cellNs, lateness: 0, slackFloorNs: 0 });
  }

  improveAround(target: InstanceId): { gates: InstanceId[]; isKept: boolean } {
    const { context, options } = this;
    const { design, timer, random } = context;
    timer.update();
    const thresholdNs = criticalSlackNs(timer, options.epsilon);
    const gates = selectMovables(timer, target, options, thresholdNs, random);
    const candidates = generateCandidates(context, gates, options);
    const window = timingWindow(timer, gates, thresholdNs);
    const graph = extractGraph(timer, window, { gates, candidates }, this.costRates(thresholdNs));
    const { choices, nodes } = this.solve(graph, thresholdNs);
    this.work.queries += graph.queries;
    this.work.nodes += nodes;
    const apply = (): void => {
      for (const [index, gate] of gates.entries()) applyCandidate(design, gate, candidates[index][choices[index]]);
    };
    return { gates, isKept: choices.some((choice) => choice > 0) && this.attempt(apply, window) };
  }

  private costRates(thresholdNs: number): CostRates {
    const { timer, design } = this.context;
    const { areaNsPerUm2, wireNsPerUm } = this.rates;
    const criticalRangeNs = [timer.worstSlackNs, thresholdNs];
    return {
      areaNsPerUm2,
      wireNsPerFf: design.wire.ffPerUm > 0 ? wireNsPerUm / design.wire.ffPerUm : 0,
      slewPrice: (sink, edge) => SIDE_PATH_VERTICES * sideDelayPerSlew(timer, sink, edge, criticalRangeNs),
    };
  }

  private solve(graph: DisjunctiveGraph, thresholdNs: number): Solution {
    const { objective, search, bound, nodes } = this.options;
    const enoughNs = objective === "wns" ? 0 : this.context.timer.worstSlackNs;
    const slacks = bound === "by-edge" ? optimisticTiming(graph) : optimisticTimingByCandidate(graph);
    const upperBound = boundOf(graph, slacks, { enoughNs, thresholdNs });
    return search === "greedy" ? greedyMoves(graph, upperBound) : branchAndBound(graph, upperBound, nodes);
  }
}
