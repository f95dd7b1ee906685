import { type Move, NONE, type Services, Timer } from "tauten";
import { treeAt } from "tauten/design";
import { Prices, Rebufferer, Sizer } from "tauten/optimize";
import { centreOf, Legalizer, placeAt } from "tauten/physical";
import { hasFreeGate } from "../common/copies.ts";
import { MAX_PRICED_SINKS, PricedEdits } from "../common/priced-edits.ts";
import { faninNetsOf } from "../common/surroundings.ts";
import { Complements, replaceGate } from "./complement.ts";

/** A gate whose delay is priced below this many of the smallest inverter cannot pay for one. */
const LEAST_INVERTERS = 4;

/** The paper's source polarity inversion as a priced move: NAND for AND, say, with the tree behind it rebuilt to suit. */
export function pricedComplement(services: Services): Move {
  const [timer, prices, legalizer] = [services.get(Timer), services.get(Prices), services.get(Legalizer)];
  const [sizer, rebufferer] = [services.get(Sizer), services.get(Rebufferer)];
  const { design } = timer;
  const complements = new Complements(design.library);
  const edits = new PricedEdits(services);
  const inverter = design.library.repeaters.find(({ repeater }) => repeater === "inverter");

  return (driver) => {
    const gate = design.instanceOf(driver);
    if (gate === NONE || inverter === undefined) return false;
    const [cell] = complements.of(design.cellOf(gate));
    if (cell === undefined || edits.isResting(driver)) return false;
    const tree = treeAt(design, driver);
    if (tree === undefined || tree.leaves.length > MAX_PRICED_SINKS || !hasFreeGate(timer, tree)) return false;
    const savesInverter = tree.inversions.every(Boolean);
    if (!savesInverter && prices.mostGainAt(gate) < LEAST_INVERTERS * prices.rates.areaNsPerUm2 * inverter.areaUm2)
      return false;
    return edits.attempt([tree], faninNetsOf(timer, gate), (settle) => {
      const at = centreOf(design, gate);
      const [replacement, restorer] = [design.addInstance(cell), design.addInstance(inverter)];
      const [root, between, net] = [design.outputOf(replacement), design.addNet(), design.netOf(driver)];
      prices.inherit(replacement, gate, true);
      replaceGate(design, gate, replacement);
      design.connect(root, between);
      design.connect(design.pinOf(restorer, 0), between);
      design.connect(design.outputOf(restorer), net);
      if (!placeAt(design, legalizer, replacement, at) || !placeAt(design, legalizer, restorer, at)) return undefined;
      settle([root]);
      sizer.resize(restorer);
      sizer.resize(replacement);
      settle([root]);
      if (rebufferer.rebuffer(root)) sizer.resize(replacement);
      return [root];
    });
  };
}
