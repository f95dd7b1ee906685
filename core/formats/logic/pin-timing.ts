/** The logic-level delay models. Each is a straight line in the load, which a table of four points holds exactly. */

import { FALL, LATE, RISE } from "../../design/ids.ts";
import { makeArc } from "../../design/library/arcs.ts";
import type { Arc, ArcKind, Cell, CellPin, Direction } from "../../design/library/cell.ts";
import type { PinTiming } from "../../design/library/generic.ts";
import type { Library } from "../../design/library/library.ts";
import { Table } from "../../design/library/table.ts";
import { untimedPin } from "../build-library.ts";

export function line(blockNs: number, nsPerFf: number): Table {
  return Table.of([], [0, 1], (_, loadFf) => blockNs + nsPerFf * loadFf);
}

const NO_SLEW = [line(0, 0), line(0, 0)];

export function linearTiming(loadFf: number, rise: Table, fall = rise): PinTiming {
  return { loadFf, delayNs: [rise, fall], slewNs: NO_SLEW };
}

/** Under the unit models every pin is a load of 1, so a driver's load is its number of fanouts. */
export function unitTiming(fanoutDelay: number, blockNs = 1): PinTiming {
  return linearTiming(1, line(blockNs, fanoutDelay));
}

export function timedPin(name: string, direction: Direction, loadFf: number, more?: Partial<CellPin>): CellPin {
  return { ...untimedPin(name, direction), capacitanceFf: loadFf, loadFf: Array(4).fill(loadFf), ...more };
}

export function timedArc(
  [index, from, to]: readonly [index: number, from: number, to: number],
  kind: ArcKind,
  transitions: number,
  { delayNs, slewNs }: PinTiming,
): Arc {
  return makeArc(index, from, to, kind, [{ transitions, when: undefined, delayNs, slewNs }]);
}

/** The smallest of the library's own inverters, and of several the quickest to drive four of its like. */
export function referenceInverter(library: Library): Cell | undefined {
  const delayNs = (cell: Cell, loadFf: number): number => inverterTiming(cell).delayNs[RISE]?.at(0, loadFf, LATE) ?? 0;
  const inverters = library.cells.filter((cell) => cell.repeater === "inverter" && cell.generic === undefined);
  const loadFf = 4 * (inverters[0]?.pins[0].capacitanceFf ?? 0);
  return inverters.sort((a, b) => a.areaUm2 - b.areaUm2 || delayNs(a, loadFf) - delayNs(b, loadFf))[0];
}

export function inverterTiming({ pins, arcs: [arc] }: Cell): PinTiming {
  const byOutputEdge = (tables: Arc["delayNs"]): Arc["delayNs"] => [tables[2 * FALL + RISE], tables[2 * RISE + FALL]];
  return { loadFf: pins[0].capacitanceFf, delayNs: byOutputEdge(arc.delayNs), slewNs: byOutputEdge(arc.slewNs) };
}
