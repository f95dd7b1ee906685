import { InputError } from "../../base/errors.ts";
import { EARLY, LATE } from "../../design/ids.ts";
import { makeArc } from "../../design/library/arcs.ts";
import type { Cell, CellDefinition } from "../../design/library/cell.ts";
import type { Library, OperatingConditions } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import type { LibertyLibrary } from "./reader.ts";

/**
 * Puts the cells and wire loads under the operating conditions that the constraints chose, by bound. The netlist refers
 * to them by now, so they are changed in place, before any timer has seen them.
 */
export function rescale(
  library: Library,
  sources: readonly LibertyLibrary[],
  chosen: readonly (OperatingConditions | undefined)[],
): void {
  if (chosen.every((conditions) => conditions === undefined)) return;
  const done = new Set<string>();
  for (const [position, source] of sources.entries()) {
    const late = source.under?.(chosen[LATE]);
    const early = chosen[EARLY] === chosen[LATE] ? late : source.under?.(chosen[EARLY]);
    const supplyV = chosen[LATE]?.voltageV ?? source.traits.supplyV;
    for (const [index, { name }] of source.cells.entries()) {
      if (done.has(name)) continue;
      done.add(name);
      const cell = library.find(name) as Cell;
      Object.assign(cell, { supplyV }, late && early && figuresOf(cell, late.cells[index], early.cells[index]));
    }
    if (position > 0) continue;
    Object.assign(library.traits, { supplyV });
    for (const [name, wireLoad] of library.traits.wireLoads)
      Object.assign(wireLoad, late?.traits.wireLoads.get(name), { tree: chosen[LATE]?.tree ?? wireLoad.tree });
  }
}

function shapeOf({ pins, arcs, checks }: CellDefinition): string {
  return JSON.stringify([
    pins.map(({ name }) => name),
    arcs.map(({ from, to, kind, variants }) => [from, to, kind, variants.length]),
    checks.map(({ kind, pin, clockPin }) => [kind, pin, clockPin]),
  ]);
}

function figuresOf(cell: Cell, late: CellDefinition, early: CellDefinition): Partial<CellDefinition> {
  if (shapeOf(late) !== shapeOf(cell) || shapeOf(early) !== shapeOf(cell))
    throw new InputError(`The scaled_cell of "${cell.name}" must have the same pins and timing groups as its cell.`);
  type Tables = readonly (Table | undefined)[];
  const join = (lates: Tables, earlies: Tables): Tables => lates.map((table, edge) => table?.withEarly(earlies[edge]));
  return {
    pins: late.pins.map((pin, index) => ({
      ...pin,
      xUm: cell.pins[index].xUm,
      yUm: cell.pins[index].yUm,
      loadFf: [...pin.loadFf.slice(0, 2), ...early.pins[index].loadFf.slice(2)],
    })),
    arcs: late.arcs.map(({ index, from, to, kind, variants }) => {
      const joined = variants.map((variant, position) => {
        const { delayNs, slewNs } = early.arcs[index].variants[position];
        return { ...variant, delayNs: join(variant.delayNs, delayNs), slewNs: join(variant.slewNs, slewNs) };
      });
      return makeArc(index, from, to, kind, joined);
    }),
    checks: late.checks.map((check, index) =>
      check.kind === "setup" || check.kind === "recovery" ? check : early.checks[index],
    ),
    internalPower: late.internalPower,
    leakageUw: late.leakageUw,
    stateLeakage: late.stateLeakage,
  };
}
