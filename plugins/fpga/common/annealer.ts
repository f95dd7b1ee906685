/** VPR's timing-driven annealing (Marquardt, Betz and Rose, FPGA 2000): the schedule, and the balance of the two costs. */

import type { Stats, TransformContext } from "tauten";
import { clamp, type Random } from "tauten/base";
import { sumOf } from "../../kit/numbers.ts";
import { type Layout, LUT } from "./layout.ts";
import { Mover, type Reach } from "./mover.ts";
import { RunningWeights } from "./running-weights.ts";
import type { Timing } from "./timing.ts";
import { weighByCriticality, weighByPaths } from "./weights.ts";

/** `annealingOptions` describes these. */
export interface Schedule {
  readonly effort: number;
  readonly heat: number;
  readonly tradeoff: number;
  readonly weights: "criticality" | "paths";
  readonly sharpness: number;
  readonly elementMoves: number;
  readonly movePads: boolean;
}

/** Temperatures are in units of a mean net's cost. They fall geometrically, and one more at zero follows. */
const TEMPERATURE_COUNT = 60;
const DISORDERED_TEMPERATURE = 1;
const LAST_TEMPERATURE = 0.01;
/**
 * The layout is timed this often at each temperature, and each timing has this share in the running mean of the
 * weights.
 */
const TIMINGS_PER_TEMPERATURE = 8;
const SMOOTHING = 0.1;
/** Weights grow sharper as the layout cools, from this share of their last exponent. */
const FIRST_SHARPNESS = 0.2;
const CRITICALITY_EXPONENT = 8;
/** Lam's share of moves to accept, to which their reach adapts. */
const BEST_ACCEPTANCE = 0.44;
const WARM_REACH_TILES = 3;
/**
 * From this share of the schedule on, wire beyond the limit raises the wire cost by this factor at each temperature.
 */
const PENALTY_START = 0.3;
const WIRE_PENALTY_STEP = 1.15;

export class Annealer {
  private readonly layout: Layout;
  private readonly mover: Mover;
  private readonly weights: RunningWeights;
  private readonly fresh: Float64Array;
  private wirePenalty = 1;
  private best: { readonly merit: number; readonly state: Int32Array } | undefined;

  constructor(
    private readonly timing: Timing,
    random: Random,
    private readonly schedule: Schedule,
    private readonly mostWire = Infinity,
  ) {
    this.layout = timing.layout;
    this.mover = new Mover(timing.layout, random, schedule.movePads);
    this.weights = new RunningWeights(timing);
    this.fresh = new Float64Array(timing.edgeNs.length);
  }

  /** Leaves the layout at the best that it met. `afterTemperature` may add, delete and move copies. */
  async run(proceed: TransformContext["proceed"], afterTemperature?: () => void): Promise<Stats> {
    const { mover, schedule, layout } = this;
    const blocks = new Set(layout.nodes().map((node) => (layout.kind[node] < LUT ? -node : layout.tileOf(node))));
    const moveCount = Math.ceil((schedule.effort * blocks.size ** (4 / 3)) / TIMINGS_PER_TEMPERATURE);
    const startsDisordered = isDisordered(layout);
    const firstTemperature = Math.max(schedule.heat, startsDisordered ? DISORDERED_TEMPERATURE : LAST_TEMPERATURE);
    if (!startsDisordered) mover.blocks.tiles = mover.elements.tiles = WARM_REACH_TILES;
    const stats = { tried: 0, kept: 0 };
    for (let step = 0; step <= TEMPERATURE_COUNT && (await proceed(step / TEMPERATURE_COUNT)); step++) {
      const progress = step / TEMPERATURE_COUNT;
      const temperature = progress === 1 ? 0 : firstTemperature * (LAST_TEMPERATURE / firstTemperature) ** progress;
      for (let round = 0; round < TIMINGS_PER_TEMPERATURE; round++) {
        this.reprice(FIRST_SHARPNESS + (1 - FIRST_SHARPNESS) * progress);
        mover.run(moveCount, temperature / Math.max(mover.boxes.netCount, 1), schedule.elementMoves);
      }
      for (const reach of [mover.blocks, mover.elements]) {
        stats.tried += reach.tried;
        stats.kept += reach.kept;
        this.adapt(reach);
      }
      if (afterTemperature !== undefined) this.weights.carryOver(afterTemperature, schedule.weights === "paths");
      mover.follow();
      if (progress >= PENALTY_START) this.adaptWirePenalty();
    }
    const endsOver = mover.boxes.wirelength > this.mostWire;
    this.restoreBest();
    // It has frozen beyond the limit, so the best within it may be the start. Descent from there stays near the limit.
    for (let step = 0; endsOver && step < TEMPERATURE_COUNT && (await proceed(1)); step++) {
      this.reprice(1);
      mover.run(moveCount, 0, schedule.elementMoves);
      this.adaptWirePenalty();
    }
    if (endsOver) this.restoreBest();
    return stats;
  }

  private adaptWirePenalty(): void {
    const isOver = this.mover.boxes.wirelength > this.mostWire;
    this.wirePenalty = Math.max(this.wirePenalty * WIRE_PENALTY_STEP ** (isOver ? 1 : -0.5), 1);
  }

  private restoreBest(): void {
    this.timing.update();
    this.rememberIfBest();
    const { best, layout, schedule } = this;
    if (best !== undefined) this.weights.carryOver(() => layout.restore(best.state), schedule.weights === "paths");
    this.mover.follow();
  }

  private adapt(reach: Reach): void {
    const { width, height } = this.layout;
    if (reach.tried > 0)
      reach.tiles = clamp(reach.tiles * (1 - BEST_ACCEPTANCE + reach.kept / reach.tried), 1, Math.max(width, height));
    reach.tried = reach.kept = 0;
  }

  /** Each cost is measured against its present value, so that `tradeoff` means the same throughout. */
  private reprice(sharpening: number): void {
    const { timing, mover, weights, fresh, schedule } = this;
    timing.update();
    this.rememberIfBest();
    if (schedule.weights === "paths") weighByPaths(timing, schedule.sharpness * sharpening, fresh);
    else weighByCriticality(timing, CRITICALITY_EXPONENT * sharpening, fresh);
    const delayCost = weights.blend(fresh, SMOOTHING);
    mover.wirePrice = (this.wirePenalty * (1 - schedule.tradeoff)) / Math.max(mover.boxes.cost, 1);
    mover.setDelayPrices(weights.values, delayCost > 0 ? schedule.tradeoff / delayCost : 0);
  }

  /** The period varies far more than the wire from one timing to the next, and so weighs more here than in a move. */
  private rememberIfBest(): void {
    const wireExponent = (1 - this.schedule.tradeoff) ** 2;
    const merit = (this.timing.periodNs || 1) ** (1 - wireExponent) * this.mover.boxes.cost ** wireExponent;
    const isBest = this.best === undefined || (merit < this.best.merit && this.mover.boxes.wirelength <= this.mostWire);
    if (isBest) this.best = { merit, state: this.layout.save() };
  }
}

/** Whether nets of two nodes span over half as much as they would by chance, which is a third of each side. */
function isDisordered(layout: Layout): boolean {
  const lengths = layout
    .nodes()
    .flatMap((node) => {
      const [only, second] = layout.sinksOf(node);
      return only === undefined || second !== undefined ? [] : layout.distance(node, layout.nodeOf(only));
    })
    .filter((length) => length > 0);
  return sumOf(lengths) >= (lengths.length * (layout.width + layout.height)) / 6;
}
