/** What LAMP and the replication graph both solve: a bisection whose loops, with their crossings, are fast enough. */
import {
  type CriticalLoop,
  criticalLoop,
  maxCycleRatio,
  minimumPeriod,
  type RetimingGraph,
  withEnvironment,
} from "tauten/retiming";
import { type Window, windowOf } from "./balance.ts";
import type { DataFlow, Duplicated } from "./data-flow.ts";
import type { Limits } from "./fm.ts";
import type { Hypergraph } from "./hypergraph.ts";
import { type WorstLoops, worstLoops } from "./worst-loops.ts";

/** The papers' δ, as a share of the bound before partitioning. */
const CROSSING_SHARE = 0.6;

export interface ProblemSettings {
  readonly imbalance: number;
  readonly externalLoops: boolean;
  readonly crossingDelay?: number;
}

export class TimedProblem {
  readonly crossingDelay: number;
  /** The bound before partitioning. */
  readonly ownBound: number;
  /** By edge, and the hypergraph at those costs. */
  readonly capacities: Float64Array;
  readonly hypergraph: Hypergraph;
  readonly window: Window;
  readonly limits: Limits;
  readonly externalLoops: boolean;

  constructor(
    readonly flow: DataFlow,
    { imbalance, externalLoops, crossingDelay }: ProblemSettings,
  ) {
    const closedBound = maxCycleRatio(withEnvironment(flow.graph));
    this.externalLoops = externalLoops;
    this.crossingDelay = crossingDelay ?? CROSSING_SHARE * closedBound;
    this.ownBound = externalLoops ? closedBound : maxCycleRatio(flow.graph);
    this.capacities = new Float64Array(flow.graph.edgeCount).fill(1);
    this.hypergraph = flow.priced(this.capacities);
    this.window = windowOf(this.hypergraph, 2, imbalance);
    this.limits = [this.window.most, this.window.most];
  }

  /** No period is shorter, once anything crosses. */
  get leastBound(): number {
    return Math.max(this.ownBound, this.crossingDelay);
  }
}

/** A bisection with its timing. */
export class TimedCut {
  /** At the original capacities. */
  readonly cut: number;
  readonly duplicated: Duplicated;
  private readonly closed: RetimingGraph;
  private readonly critical: CriticalLoop;
  private loops: WorstLoops | undefined;

  /** `sides` is by node, and was found at `costs`, which is by edge. */
  constructor(
    problem: TimedProblem,
    readonly sides: Uint8Array,
    readonly costs: Float64Array,
  ) {
    this.cut = problem.flow.wiring.cutOf(sides);
    this.duplicated = problem.flow.duplicated(sides, problem.crossingDelay);
    this.closed = problem.externalLoops ? withEnvironment(this.duplicated.graph) : this.duplicated.graph;
    this.critical = criticalLoop(this.closed);
  }

  /** The papers' J or, with external loops, their A. */
  get bound(): number {
    return this.critical.ratio;
  }

  /** By edge of the duplicated circuit. */
  worstLoops(): WorstLoops {
    this.loops ??= worstLoops(this.closed, this.critical, this.duplicated.replicas.length);
    return this.loops;
  }

  /** After retiming, if initial states allow it. */
  period(): number {
    return minimumPeriod(this.duplicated.graph)?.period ?? Infinity;
  }
}
