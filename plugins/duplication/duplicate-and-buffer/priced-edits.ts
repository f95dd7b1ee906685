import { FALL, latenessPrice, type PinId, Prices, type RepeaterTree, RISE, type Services, Timer, NONE } from "tauten";
import { repeaterLibraryOf } from "../common/linear-gate.ts";
import { faninNetsOf, type LocalState, least, Surroundings } from "../common/surroundings.ts";

/** An edit must gain this share of its gate's price in area, so that near-ties do not churn the netlist. */
const LEAST_GAIN = Number(process.env.LG ?? 0.1);

const LONGEST_REST = Number(process.env.LR ?? 7);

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

  /** Counts a visit. Trials are dear, so a gate sits out twice as many visits after each that fails. */
  isResting(root: PinId): boolean {
    const rest = this.rests.get(root);
    return rest !== undefined && rest.left-- > 0;
  }

  /**
   * Keeps an edit of a gate's tree if that lowers Σ λ·delay plus weighted area. The edit returns the roots that now stand
   * for the gate. It may call `settle` with them on the way, before it asks a priced service to go on.
   */
  attempt(tree: RepeaterTree, edit: (settle: (roots: readonly PinId[]) => void) => readonly PinId[] | undefined): boolean {
    const { design } = this.timer;
    const gate = design.instanceOf(tree.root);
    const surroundings = new Surroundings(this.services, [tree], faninNetsOf(this.timer, gate), this.delayPerSlew);
    const settle = (roots: readonly PinId[]): LocalState => this.reprice(surroundings.measure(roots));
    const marginNs = LEAST_GAIN * this.prices.rates.areaNsPerUm2 * design.cellOf(gate).areaUm2;
    const priceToBeat = this.priceOf(surroundings, this.reprice(surroundings.before)) - marginNs;
    const isKept = design.transact(() => {
      const roots = edit(settle);
      return roots !== undefined && this.priceOf(surroundings, settle(roots)) < priceToBeat;
    });
    if (isKept) return true;
    settle([tree.root]);
    const length = Math.min(2 * (this.rests.get(tree.root)?.length ?? 1) + 1, LONGEST_REST);
    this.rests.set(tree.root, { length, left: length });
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
    let price = rates.excessNs * excess + latenessPrice(rates, least(slacksNs));
    for (const driver of drivers) {
      price += (rates.wireNsPerUm * local.wireLoadFf(driver)) / (design.wire.ffPerUm || Infinity);
      if (!sources.has(driver)) price += this.gatePrice(driver);
      for (let pin = design.firstPin(design.netOf(driver)); pin !== NONE; pin = design.nextPin(pin)) {
        for (let edge = RISE; edge <= FALL; edge++) {
          if (pin !== driver) price += prices.flow(pin, edge) * local.wireDelayNs(pin, edge);
          else if (sources.has(pin) && local.arrivalNs(pin, edge) > -Infinity) price += prices.flow(pin, edge) * local.arrivalNs(pin, edge);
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
        price += this.prices.arcFlow(gate, arc.index, transition) * local.arcDelayNs(gate, arc, transition) || 0;
    }
    return price;
  }
}
