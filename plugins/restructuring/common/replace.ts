/** Puts new gates in the place of a window, and keeps the local timing and the prices in step. */
import { type Design, type InstanceId, type NetId, NONE, type PinId, type Services, Timer } from "tauten";
import { netsOf, UNPLACED } from "tauten/design";
import { type MappedGate, Prices } from "tauten/optimize";
import { centreOf, Legalizer, type Point, placeAt, pointOf } from "tauten/physical";
import { byLevel } from "../../kit/pin-timing.ts";
import { outputsOf } from "../../kit/pins.ts";
import { rootOf, type Source, type Window } from "./window.ts";

/** New logic for a window. Its last gate takes over the root's net. */
export interface Replacement {
  readonly window: Window;
  readonly sources: readonly Source[];
  readonly gates: readonly MappedGate[];
  /** Where each gate is wanted. By default, at the median of its inputs and the root. */
  readonly points?: readonly Point[];
}

export function medianOf(points: readonly Point[]): Point {
  const median = (values: number[]): number => {
    values.sort((a, b) => a - b);
    return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  };
  return { xUm: median(points.map(({ xUm }) => xUm)), yUm: median(points.map(({ yUm }) => yUm)) };
}

/** Each gate at the median of its inputs and of `end`, and the last at `end` itself. */
export function medianPoints(starts: readonly Point[], gates: readonly MappedGate[], end: Point): Point[] {
  const points = [...starts];
  for (const { inputs } of gates.slice(0, -1))
    points.push(medianOf([...inputs.map((signal) => points[signal]).filter(({ xUm }) => !Number.isNaN(xUm)), end]));
  return [...points.slice(starts.length), end];
}

export class Replacer {
  private readonly timer: Timer;
  private readonly prices: Prices;

  constructor(private readonly services: Services) {
    this.timer = services.get(Timer);
    this.prices = services.get(Prices);
  }

  /**
   * Adds the gates, removes what is left idle, and places them. `lambdas`, by leaf, say how the new gates divide their
   * multipliers. Undefined if a gate fits nowhere, and the caller must then undo it all.
   */
  apply({ window, sources, gates, points }: Replacement, lambdas: readonly number[]): InstanceId[] | undefined {
    const { design } = this.timer;
    const root = rootOf(window);
    const [old, rootNet] = [design.instanceOf(root), design.netOf(root)];
    const isPlaced = design.statusOf(old) !== UNPLACED;
    const starts = sources.map(({ driver }) => pointOf(design, driver));
    const wanted = isPlaced ? (points ?? medianPoints(starts, gates, centreOf(design, old))) : [];
    const nets = sources.map(({ driver }) => design.netOf(driver));
    const shares = sources.map(({ literal }) => lambdas[literal >> 1] ?? 0);
    design.disconnect(root);
    const added = gates.map(({ cell, inputs }, index) => {
      const gate = design.addInstance(cell);
      design.assignBlock(gate, design.blockOf(old));
      for (const [input, signal] of inputs.entries()) design.connect(design.pinOf(gate, input), nets[signal]);
      nets.push(index === gates.length - 1 ? rootNet : design.addNet());
      design.connect(design.outputOf(gate), nets[nets.length - 1]);
      const inputShares = inputs.map((signal) => shares[signal]);
      this.prices.apportion(gate, inputShares);
      shares.push(inputShares.reduce((sum, share) => sum + share));
      return gate;
    });
    removeIdle(design, old);
    for (let index = wanted.length - 1; index >= 0; index--)
      if (!placeAt(design, this.services.get(Legalizer), added[index], wanted[index])) return undefined;
    return added;
  }

  /** Retimes those of some drivers that still exist, and works out their prices again. Returns them in order. */
  settle(drivers: Iterable<PinId>): PinId[] {
    const { design, local } = this.timer;
    const present = [...drivers].filter((driver) => design.hasPin(driver) && design.netOf(driver) !== NONE);
    // Any refresh brings the levels up to date.
    if (present.length > 0) local.refresh(present[0]);
    const order = byLevel(this.timer, present);
    for (const driver of order) local.refresh(driver);
    for (let at = order.length - 1; at >= 0; at--) {
      local.refreshRequired(order[at]);
      this.prices.reprice(order[at]);
    }
    return order;
  }
}

/** Removes a gate whose outputs feed nothing, and so on backward. */
function removeIdle(design: Design, first: InstanceId): void {
  const feedsNothing = (output: PinId): boolean =>
    design.netOf(output) === NONE || design.pinCountOf(design.netOf(output)) === 1;
  const pending = [first];
  for (const gate of pending) {
    if (gate === NONE || !design.hasInstance(gate)) continue;
    const { isCombinational, isSpecial, inputCount } = design.cellOf(gate);
    if (!isCombinational || isSpecial || !outputsOf(design, gate).every(feedsNothing) || !design.canRemove(gate))
      continue;
    const nets: NetId[] = netsOf(design, gate);
    design.removeInstance(gate);
    for (const [index, net] of nets.entries()) {
      if (net === NONE) continue;
      if (index >= inputCount) design.removeNet(net);
      else if (design.driverOf(net) !== NONE) pending.push(design.instanceOf(design.driverOf(net)));
    }
  }
}
