/** VPR's timing-driven annealing (Marquardt, Betz and Rose, FPGA 2000): the schedule, and the balance of the two costs. */
import { clamp, type Random, type Stats, type TransformContext } from "tauten";
import { type Layout, LUT } from "./layout.ts";
import { Mover, type Reach } from "./mover.ts";
import type { Timing } from "./timing.ts";
import { weighByCriticality, weighByPaths } from "./weights.ts";
declare const P: any;

export interface Schedule {
  readonly effort: number;
  readonly heat: number;
  readonly tradeoff: number;
  readonly weights: "criticality" | "paths";
  readonly sharpness: number;
  readonly elementMoves: number;
}

export class Annealer {
  private readonly layout: Layout;
  private readonly mover: Mover;
  private readonly weights: Float64Array;
  private readonly fresh: Float64Array;
  private best: { readonly merit: number; readonly state: Int32Array } | undefined;

  constructor(
    private readonly timing: Timing,
    random: Random,
    private readonly schedule: Schedule,
  ) {
    this.layout = timing.layout;
    this.mover = new Mover(timing.layout, random);
    this.weights = new Float64Array(timing.edgeNs.length);
    this.fresh = new Float64Array(timing.edgeNs.length);
  }

  async run(proceed: TransformContext["proceed"], afterTemperature?: () => void): Promise<Stats> {
    const { mover, schedule, layout } = this;
    const blockCount = new Set(layout.nodes().map((node) => (layout.kind[node] < LUT ? -node : layout.tileOf(node)))).size;
    const NT = P.nt ?? 60, UP = P.up ?? 10;
    const moveCount = Math.ceil((schedule.effort * blockCount ** (4 / 3)) / UP);
    const stats = { tried: 0, kept: 0 };
    const cold = P.cold ?? 0.02;
    for (let step = 0; step <= NT && (await proceed(step / NT)); step++) {
      const progress = step / NT;
      const heat = step === NT ? 0 : schedule.heat * (cold / schedule.heat) ** progress;
      for (let update = 0; update < UP; update++) {
        this.reprice(progress, step + update === 0 ? 1 : (P.mu ?? 0.1));
        mover.run(moveCount, heat / mover.boxes.netCount, heat > (P.eh ?? 9) ? 0 : schedule.elementMoves);
      }
      if (P.v && step % 4 == 0) console.log(step, heat.toFixed(3), this.timing.update().toFixed(3), mover.boxes.wirelength, layout.copiesLeft, ...[mover.blocks, mover.elements].flatMap(r => [r.tiles.toFixed(1), r.tried, (r.kept / r.tried).toFixed(2)]));
      for (const reach of [mover.blocks, mover.elements]) {
        stats.tried += reach.tried;
        stats.kept += reach.kept;
        this.adapt(reach);
      }
      if (afterTemperature !== undefined && heat < (P.dh ?? 99)) this.follow(afterTemperature);
      else mover.follow();
    }
    this.reprice(1, 0);
    if (this.best !== undefined) layout.restore(this.best.state);
    return stats;
  }

  private follow(edit: () => void): void {
    const { layout } = this;
    const classOf = layout.classOf.slice();
    const byClass = new Float64Array(layout.classes.length * layout.lutSize);
    for (const node of this.timing.order) for (let k = 0; k < layout.lutSize; k++) byClass[classOf[node] * layout.lutSize + k] += this.weights[node * layout.lutSize + k];
    for (let n = 0; n < layout.nodeLimit; n++) if (layout.kind[n] === 0) classOf[n] = -1;
    edit();
    this.timing.update();
    this.mover.follow();
    if (this.schedule.weights !== "paths") return;
    const flow = new Float64Array(layout.nodeLimit);
    for (const node of this.timing.order.toReversed()) {
      const first = node * layout.lutSize, end = first + layout.inputCount[node];
      if (layout.kind[node] === LUT) {
        let sum = 0;
        for (let e = first; e < end; e++) { if (classOf[node] !== layout.classOf[node]) this.weights[e] = byClass[layout.classOf[node] * layout.lutSize + e - first]; sum += this.weights[e]; }
        if (sum > 0) for (let e = first; e < end; e++) this.weights[e] *= flow[node] / sum;
      }
      for (let e = first; e < end; e++) flow[layout.source[e]] += this.weights[e];
    }
  }

  private adapt(reach: Reach): void {
    const { width, height } = this.layout;
    if (reach.tried > 0) reach.tiles = clamp(reach.tiles * (1 - (P.acc ?? 0.44) + reach.kept / reach.tried), P.minr ?? 1, Math.max(width, height));
    reach.tried = reach.kept = 0;
  }

  private reprice(progress: number, rate: number): void {
    const { timing, mover, weights, fresh, schedule } = this;
    const { inputCount, lutSize, nodeLimit } = timing.layout;
    timing.update();
    if (schedule.weights === "paths") weighByPaths(timing, schedule.sharpness * ((P.s0 ?? 0.2) + (1 - (P.s0 ?? 0.2)) * progress), fresh);
    else weighByCriticality(timing, 1 + ((P.ce ?? 8) - 1) * progress, fresh);
    let delayCost = 0;
    for (let node = 0; node < nodeLimit; node++) {
      for (let input = 0, edge = node * lutSize; input < lutSize; input++, edge++) {
        const isTimed = input < inputCount[node] && timing.edgeNs[edge] >= 0;
        weights[edge] = isTimed ? weights[edge] + rate * (fresh[edge] - weights[edge]) : 0;
        if (isTimed) delayCost += weights[edge] * timing.edgeNs[edge];
      }
    }
    const merit = timing.periodNs ** (P.ml ?? 0.9) * mover.boxes.cost ** (1 - (P.ml ?? 0.9));
    if (this.best === undefined || merit < this.best.merit) this.best = { merit, state: timing.layout.save() };
    mover.wirePrice = (1 - schedule.tradeoff) / Math.max(mover.boxes.cost, 1);
    mover.setDelayPrices(weights, delayCost > 0 ? schedule.tradeoff / delayCost : 0);
  }
}
