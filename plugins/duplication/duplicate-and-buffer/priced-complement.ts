import { type MoveGenerator, NONE, type Services, Timer } from "tauten";
import { treeAt } from "tauten/design";
import { Prices } from "tauten/optimize";
import { centreOf } from "tauten/physical";
import { totalLambda } from "../../kit/pin-timing.ts";
import { inputsOf } from "../../kit/pins.ts";
import { hasFreeGate } from "../common/copies.ts";
import { gateCandidate, MAX_PRICED_SINKS } from "../common/gate-candidates.ts";
import { Complements } from "./complement.ts";

/** A gate whose delay is priced below this many of the smallest inverter cannot pay for one. */
const MIN_INVERTERS = 4;

/** The paper's source polarity inversion as a move: NAND for AND, say, with the tree behind it rebuilt to suit. */
export function pricedComplement(services: Services): MoveGenerator {
  const [timer, prices] = [services.get(Timer), services.get(Prices)];
  const { design, local } = timer;
  const complements = new Complements(design.library);
  const [inverter] = design.library.repeaters.filter(({ repeater }) => repeater === "inverter");

  return {
    backOff: "unless-critical",
    isPromising(driver) {
      const gate = design.instanceOf(driver);
      if (gate === NONE || inverter === undefined || complements.of(design.cellOf(gate)).length === 0) return false;
      const tree = treeAt(design, driver);
      if (tree === undefined || tree.leaves.length > MAX_PRICED_SINKS || !hasFreeGate(timer, tree)) return false;
      const savesInverter = tree.inversions.every(Boolean);
      return savesInverter || prices.mostGainAt(gate) >= MIN_INVERTERS * prices.ofCell(inverter);
    },
    propose(root) {
      const gate = design.instanceOf(root);
      const [cell] = complements.of(design.cellOf(gate));
      const pins = inputsOf(design, gate);
      const at = centreOf(design, gate);
      return [
        gateCandidate(prices, design.cellOf(gate), {
          kind: "replace",
          root,
          replaced: [gate],
          inputs: pins.map((pin) => local.driverOf(pin)),
          lambdas: pins.map((pin) => totalLambda(prices, pin)),
          gates: [
            { cell, inputs: [...pins.keys()] },
            { cell: inverter, inputs: [pins.length] },
          ],
          points: [at, at],
        }),
      ];
    },
  };
}
