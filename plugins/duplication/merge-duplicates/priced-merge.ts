import { type InstanceId, type Move, type Services, Timer } from "tauten";
import { rootOf, treeAt } from "tauten/design";
import { Prices, Rebufferer, Sizer } from "tauten/optimize";
import { inputNetsOf } from "../../kit/pins.ts";
import { hasFreeGate } from "../common/copies.ts";
import { MAX_PRICED_SINKS, PricedEdits } from "../common/priced-edits.ts";
import { timedInputs } from "../common/surroundings.ts";
import { join, partnersOf, removeUnused } from "./join.ts";
import { findTwins } from "./twins.ts";

/** Merging as a priced move, which takes back the copies that the prices no longer pay for. */
export function pricedMerge(services: Services): Move {
  const [timer, prices] = [services.get(Timer), services.get(Prices)];
  const { design, local } = timer;
  const edits = new PricedEdits(services);
  let known: { sweep: number; twins: Map<InstanceId, readonly InstanceId[]> } | undefined;

  function merge(keeper: InstanceId, dropped: InstanceId): boolean {
    const inputs = [keeper, dropped].flatMap((gate) => timedInputs(timer, gate));
    // The twins' inputs may hang at different depths of one tree, so whole trees are priced.
    const sources = new Set(inputs.map((pin) => rootOf(design, local.driverOf(pin))));
    const trees = [design.outputOf(dropped), design.outputOf(keeper), ...sources].map((root) => treeAt(design, root));
    if (!trees.every((tree) => tree !== undefined) || trees.some(({ leaves }) => leaves.length > 2 * MAX_PRICED_SINKS))
      return false;
    if (!trees.slice(0, 2).every((tree) => hasFreeGate(timer, tree))) return false;
    const roots = [design.outputOf(keeper)];
    const isMerged = edits.attempt(trees.slice(0, 2), trees.slice(2), (settle) => {
      const nets = inputNetsOf(design, dropped);
      join(design, keeper, dropped);
      removeUnused(design, nets, (gate) => !sources.has(design.outputOf(gate)));
      settle(roots);
      services.get(Sizer).resize(keeper);
      settle(roots);
      services.get(Rebufferer).rebuffer(roots[0]);
      return roots;
    });
    if (isMerged)
      removeUnused(
        design,
        Array.from(sources, (source) => design.netOf(source)),
      );
    return isMerged;
  }

  return (driver) => {
    // Within a sweep, gates keep their signals; repeaters do not, and are buffering's business.
    if (known?.sweep !== prices.updateCount) known = { sweep: prices.updateCount, twins: findTwins(timer) };
    const gate = design.instanceOf(driver);
    const twins = known.twins.get(gate);
    if (twins === undefined || design.cellOf(gate).repeater || edits.isResting(driver)) return false;
    const [twin] = partnersOf(design, gate, twins);
    return twin !== undefined && merge(twin, gate);
  };
}
