import { type Candidate, type MoveGenerator, type PinId, type Services, Timer } from "tauten";
import { Prices } from "tauten/optimize";
import { totalLambda } from "../../kit/pin-timing.ts";
import type { Gates } from "./gates.ts";
import { editOf, type Replacement } from "./replace.ts";
import { lambdaOf, type Way, waysThrough } from "./ways.ts";
import { isFree, rootOf, type Window } from "./window.ts";

/** A replacement must gain this share of its root's price in area, so that near-ties do not churn the netlist. */
const MIN_GAIN = 0.1;
/** Area that new logic adds costs this many times its price more: later sweeps take back a size, but seldom a gate. */
const AREA_SURCHARGE = 2;
/** A gate through which a stage's delay is priced below this many of the smallest inverter seldom pays for new logic. */
const MIN_INVERTERS = 12;
/** Unless that is more than this share of the whole design: the threshold is there to save time, which a small one has. */
const MIN_AREA_SHARE = 0.02;

/** What the moves share that propose new logic for a window. */
export class PricedWindows {
  readonly timer: Timer;
  readonly prices: Prices;

  constructor(
    services: Services,
    private readonly gates: Gates,
  ) {
    this.timer = services.get(Timer);
    this.prices = services.get(Prices);
  }

  /** A move that proposes the replacements of `rule` at each driver whose delay is priced highly enough. */
  moveOf(rule: (root: PinId) => readonly Replacement[]): MoveGenerator {
    return {
      backOff: "always",
      isPromising: (root) => this.isPromising(root),
      propose: (root) => rule(root).map((replacement) => this.candidateOf(replacement)),
    };
  }

  waysThrough({ inner }: Window): Map<PinId, Way> {
    return waysThrough(this.timer, this.prices, inner);
  }

  private isPromising(root: PinId): boolean {
    const { prices, gates } = this;
    const stagePrice = totalLambda(prices, root) * gates.repeaters.stageDelayNs;
    const isWorth = (areaUm2: number): boolean => stagePrice >= areaUm2 * prices.rates.areaNsPerUm2;
    return (
      (isWorth(MIN_INVERTERS * (gates.inverters?.cell.areaUm2 ?? Infinity)) ||
        isWorth(MIN_AREA_SHARE * this.timer.design.areaUm2)) &&
      isFree(this.timer, root)
    );
  }

  private candidateOf(replacement: Replacement): Candidate {
    const { design } = this.timer;
    const { window } = replacement;
    const ways = this.waysThrough(window);
    const lambdas = window.leaves.map((leaf) => lambdaOf(ways.get(leaf)));
    return {
      edits: [editOf(design, replacement, lambdas)],
      minGainNs: MIN_GAIN * this.prices.rates.areaNsPerUm2 * design.cellOf(design.instanceOf(rootOf(window))).areaUm2,
      areaSurcharge: AREA_SURCHARGE,
      refine: "size",
    };
  }
}
