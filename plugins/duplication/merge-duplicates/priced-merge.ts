import { type InstanceId, type MoveGenerator, type PinId, type Services, Timer } from "tauten";
import { treeAt } from "tauten/design";
import { Prices } from "tauten/optimize";
import { hasFreeGate } from "../common/copies.ts";
import { gateCandidate, MAX_PRICED_SINKS } from "../common/gate-candidates.ts";
import { partnersOf } from "./partners.ts";
import { findTwins } from "./twins.ts";

/** Merging as a move, which takes back the copies that the prices no longer pay for. */
export function pricedMerge(services: Services): MoveGenerator {
  const [timer, prices] = [services.get(Timer), services.get(Prices)];
  const { design } = timer;
  let known: { sweep: number; twins: Map<InstanceId, readonly InstanceId[]> } | undefined;

  function twinsAt(driver: PinId): readonly InstanceId[] {
    // Within a sweep, gates keep their signals; repeaters do not, and are buffering's business.
    if (known?.sweep !== prices.updateCount) known = { sweep: prices.updateCount, twins: findTwins(timer) };
    const gate = design.instanceOf(driver);
    const twins = known.twins.get(gate);
    return twins === undefined || design.cellOf(gate).repeater ? [] : twins;
  }

  function isFree(gate: InstanceId): boolean {
    const tree = treeAt(design, design.outputOf(gate));
    return tree !== undefined && tree.leaves.length <= 2 * MAX_PRICED_SINKS && hasFreeGate(timer, tree);
  }

  return {
    backOff: "unless-critical",
    isPromising: (driver) => twinsAt(driver).length > 0,
    propose(driver) {
      const instance = design.instanceOf(driver);
      const [into] = partnersOf(design, instance, twinsAt(driver));
      if (into === undefined || !isFree(instance) || !isFree(into)) return [];
      return [gateCandidate(prices, design.cellOf(instance), { kind: "merge", instance, into })];
    },
  };
}
