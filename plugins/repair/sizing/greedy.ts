/** The survey's greedy sizer (Murgai, §IV-A and Fig. 10), with its size-down and its escape from local minima. */

import type { Cell, InstanceId, Stats, TransformContext } from "tauten";
import { criticalDrivers, criticalSlackNs, repeatPasses, type Tally } from "tauten/optimize";
import { capOf } from "../../kit/guards.ts";
import { SizeEstimator } from "../../kit/size-estimator.ts";
import { ownersOf } from "../common/gates.ts";

export interface GreedyOptions {
  readonly epsilon: number;
  readonly passes: number;
  readonly perturbations: number;
}

interface Resizing {
  readonly instance: InstanceId;
  readonly cell: Cell;
  readonly gainNs: number;
}

/** The share of the critical gates that a perturbation gives a random size. */
const PERTURBED_SHARE = 0.1;

export async function sizeGreedily(context: TransformContext, options: GreedyOptions): Promise<Stats> {
  const sizer = new GreedySizer(context, options.epsilon);
  const descendFully = (): Promise<Stats> =>
    repeatPasses(context, options.passes, (tally, proceed) => sizer.pass(tally, proceed));
  const stats = { ...(await descendFully()), escapes: 0 };
  const search = context.judge.beginSearch();
  for (let round = 0; round < options.perturbations && stats.stopped !== "interrupted"; round++) {
    sizer.perturb();
    const { tried, kept } = await descendFully();
    stats.tried += tried;
    if (search.mark()) [stats.kept, stats.escapes] = [stats.kept + kept, stats.escapes + 1];
    else search.restore();
  }
  search.finish();
  return stats;
}

class GreedySizer {
  private readonly estimator: SizeEstimator;

  constructor(
    private readonly context: TransformContext,
    private readonly epsilon: number,
  ) {
    this.estimator = new SizeEstimator(context);
  }

  /** Finds each gate's best local size, and then applies them best first. The judge keeps those that do not degrade. */
  async pass(tally: Tally, proceed: (fraction: number) => Promise<boolean>): Promise<void> {
    const { design, timer, judge } = this.context;
    const drivers = criticalDrivers(timer, this.epsilon, this.context.random);
    const thresholdNs = criticalSlackNs(timer, this.epsilon);
    const sinks = drivers.flatMap((driver) => design.sinksOf(design.netOf(driver)));
    const nonCriticalSinks = ownersOf(
      timer,
      sinks.filter((sink) => timer.local.slackNs(sink) >= thresholdNs),
    );
    const resizings = [...new Set([...ownersOf(timer, drivers), ...nonCriticalSinks])].flatMap(
      (instance) => this.bestSize(instance) ?? [],
    );
    for (const [index, { instance, cell }] of resizings.sort((a, b) => b.gainNs - a.gainNs).entries()) {
      if (!(await proceed(index / resizings.length))) return;
      if (design.areaUm2 + cell.areaUm2 - design.cellOf(instance).areaUm2 > capOf(judge, "area", design.areaUm2))
        continue;
      tally.tried++;
      if (judge.attempt(() => this.estimator.apply(instance, cell))) tally.kept++;
    }
  }

  perturb(): void {
    const { timer, judge, random } = this.context;
    const gates = random.shuffle(ownersOf(timer, criticalDrivers(timer, this.epsilon)));
    for (const instance of gates.slice(0, Math.ceil(PERTURBED_SHARE * gates.length))) {
      const sizes = this.estimator.alternatives(instance);
      if (sizes.length > 0) judge.propose(() => this.estimator.apply(instance, random.pick(sizes)));
    }
  }

  /**
   * The local slack covers the gate's siblings, so for a non-critical sink of a critical driver the best size is a
   * smaller one.
   */
  private bestSize(instance: InstanceId): Resizing | undefined {
    const { estimator } = this;
    const presentNs = estimator.slackNs(instance, this.context.design.cellOf(instance));
    let best: Resizing | undefined;
    for (const cell of estimator.alternatives(instance)) {
      const gainNs = estimator.slackNs(instance, cell) - presentNs;
      if (gainNs > (best?.gainNs ?? 0) && estimator.keepsLimits(instance, cell)) best = { instance, cell, gainNs };
    }
    return best;
  }
}
