import { FALL, type InstanceId, Limits, type PinId, RISE, type Services, Timer } from "tauten";
import { latenessPrice, Prices, Sizer } from "tauten/optimize";
import { outputsOf } from "../../kit/pins.ts";
import type { Gates } from "./gates.ts";
import { type Replacement, Replacer } from "./replace.ts";
import { lambdaOf, type Way, waysThrough } from "./ways.ts";
import { isFree, rootOf, type Window } from "./window.ts";

/** A replacement must gain this share of its root's price in area, so that near-ties do not churn the netlist. */
const LEAST_GAIN = 0.1;
/** Area that new logic adds costs this many times its price more: later sweeps take back a size, but seldom a gate. */
const GROWTH_SURCHARGE = 2;
/** A gate through which a stage's delay is priced below this many of the smallest inverter seldom pays for new logic. */
const LEAST_INVERTERS = 12;
/** Unless that is more than this share of the whole design: the bar is there to save time, which a small one has. */
const LEAST_AREA_SHARE = 0.02;
const LONGEST_REST = 7;

/**
 * Judges new logic for a window by making, placing and sizing it. Its price is that of the Lagrangian, with each leaf
 * keeping the λ that it had to the root: so a signal that matters is worth moving forward past one that does not.
 */
export class PricedWindows {
  readonly timer: Timer;
  readonly prices: Prices;
  private readonly limits: Limits;
  private readonly replacer: Replacer;
  /** By root. A move is made anew for each step, so this does not outlive one. */
  private readonly rests = new Map<PinId, { length: number; left: number }>();

  constructor(
    private readonly services: Services,
    private readonly gates: Gates,
  ) {
    this.timer = services.get(Timer);
    this.prices = services.get(Prices);
    this.limits = services.get(Limits);
    this.replacer = new Replacer(services);
  }

  /** Counts a visit. After each that gains nothing, a root sits out more of them. */
  isDue(root: PinId): boolean {
    const { prices, gates } = this;
    const stagePrice = (prices.lambda(root, RISE) + prices.lambda(root, FALL)) * gates.repeaters.stageDelayNs;
    const leastUm2 = Math.min(
      LEAST_INVERTERS * (gates.inverters?.cell.areaUm2 ?? Infinity),
      LEAST_AREA_SHARE * this.timer.design.areaUm2,
    );
    if (stagePrice < leastUm2 * prices.rates.areaNsPerUm2) return false;
    const rest = this.rests.get(root);
    if (rest !== undefined && rest.left-- > 0) return false;
    if (!isFree(this.timer, root)) return false;
    const length = Math.min(2 * (rest?.length ?? 1) + 1, LONGEST_REST);
    this.rests.set(root, { length, left: length });
    return true;
  }

  waysThrough({ inner }: Window): Map<PinId, Way> {
    return waysThrough(this.timer, this.prices, inner);
  }

  /** Keeps the replacement that gains most, if any gains. */
  keepBest(replacements: readonly Replacement[]): boolean {
    if (replacements.length === 1) return this.attempt(replacements[0], true) > 0;
    const gains = replacements.map((replacement) => this.attempt(replacement, false));
    const most = Math.max(...gains);
    return most > 0 && this.attempt(replacements[gains.indexOf(most)], true) > 0;
  }

  /** Returns the gain. */
  private attempt(replacement: Replacement, keeps: boolean): number {
    const { timer, prices, replacer } = this;
    const { design } = timer;
    const { window, sources } = replacement;
    const root = rootOf(window);
    const outputs = [...window.inner, ...sources.slice(window.leaves.length).map(({ driver }) => driver)].flatMap(
      (driver) => outputsOf(design, design.instanceOf(driver)),
    );
    const gates = new Set(outputs.map((output) => design.instanceOf(output)));
    const drivers = replacer.settle(new Set([...window.leaves, ...outputs]));
    const ends = drivers.flatMap((driver) =>
      design.sinksOf(design.netOf(driver)).filter((pin) => !gates.has(design.instanceOf(pin))),
    );
    const ways = this.waysThrough(window);
    const marginNs = LEAST_GAIN * prices.rates.areaNsPerUm2 * design.cellOf(design.instanceOf(root)).areaUm2;
    const priceToBeat = this.priceOf(drivers, ends, root) - marginNs;
    const times = this.timesThrough(window.leaves, ways);
    const areaBeforeUm2 = design.areaUm2;
    let gain = -Infinity;
    const isKept = design.transact(() => {
      const added = replacer.apply(
        replacement,
        window.leaves.map((leaf) => lambdaOf(ways.get(leaf))),
      );
      if (added === undefined) return false;
      const made = added.map((gate) => design.outputOf(gate));
      const all = this.size(added, [...drivers, ...made]);
      const newRoot = made[made.length - 1];
      const inner = all.filter((driver) => driver !== newRoot && !window.leaves.includes(driver));
      const newTimes = this.timesThrough(window.leaves, waysThrough(timer, prices, [...inner, newRoot]));
      const surchargeNs = GROWTH_SURCHARGE * prices.rates.areaNsPerUm2 * Math.max(0, design.areaUm2 - areaBeforeUm2);
      gain = priceToBeat - this.priceOf(all, ends, newRoot) - surchargeNs;
      for (const [slot, timeNs] of times.entries()) {
        const gainNs = timeNs - newTimes[slot];
        if (Number.isFinite(gainNs)) gain += gainNs * (ways.get(window.leaves[slot >> 1]) as Way).lambdas[slot & 1];
      }
      return keeps && gain > 0;
    });
    if (!isKept) replacer.settle(drivers);
    return gain;
  }

  private size(added: readonly InstanceId[], drivers: readonly PinId[]): PinId[] {
    const sizer = this.services.get(Sizer);
    const order = this.replacer.settle(drivers);
    const resized = added.toReversed().filter((gate) => sizer.resize(gate));
    return resized.length === 0 ? order : this.replacer.settle(order);
  }

  /** By `2 * leaf + edge`: when its signal reaches the root. */
  private timesThrough(leaves: readonly PinId[], ways: ReadonlyMap<PinId, Way>): number[] {
    const { local } = this.timer;
    return leaves.flatMap((leaf) =>
      [RISE, FALL].map((edge) => (ways.get(leaf)?.delaysNs[edge] ?? Number.NaN) + local.arrivalNs(leaf, edge)),
    );
  }

  /** All but the delay from the leaves to the root. `ends` are the sinks at which the drivers' signals leave the window. */
  private priceOf(drivers: readonly PinId[], ends: readonly PinId[], root: PinId): number {
    const { prices, limits } = this;
    const { design, local } = this.timer;
    const { rates } = prices;
    let price = rates.areaNsPerUm2 * design.areaUm2;
    for (const driver of drivers) {
      price += (rates.wireNsPerUm * local.wireLoadFf(driver)) / (design.wire.ffPerUm || Infinity);
      price += rates.excessNs * limits.excessOf(driver);
    }
    let [rootSlackNs, sideSlackNs] = [Infinity, Infinity];
    for (const pin of ends) {
      if (!design.hasPin(pin)) continue;
      const isOnRoot = local.driverOf(pin) === root;
      for (let edge = RISE; edge <= FALL; edge++) {
        const timeNs = isOnRoot ? local.wireDelayNs(pin, edge) : local.arrivalNs(pin, edge);
        if (timeNs > -Infinity) price += prices.lambda(pin, edge) * timeNs;
        price += prices.slewPrice(pin, edge) * local.slewNs(pin, edge);
      }
      if (isOnRoot) rootSlackNs = Math.min(rootSlackNs, local.slackNs(pin));
      else sideSlackNs = Math.min(sideSlackNs, local.slackNs(pin));
    }
    return price + latenessPrice(rates, Math.min(rootSlackNs, sideSlackNs));
  }
}
