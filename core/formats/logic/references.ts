import { InputError, type Place, type Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { Library } from "../../design/library/library.ts";
import { gateCover } from "../../logic/cover.ts";
import { pinIndexOf, unknownPin } from "../lookup.ts";
import { genericCell } from "./generic-cells.ts";
import type { Reference } from "./model.ts";
import { yosysRegister } from "./yosys-cells.ts";

/** An instance to be, with the net of each of its cell's pins. */
export interface Gate {
  readonly cell: Cell;
  readonly nets: readonly (string | undefined)[];
  readonly place: Place;
}

/** Finds the cell of each `.gate` and `.subckt`, in the library or among Yosys's registers. */
export function resolveReferences(references: readonly Reference[], library: Library, warn: Warn): Gate[] {
  const unstated = references.find(({ name, parameters }) => name === "$dff" && !parameters.has("CLK_POLARITY"));
  if (unstated !== undefined)
    warn(
      "A $dff without its CLK_POLARITY is taken to clock on the rising edge. Use write_blif -param.",
      unstated.place,
    );
  const configured = references.find(({ name, parameters }) => parameters.size > 0 && isLibraryGate(name, library));
  if (configured !== undefined)
    warn(
      `The .param of a library's gate, as of this ${configured.name}, is neither applied nor written back.`,
      configured.place,
    );
  return references.map((reference) => {
    const { place } = reference;
    const { cell, firstPin } = cellOf(reference, library);
    const nets: (string | undefined)[] = cell.pins.map(() => undefined);
    for (const [pin, net] of reference.nets) {
      const index = pin === firstPin ? 0 : pinIndexOf(cell, pin);
      if (index >= 0) nets[index] = net;
      else if (!cell.otherPins.includes(pin))
        throw new InputError(unknownPin({ ...cell, name: reference.name }, pin), place);
    }
    const mayLackClock = cell.generic?.kind === "latch" && cell.generic.type === "global";
    const open = nets.indexOf(undefined, mayLackClock ? 1 : 0);
    if (open >= 0 && open < cell.inputCount)
      throw new InputError(`The input "${cell.pins[open].name}" of this ${reference.name} is not connected.`, place);
    return { cell, nets, place };
  });
}

function isLibraryGate(name: string, library: Library): boolean {
  const cell = library.find(name);
  return cell !== undefined && cell.generic === undefined;
}

/** A plain register becomes a `.latch`, which every tool reads, and whose first pin may then have another name. */
function cellOf({ name, parameters, nets, place }: Reference, library: Library): { cell: Cell; firstPin?: string } {
  if (isLibraryGate(name, library)) return { cell: library.find(name) as Cell };
  // ABC makes these up for a library that has no tie cell.
  if (name === "_const0_" || name === "_const1_") {
    const cover = gateCover(name === "_const1_" ? "and" : "nand", 0);
    return { cell: genericCell(library, { kind: "gate", cover }), firstPin: "z" };
  }
  const type = /^0+$/.test(parameters.get("CLK_POLARITY") ?? "") ? "fe" : "re";
  const shape = name === "$dff" && nets.has("D") ? ({ type, clock: "CLK", others: [] } as const) : yosysRegister(name);
  if (shape === undefined) throw new InputError(unknownGate(name, library), place);
  if (shape.others.length > 0) return { cell: genericCell(library, { kind: "yosys", name }) };
  return { cell: genericCell(library, { kind: "latch", type: shape.type, initial: 2 }), firstPin: shape.clock };
}

function unknownGate(name: string, library: Library): string {
  if (library.traits.fabric !== undefined)
    return `The hard block "${name}" is in use, but only LUTs and flip-flops are modelled. Map it to .names and .latch.`;
  const known = library.cells.flatMap((cell) => (cell.generic === undefined ? cell.name : []));
  const advice = name.startsWith("$")
    ? " In Yosys, run techmap before write_blif, and leave out -icells."
    : suggest(name, known) || " Name the library that has it under genlib, or with --genlib.";
  return `"${name}" is neither a gate of a library nor a model with contents in this file.${advice}`;
}
