/** The loop that both path restructurers share: rank candidates by estimate, try them for real, and keep the best. */

import {
  type Design,
  type InstanceId,
  type NetId,
  NONE,
  type PinId,
  type Stats,
  type TransformContext,
  Type,
} from "tauten";
import { isRebuildable, treeAt, rootOf as treeRootOf } from "tauten/design";
import { type Edit, gateCountOf, Prices, Rebufferer, ratesOf, Sizer, Trial } from "tauten/optimize";
import { meanSlewNs, type TimingPath } from "tauten/timing";
import { type Guard, tnsGuard } from "../../kit/guards.ts";
import { MultiplierSchedule } from "../../kit/multiplier-schedule.ts";
import { slackAfterSlewChangeNs } from "../../kit/slew-penalty.ts";
import { hopsOf } from "../../kit/worst-paths.ts";
import { editOf, type Replacement } from "./replace.ts";
import { lambdaOf, waysThrough } from "./ways.ts";
import { rootOf } from "./window.ts";

/** Sizing and buffering go by prices at which one per cent of area is worth this much of the period. */
const AREA_WEIGHT = 2;
/** The slack over the worst at which a path's price falls by e, as a share of the period. */
const PRICE_SCALE = 0.02;
/** The prices are worked out afresh after so many changes. In between, only those at the changes are. */
const CHANGES_PER_PRICING = 5;

export const pathOptions = {
  iterations: Type.Integer({
    minimum: 1,
    default: 200,
    description: "The most critical paths to work on, one after another.",
  }),
  patience: Type.Integer({
    minimum: 1,
    default: 10,
    description: "It stops once so many iterations have not shortened the period.",
  }),
  maxGates: Type.Integer({
    minimum: 1,
    default: 12,
    description: "The most gates of a subpath, apart from repeaters.",
  }),
};

export interface Candidate {
  readonly estimatedGainNs: number;
  /** Mapping is left until a candidate's turn comes. */
  replacement(): Replacement | undefined;
}

/** The gain that is good enough to end a search, which falls by `stepNs` after each `batch` candidates. */
export interface Schedule {
  readonly targetNs: number;
  readonly stepNs: number;
  readonly batch: number;
  readonly leastGainNs: number;
}

export interface Evaluation {
  /** In the slack at the replacement's output. */
  readonly gainNs: number;
  /** The worst slack at the roots of its inputs' repeater trees, over the slack that the output had. */
  readonly sideMarginNs: number;
}

/** Side paths may lose slack, but none may end below the slack at which the output started. */
export function isAcceptable({ gainNs, sideMarginNs }: Evaluation, leastGainNs: number): boolean {
  return gainNs > leastGainNs && sideMarginNs >= 0;
}

/** Tries ranked candidates until the best so far reaches the falling target. Gives those that gain, best first. */
export function search<Item>(
  ranked: readonly Item[],
  schedule: Schedule,
  evaluate: (item: Item) => Evaluation | undefined,
): Item[] {
  const { stepNs, batch, leastGainNs } = schedule;
  const gains = new Map<Item, number>();
  for (const [index, item] of ranked.entries()) {
    const evaluation = evaluate(item);
    if (evaluation !== undefined && isAcceptable(evaluation, leastGainNs)) gains.set(item, evaluation.gainNs);
    const targetNs = schedule.targetNs - stepNs * Math.floor((index + 1) / batch);
    if ((index + 1) % batch === 0 && Math.max(leastGainNs, ...gains.values()) >= targetNs) break;
  }
  return [...gains].sort(([, a], [, b]) => b - a).map(([item]) => item);
}

export class PathOptimizer {
  private readonly stats = { tried: 0, kept: 0 };
  private readonly trial: Trial;
  private readonly prices: Prices;
  private readonly keepsTns: Guard;
  private readonly multipliers: MultiplierSchedule;
  /** The endpoints whose paths have been tried since the last change. */
  private readonly stuck = new Set<PinId>();
  private pricedAt = -Infinity;

  constructor(private readonly context: TransformContext) {
    this.trial = context.get(Trial);
    this.prices = context.get(Prices);
    this.keepsTns = tnsGuard(context.timer);
    this.multipliers = new MultiplierSchedule(this.prices, { scale: PRICE_SCALE, memory: 0, tnsWeight: 0 });
  }

  /** Hands `visit` one critical path after another, until `patience` of them have gained no more than `leastGainNs`. */
  async run(
    iterations: number,
    patience: number,
    leastGainNs: number,
    visit: (path: TimingPath) => void,
  ): Promise<Stats> {
    const { context, stats } = this;
    const slacksNs: number[] = [];
    const end = (stopped: string): Stats => ({ ...stats, iterations: slacksNs.length, stopped });
    while (slacksNs.length < iterations) {
      if (!(await context.proceed(slacksNs.length / iterations))) return end("interrupted");
      const { worstSlackNs } = context.timer;
      const path = worstSlackNs <= (slacksNs.at(-patience) ?? -Infinity) + leastGainNs ? undefined : this.nextPath();
      if (path === undefined) return end("nothing left to gain");
      slacksNs.push(worstSlackNs);
      visit(path);
    }
    return end("out of iterations");
  }

  /** The worst late path that is not known to be stuck. */
  private nextPath(): TimingPath | undefined {
    const { timer, design } = this.context;
    const path = timer
      .worstPaths(this.stuck.size + 1)
      .find(({ points, slackNs }) => !this.stuck.has(points[points.length - 1].pin) && slackNs < 0);
    if (path === undefined) return undefined;
    this.stuck.add(path.points[path.points.length - 1].pin);
    if (this.stats.kept >= this.pricedAt + CHANGES_PER_PRICING) {
      const { periodNs, worstSlackNs } = timer;
      const cellNs = (AREA_WEIGHT * periodNs) / gateCountOf(design);
      this.prices.rates = ratesOf(design, { cellNs, lateness: 1, slackFloorNs: worstSlackNs + PRICE_SCALE * periodNs });
      this.multipliers.update(periodNs);
      this.pricedAt = this.stats.kept;
    }
    timer.update();
    return path;
  }

  /** Keeps the best candidate that the judge accepts, and gives its gates. */
  improve(candidates: readonly Candidate[], schedule: Schedule): InstanceId[] | undefined {
    const ranked = candidates
      .filter(({ estimatedGainNs }) => estimatedGainNs > 0)
      .sort((a, b) => b.estimatedGainNs - a.estimatedGainNs);
    const replacements = new Map<Candidate, Replacement | undefined>();
    const best = search(ranked, schedule, (candidate) => {
      const replacement = candidate.replacement();
      replacements.set(candidate, replacement);
      return replacement && this.evaluate(replacement);
    });
    for (const candidate of best.slice(0, schedule.batch)) {
      let added: InstanceId[] | undefined;
      const edit = (): boolean => {
        added = this.install(replacements.get(candidate) as Replacement);
        return added !== undefined;
      };
      if (this.keep(edit)) return added;
    }
    return undefined;
  }

  /** Sizes and buffers a path as it stands, and keeps that if it gains enough. */
  sizeAndBufferPath(path: TimingPath, leastGainNs: number): boolean {
    const { timer } = this.context;
    const drivers = hopsOf(timer, path).map(({ driver }) => driver);
    const end = path.points[path.points.length - 1].pin;
    return this.keep(() => {
      this.sizeAndBuffer(drivers, []);
      return timer.endpointSlackNs(end) > path.slackNs + leastGainNs;
    });
  }

  private keep(edit: Edit): boolean {
    const { judge, timer } = this.context;
    const isKept = this.tentatively(() => judge.attempt(() => edit() !== false && this.keepsTns()));
    timer.update();
    if (isKept) this.stuck.clear();
    this.stats.kept += Number(isKept);
    return isKept;
  }

  /** By local timing, which is exact up to the sinks. Only the candidate that is to be kept has the whole design timed. */
  private evaluate(replacement: Replacement): Evaluation | undefined {
    const { design, timer } = this.context;
    const { local } = timer;
    const { window } = replacement;
    const sinks = sinksBehind(design, rootOf(window));
    const slewsNs = sinks.map((sink) => meanSlewNs(local, sink));
    const slackNs = local.slackNs(rootOf(window));
    const floorsNs = window.leaves.map((leaf) => Math.min(local.slackNs(leaf), slackNs));
    let evaluation: Evaluation | undefined;
    this.stats.tried++;
    this.tentatively(() => {
      if (this.install(replacement) === undefined) return false;
      const slacksNs = sinks.map((sink, at) => slackAfterSlewChangeNs(local, sink, slewsNs[at]));
      const marginsNs = window.leaves.map((leaf, at) => (design.hasPin(leaf) ? local.slackNs(leaf) - floorsNs[at] : 0));
      evaluation = { gainNs: Math.min(...slacksNs) - slackNs, sideMarginNs: Math.min(...marginsNs) };
      return false;
    });
    return evaluation;
  }

  /** Runs an edit in a transaction, and afterwards renews the prices wherever it has been. */
  private tentatively(edit: () => boolean): boolean {
    const { design } = this.context;
    const nets = new Set<NetId>();
    const unsubscribe = design.subscribe({
      instanceChanged: () => {},
      connectionChanged: (_, net) => void nets.add(net),
    });
    try {
      return design.transact(edit);
    } finally {
      unsubscribe();
      this.trial.settle(
        [...nets].flatMap((net) => (design.hasNet(net) && design.driverOf(net) !== NONE ? design.driverOf(net) : [])),
      );
    }
  }

  private install(replacement: Replacement): InstanceId[] | undefined {
    const { design, timer } = this.context;
    const { window, sources } = replacement;
    const ways = waysThrough(timer, this.prices, window.inner);
    const added = this.trial.apply(
      editOf(
        design,
        replacement,
        window.leaves.map((leaf) => lambdaOf(ways.get(leaf))),
      ),
    );
    if (added === undefined) return undefined;
    const old = [...window.leaves, ...window.inner, ...sources.map(({ driver }) => driver)];
    this.sizeAndBuffer(
      added.map((gate) => design.outputOf(gate)),
      old,
    );
    return added.filter((gate) => design.hasInstance(gate));
  }

  /** Sizes some drivers' gates, rebuilds the repeater trees behind them and at `around`, and sizes them again. */
  private sizeAndBuffer(drivers: readonly PinId[], around: readonly PinId[]): void {
    const { context, trial } = this;
    const { design } = context;
    const all = new Set([...around, ...drivers]);
    const size = (): void => {
      trial.settle(all);
      for (const driver of drivers.toReversed())
        if (design.hasPin(driver) && !design.isPort(driver)) context.get(Sizer).resize(design.instanceOf(driver));
    };
    size();
    const roots = new Set(trial.settle(all).map((driver) => treeRootOf(design, driver)));
    for (const root of [...roots].reverse()) {
      context.get(Rebufferer).rebuffer(root);
      for (const repeater of treeAt(design, root)?.repeaters ?? []) all.add(design.outputOf(repeater));
    }
    size();
    trial.settle(all);
  }
}

/** The sinks behind a driver's repeaters, which outlast any rebuilding of those. */
function sinksBehind(design: Design, driver: PinId): PinId[] {
  const pins = design.sinksOf(design.netOf(driver));
  const isPassed = (pin: PinId): boolean => isRebuildable(design, design.instanceOf(pin));
  for (const pin of pins)
    if (isPassed(pin)) pins.push(...design.sinksOf(design.netOf(design.outputOf(design.instanceOf(pin)))));
  return pins.filter((pin) => !isPassed(pin));
}
