import {
  canClone,
  cloneGate,
  Drive,
  FALL,
  Legalizer,
  type Move,
  NONE,
  type PinId,
  Prices,
  RISE,
  type Services,
  Sizer,
  Timer,
  treeAt,
  Rebufferer,
} from "tauten";
import { centreOf, placeAt } from "../common/copies.ts";
import { boxOf, nearestIn, pointOf } from "../common/geometry.ts";
import { bareTreeAt, timedInputs } from "../common/surroundings.ts";
import { cluster } from "./k-means.ts";
import { PricedEdits } from "./priced-edits.ts";

/** The estimate leaves out what resizing the two copies gains, so a split is tried if it promises this share of its cost. */
const OPTIMISM = Number(process.env.OP ?? 1);
const MAX_SINKS = 40;

/** Gate duplication as a priced move. It splits the sinks by place, as the paper does, or by their price for each femtofarad. */
export function pricedDuplication(services: Services): Move {
  const [timer, prices, legalizer, sizer] = [services.get(Timer), services.get(Prices), services.get(Legalizer), services.get(Sizer)];
  const { design, local } = timer;
  const edits = new PricedEdits(services);
  const drive = new Drive();

  /** What a femtofarad on its driver costs a sink. */
  const urgencyOf = (pin: PinId): number =>
    [RISE, FALL].reduce((sum, edge) => sum + prices.flow(pin, edge) * drive.delayNsPerFf[edge] + prices.slewPrice(pin, edge) * drive.slewNsPerFf[edge], 0);

  /** The sinks that a copy should take, and what it gains that neither group waits for the other's load. */
  function bestSplit(driver: PinId, sinks: readonly PinId[]): { moved: PinId[]; gain: number } {
    const wireFf = local.wireLoadFf(driver) / sinks.length;
    const items = sinks.map((pin) => ({ pin, urgency: urgencyOf(pin), loadFf: local.pinLoadFf(pin) + wireFf })).sort((a, b) => a.urgency / a.loadFf - b.urgency / b.loadFf);
    const sum = (some: typeof items, key: "urgency" | "loadFf"): number => some.reduce((total, item) => total + item[key], 0);
    const splits = items.slice(1).map((_, index) => items.slice(0, index + 1));
    if (sinks.length > 2) splits.push(...cluster(items.map(({ pin }) => pointOf(design, pin)), 2).map((group) => group.map((index) => items[index])).sort((a, b) => sum(a, "urgency") - sum(b, "urgency")).slice(0, 1));
    const [urgency, loadFf] = [sum(items, "urgency"), sum(items, "loadFf")];
    return splits
      .map((moved, index) => {
        const [movedUrgency, movedFf] = [sum(moved, "urgency"), sum(moved, "loadFf")];
        const bonus = index === items.length - 1 ? 1.2 : 1;
        return { moved: moved.map(({ pin }) => pin), gain: bonus * (movedUrgency * (loadFf - movedFf) + (urgency - movedUrgency) * movedFf) };
      })
      .reduce((a, b) => (b.gain > a.gain ? b : a));
  }

  return (driver) => {
    const gate = design.instanceOf(driver);
    const net = design.netOf(driver);
    if (gate === NONE || net === NONE || design.pinCountOf(net) < 3 || design.pinCountOf(net) > MAX_SINKS || design.cellOf(gate).repeater) return false;
    const [smallest] = design.library.sizesOf(design.cellOf(gate));
    if (smallest === undefined || edits.isResting(driver)) return false;
    const mostGain = prices.loadPrice(driver) * local.loadFf(driver, RISE);
    let cost = prices.rates.areaNsPerUm2 * smallest.areaUm2;
    if (mostGain < OPTIMISM * cost || !canClone(design, gate) || Number.isNaN(design.pinXUm(driver))) return false;
    for (const pin of timedInputs(timer, gate)) cost += prices.loadPrice(pin) * smallest.pins[design.indexOf(pin)].capacitanceFf;
    if (mostGain < OPTIMISM * cost) return false;
    const tree = process.env.RB ? treeAt(design, driver) : bareTreeAt(design, driver);
    if (!tree) return false;
    local.measureDrive(driver, drive);
    const { moved, gain } = bestSplit(driver, design.sinksOf(net));
    if (gain < OPTIMISM * cost || moved.some((pin) => design.isPort(pin))) return false;
    return edits.attempt(tree, (settle) => {
      const copy = cloneGate(design, gate, moved, smallest);
      const roots = [driver, design.outputOf(copy)];
      const at = process.env.NEAR ? nearestIn(boxOf(moved.map((pin) => pointOf(design, pin))), centreOf(design, gate)) : centreOf(design, gate);
      prices.inherit(copy, gate);
      if (!placeAt(design, legalizer, copy, at)) return undefined;
      settle(roots);
      sizer.resize(copy);
      sizer.resize(gate);
      if (process.env.RB) { settle(roots); for (const root of roots) services.get(Rebufferer).rebuffer(root); }
      return roots;
    });
  };
}
