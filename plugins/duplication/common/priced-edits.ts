import { FALL, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { latenessPrice, Prices } from "tauten/optimize";
import { repeaterLibraryOf } from "../../kit/linear-repeaters.ts";
import { minOf } from "../../kit/numbers.ts";
import { type LocalState, Surroundings } from "./surroundings.ts";

/** An edit must gain this share of its gate's price in area, so that near-ties do not churn the netlist. */
const LEAST_GAIN = 0.1;

const LONGEST_REST = 7;
/** A tree with more leaves than this is left to buffering. */
export const MAX_PRICED_SINKS = 40;

/** Judges an edit that replaces gates by making it, and pricing all the nets that it touches. */
export class PricedEdits {
  private readonly timer: Timer;
  private readonly prices: Prices;
  private readonly delayPerSlew: number;
  /** By root. A move is made anew for each step, so this does not outlive one. */
  private readonly rests = new Map<PinId, { length: number; left: number }>();

  constructor(private readonly services: Services) {
    this.timer = services.get(Timer);
    this.prices = services.get(Prices);
    this.delayPerSlew = repeaterLibraryOf(services).delayPerSlew;
  }

  /** Counts a visit. Trials are dear, so after each that fails a gate sits out more visits, unless it is about the worst. */
  isResting(root: PinId): boolean {
    const rest = this.rests.get(root);
    return rest !== undefined && rest.left-- > 0 && this.timer.local.slackNs(root) >= this.prices.rates.slackFloorNs;
  }

  /**
   * Keeps an edit of some gates' trees if that lowers Σ λ·delay plus weighted area. The edit returns the roots that now
   * stand for the gates. It may call `settle` with them on the way, before it asks a priced service to go on.
   */
  attempt(
    trees: readonly RepeaterTree[],
    fanins: readonly RepeaterTree[],
    edit: (settle: (roots: readonly PinId[]) => void) => readonly PinId[] | undefined,
  ): boolean {
    const { design } = this.timer;
    const [{ root }] = trees;
    const surroundings = new Surroundings(this.services, trees, fanins, this.delayPerSlew);
    const settle = (roots: readonly PinId[]): LocalState => this.reprice(surroundings.measure(roots));
    const marginNs = LEAST_GAIN * this.prices.rates.areaNsPerUm2 * design.cellOf(design.instanceOf(root)).areaUm2;
    const priceToBeat = this.priceOf(surroundings, this.reprice(surroundings.before)) - marginNs;
    const isKept = design.transact(() => {
      const roots = edit(settle);
      return roots !== undefined && this.priceOf(surroundings, settle(roots)) < priceToBeat;
    });
    if (isKept) return true;
    settle(trees.map((tree) => tree.root));
    const length = Math.min(2 * (this.rests.get(root)?.length ?? 1) + 1, LONGEST_REST);
    this.rests.set(root, { length, left: length });
    return false;
  }

  private reprice(state: LocalState): LocalState {
    for (const driver of state.drivers.toReversed()) {
      this.timer.local.refreshRequired(driver);
      this.prices.reprice(driver);
    }
    return state;
  }

  private priceOf({ sources, leaves }: Surroundings, { drivers, slacksNs, excess }: LocalState): number {
    const { prices } = this;
    const { design, local } = this.timer;
    const { rates } = prices;
    let price = rates.excessNs * excess + latenessPrice(rates, minOf(slacksNs));
    for (const driver of drivers) {
      price += (rates.wireNsPerUm * local.wireLoadFf(driver)) / (design.wire.ffPerUm || Infinity);
      if (!sources.has(driver)) price += this.gatePrice(driver);
      for (let pin = design.firstPin(design.netOf(driver)); pin !== NONE; pin = design.nextPin(pin)) {
        for (let edge = RISE; edge <= FALL; edge++) {
          if (pin !== driver) price += prices.lambda(pin, edge) * local.wireDelayNs(pin, edge);
          else if (sources.has(pin) && local.arrivalNs(pin, edge) > -Infinity)
            price += prices.lambda(pin, edge) * local.arrivalNs(pin, edge);
          if (leaves.has(pin)) price += prices.slewPrice(pin, edge) * local.slewNs(pin, edge);
        }
      }
    }
    return price;
  }

  private gatePrice(driver: PinId): number {
    const { design, local } = this.timer;
    const gate = design.instanceOf(driver);
    let price = this.prices.rates.areaNsPerUm2 * design.cellOf(gate).areaUm2;
    for (const arc of local.arcsOf(gate)) {
      for (let transition = 0; transition < 4; transition++)
        price += this.prices.arcLambda(gate, arc.index, transition) * local.arcDelayNs(gate, arc, transition) || 0;
    }
    return price;
  }
}
