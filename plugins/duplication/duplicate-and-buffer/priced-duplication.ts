import { FALL, type MoveGenerator, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import { canClone, treeAt } from "tauten/design";
import { Prices } from "tauten/optimize";
import { type Point, pointOf } from "tauten/physical";
import { Drive } from "tauten/timing";
import { hasFreeGate } from "../common/copies.ts";
import { gateCandidate, MAX_PRICED_SINKS } from "../common/gate-candidates.ts";
import { timedInputs } from "../common/surroundings.ts";
import { cluster } from "./k-means.ts";

/** A split by place also parts the wire more cleanly than the sinks' equal shares of it suggest. */
const PLACE_BONUS = 1.2;

interface PricedSink extends Point {
  readonly pin: PinId;
  /** What a femtofarad on the driver costs this sink. */
  readonly urgency: number;
  /** With its share of the wire. */
  readonly loadFf: number;
}

/** The idler group of the best split, and what is gained when neither group waits for the other's load. */
function bestSplit(sinks: readonly PricedSink[]): { moved: readonly PricedSink[]; gain: number } {
  const sum = (group: readonly PricedSink[], key: "urgency" | "loadFf"): number =>
    group.reduce((total, sink) => total + sink[key], 0);
  const [urgency, loadFf] = [sum(sinks, "urgency"), sum(sinks, "loadFf")];
  const gainOf = (moved: readonly PricedSink[]): number =>
    sum(moved, "urgency") * (loadFf - sum(moved, "loadFf")) + (urgency - sum(moved, "urgency")) * sum(moved, "loadFf");
  const [near] = cluster(sinks, 2)
    .map((group) => group.map((index) => sinks[index]))
    .sort((a, b) => sum(a, "urgency") - sum(b, "urgency"));
  const idlestFirst = sinks.toSorted((a, b) => a.urgency / a.loadFf - b.urgency / b.loadFf);
  return idlestFirst
    .slice(1)
    .map((_, index) => idlestFirst.slice(0, index + 1))
    .map((moved) => ({ moved, gain: gainOf(moved) }))
    .reduce((a, b) => (b.gain > a.gain ? b : a), {
      moved: near,
      gain: gainOf(near) * (sinks.length > 2 ? PLACE_BONUS : 1),
    });
}

/** Gate duplication as a move. It splits the sinks by place, as the paper does, or by urgency for their load. */
export function pricedDuplication(services: Services): MoveGenerator {
  const [timer, prices] = [services.get(Timer), services.get(Prices)];
  const { design, local } = timer;
  const drive = new Drive();

  function pricedSinksOf(driver: PinId): PricedSink[] {
    const pins = design.sinksOf(design.netOf(driver));
    const wireFf = local.wireLoadFf(driver) / pins.length;
    const urgencyOf = (pin: PinId, edge: number): number =>
      prices.lambda(pin, edge) * drive.delayNsPerFf[edge] + prices.slewPrice(pin, edge) * drive.slewNsPerFf[edge];
    local.measureDrive(driver, drive);
    return pins.map((pin) => ({
      ...pointOf(design, pin),
      pin,
      urgency: urgencyOf(pin, RISE) + urgencyOf(pin, FALL),
      loadFf: local.pinLoadFf(pin) + wireFf,
    }));
  }

  /** The sinks that a copy of the driver's gate should take, if the split is estimated to pay for the copy. */
  function sinksToMove(driver: PinId): PinId[] | undefined {
    const gate = design.instanceOf(driver);
    const sinkCount = design.netOf(driver) === NONE ? 0 : design.pinCountOf(design.netOf(driver)) - 1;
    if (gate === NONE || sinkCount < 2 || sinkCount > MAX_PRICED_SINKS || design.cellOf(gate).repeater)
      return undefined;
    if (Number.isNaN(design.pinXUm(driver)) || !canClone(design, gate)) return undefined;
    const [smallest] = design.library.sizesOf(design.cellOf(gate));
    const cost = timedInputs(timer, gate).reduce(
      (sum, pin) => sum + prices.loadPrice(pin) * smallest.pins[design.indexOf(pin)].capacitanceFf,
      prices.ofCell(smallest),
    );
    if (prices.loadPrice(driver) * local.loadFf(driver, RISE) < cost) return undefined;
    const { moved, gain } = bestSplit(pricedSinksOf(driver));
    // A port stays on its net, which often has its name.
    if (!(gain > cost) || moved.some(({ pin }) => design.isPort(pin))) return undefined;
    const tree = treeAt(design, driver);
    const isFree = tree !== undefined && tree.leaves.length <= MAX_PRICED_SINKS && hasFreeGate(timer, tree);
    return isFree ? moved.map(({ pin }) => pin) : undefined;
  }

  return {
    backOff: "unless-critical",
    isPromising: (driver) => sinksToMove(driver) !== undefined,
    propose(driver) {
      const instance = design.instanceOf(driver);
      const [cell] = design.library.sizesOf(design.cellOf(instance));
      const sinks = sinksToMove(driver);
      return sinks ? [gateCandidate(prices, design.cellOf(instance), { kind: "clone", instance, cell, sinks })] : [];
    },
  };
}
