/** Section IV-C: a bisection that knows nothing of timing, in turn with a step on the edges' costs. */
import type { Hypergraph } from "../common/hypergraph.ts";
import type { Method } from "../common/tightening.ts";
import { TimedCut, type TimedProblem } from "../common/timed-problem.ts";
import { bestPipeline, type Latencies, latenciesOf } from "./latency.ts";
import { repriced } from "./subgradient.ts";

export interface Settings {
  /** The paper's Cut*. */
  readonly cutEstimate: number;
  readonly alpha: number;
  readonly leastRise: number;
  readonly leastCost: number;
}

export type Primal = (priced: Hypergraph, previous: Uint8Array) => Uint8Array;

/** With external loops, the limit is K, on the bound A. */
export class Lamp implements Method {
  constructor(
    protected readonly problem: TimedProblem,
    private readonly settings: Settings,
    private readonly primal: Primal,
  ) {}

  get least(): number {
    return this.problem.leastBound;
  }

  next(last: TimedCut, limit: number): TimedCut {
    return this.iterate(last, limit, Infinity, []);
  }

  boundOf(cut: TimedCut): number {
    return cut.bound;
  }

  delayOf(cut: TimedCut): number {
    return cut.period();
  }

  overrunOf(_: TimedCut): number {
    return 0;
  }

  /** `delays` is by edge of the partitioned circuit. */
  protected iterate(last: TimedCut, maxBound: number, maxLatency: number, delays: ArrayLike<number>): TimedCut {
    const { problem, settings } = this;
    const { ratios, registers } = last.worstLoops();
    const [loopRatios, loopRegisters, pathDelays] = [ratios, registers, delays].map((values) => {
      const byEdge = new Float64Array(last.costs.length);
      for (const [copy, edge] of last.duplicated.originals.entries()) byEdge[edge] = values[copy] ?? Number.NaN;
      return byEdge;
    });
    const { crossingDelay } = problem;
    const step = { ...settings, maxBound, maxLatency, crossingDelay, cutGap: settings.cutEstimate - last.cut };
    const costs = repriced(last.costs, { loopRatios, loopRegisters, pathDelays }, step);
    return new TimedCut(problem, this.primal(problem.flow.priced(costs), last.sides), costs);
  }
}

/** Without external loops, K is given, and the limit is H, on the latency bound M. */
export class LatencyLamp extends Lamp {
  private readonly latencies = new WeakMap<TimedCut, Latencies>();

  constructor(
    problem: TimedProblem,
    settings: Settings,
    primal: Primal,
    private readonly maxBound: number,
  ) {
    super(problem, settings, primal);
  }

  override get least(): number {
    return latenciesOf(this.problem.flow.graph).bound;
  }

  override next(last: TimedCut, limit: number): TimedCut {
    return this.iterate(last, this.maxBound, limit, this.latenciesOf(last).delays);
  }

  override boundOf(cut: TimedCut): number {
    return this.latenciesOf(cut).bound;
  }

  override delayOf(cut: TimedCut): number {
    return this.boundOf(cut);
  }

  override overrunOf({ bound }: TimedCut): number {
    return bound > this.maxBound ? bound / this.maxBound - 1 : 0;
  }

  /** What the bisection would reach if its ports could take more or fewer cycles. */
  pipelined(cut: TimedCut) {
    const { period, cycles } = bestPipeline(cut.duplicated.graph, this.latenciesOf(cut));
    return { latencyBound: this.boundOf(cut), pipelinedPeriod: period, pipelinedLatency: cycles * period };
  }

  private latenciesOf(cut: TimedCut): Latencies {
    const latencies = this.latencies.get(cut) ?? latenciesOf(cut.duplicated.graph);
    this.latencies.set(cut, latencies);
    return latencies;
  }
}
