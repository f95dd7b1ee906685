/** Finds the pins that a netlist names, and words the messages for names that the library lacks. */
import { suggest } from "../base/spelling.ts";
import type { Cell } from "../design/library/cell.ts";
import type { Library } from "../design/library/library.ts";

/** Supply pins that netlists name although a library without `pg_pin` groups does not. */
export const SUPPLY_PIN = /^(VDD|VSS|VCC|GND|VPWR|VGND|VPB|VNB|VNW|VPW|VBP|VBN)\w?$/i;

/** A library's name for a bit of a bus, such as `D<3>`, as the LEF and DEF readers give it: `D[3]`. */
export function squareBitName(pinName: string): string {
  return pinName.replace(/[<({](\d+)[>)}]$/, "[$1]");
}

export function unknownCell(library: Library, cellName: string, instanceName: string): string {
  const hint = suggest(
    cellName,
    library.cells.map((cell) => cell.name),
  );
  return `No library has the cell "${cellName}" of instance "${instanceName}".${hint || " Is a Liberty or LEF file missing?"}`;
}

export function unknownPin(cell: Cell, pinName: string): string {
  return `Cell "${cell.name}" has no pin "${pinName}".${suggest(
    pinName,
    cell.pins.map((pin) => pin.name),
  )}`;
}

const indicesByName = new WeakMap<Cell, Map<string, number>>();

/** The index of the cell's pin of that name, or −1. */
export function pinIndexOf(cell: Cell, pinName: string): number {
  let indices = indicesByName.get(cell);
  if (indices === undefined) {
    indices = new Map(cell.pins.flatMap(({ name }, index) => [squareBitName(name), name].map((key) => [key, index])));
    indicesByName.set(cell, indices);
  }
  return indices.get(pinName) ?? -1;
}
