import { type Cell, InputError, type Services } from "tauten";
import { getOrCreate } from "tauten/base";
import type { Aig, AigLiteral } from "tauten/logic";
import type { Mapper, NetworkMapping, WindowMapping, WindowProblem } from "tauten/optimize";
import { symmetricInputsOf } from "../../kit/pin-symmetries.ts";
import { VARIABLES } from "../common/cuts.ts";
import { effectiveDelaysNs, Gates } from "../common/gates.ts";
import { Matches } from "../common/matches.ts";
import { type FixedGate, type FixedLibrary, NetworkCover } from "./network-cover.ts";
import { WindowCover } from "./window-cover.ts";

/** Maps by matching cuts of up to five leaves against the library, under every negation and permutation. */
export class CutMapper implements Mapper {
  private readonly gates: Gates;
  private readonly fixedLibraries = new Map<number, FixedLibrary>();
  private windows: WindowCover | undefined;

  constructor(services: Services) {
    this.gates = new Gates(services);
  }

  mapNetwork(aig: Aig, outputs: readonly AigLiteral[], fanout: number): NetworkMapping {
    const library = getOrCreate(this.fixedLibraries, fanout, () => fixedLibraryOf(this.gates, fanout));
    return new NetworkCover(library, aig, outputs).solve();
  }

  mapWindow(problem: WindowProblem): WindowMapping | undefined {
    this.windows ??= new WindowCover(this.gates);
    return this.windows.solve(problem);
  }
}

function fixedLibraryOf(gates: Gates, fanout: number): FixedLibrary {
  // A fixed load would make every larger size look quicker. Without one, sizes are just more gates to choose from.
  const cells = fanout > 0 ? gates.families.map(({ cell }) => cell) : gates.cells;
  const fixed = cells.filter((cell) => cell.inputCount > 0).map((cell) => fixedGateOf(cell, gates, fanout));
  const matches = new Matches(fixed.filter(({ cell }) => cell.inputCount > 1));
  const inverters = fixed
    .filter(({ cell }) => cell.repeater === "inverter")
    .flatMap((gate) => [0, 1].map((phase) => ({ gate, leaves: Uint8Array.of(phase) })));
  const both = VARIABLES[0] & VARIABLES[1];
  if (inverters.length === 0 || matches.of(both).length + matches.of(~both).length === 0)
    throw new InputError(
      "Mapping needs a usable inverter, and an AND, NAND, OR or NOR of two inputs. The library lacks one.",
    );
  return { matches, inverters };
}

function fixedGateOf(cell: Cell, { model, repeaters, unitFf, inverters }: Gates, fanout: number): FixedGate {
  // An input also slows whatever drives it, which is taken to be the smallest inverter.
  const driverNsPerFf = fanout > 0 ? (inverters?.sizes[0].nsPerFf ?? 0) : 0;
  const delaysNs = cell.pins
    .slice(0, cell.inputCount)
    .map(({ capacitanceFf }, input) =>
      effectiveDelaysNs(cell, input, fanout * unitFf, model, repeaters).map((delayNs) =>
        Number.isNaN(delayNs) ? -Infinity : Math.max(delayNs + driverNsPerFf * (capacitanceFf - unitFf), 0),
      ),
    );
  const classes = symmetricInputsOf(cell).flatMap((pins) => {
    const alike = new Map<string, number[]>();
    for (const pin of pins) getOrCreate(alike, delaysNs[pin].join(), () => []).push(pin);
    return [...alike.values()];
  });
  return { cell, classes, delaysNs: Float64Array.from(delaysNs.flat()) };
}
