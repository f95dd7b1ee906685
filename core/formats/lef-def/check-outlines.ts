import type { Warn } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { FIXED } from "../../design/layout/floorplan.ts";
import type { Cell } from "../../design/library/cell.ts";
import { Findings } from "../findings.ts";
import { pinIndexOf, SUPPLY_PIN, squareBitName } from "../lookup.ts";
import type { Outline, Technology } from "./lef-reader.ts";

/** Warns where the LEF of a cell in use disagrees with its Liberty, or has a rule that placement does not follow. */
export function checkOutlines(design: Design, { outlines, sites }: Technology, warn: Warn): void {
  if (outlines.size === 0) return;
  const [used, movable] = [new Set<Cell>(), new Set<Cell>()];
  for (const instance of design.instances()) {
    used.add(design.cellOf(instance));
    if (design.statusOf(instance) !== FIXED) movable.add(design.cellOf(instance));
  }
  const findings = new Findings();
  for (const cell of used) {
    const outline = outlines.get(cell.name);
    if (outline === undefined) continue;
    const note = (message: string, name = cell.name): void => findings.note(message, name, outline.mark);
    for (const [name, { isSupply }] of outline.pins) {
      if (!isSupply && pinIndexOf(cell, name) < 0 && !SUPPLY_PIN.test(name))
        note(
          "The pin % is not a signal pin in Liberty, so connections to it are neither timed nor kept.",
          `${cell.name}/${name}`,
        );
    }
    for (const { name } of cell.pins) {
      if (!outline.pins.has(name) && !outline.pins.has(squareBitName(name)))
        note(
          "The pin % of Liberty is not in the LEF, and is taken to lie at the cell's centre.",
          `${cell.name}/${name}`,
        );
    }
    if (cell.isMacro || !movable.has(cell)) continue;
    if (outline.hasEdgeType) note("The cell % has an edge type, but placement does not honour edge spacing.");
    if (outline.isAsymmetric) note("The SYMMETRY of the cell % is not honoured: placement may mirror it either way.");
    const rowHeightUm = design.floorplan?.rows.length
      ? design.floorplan.rows[0].heightDbu / design.dbuPerUm
      : sites.get(cell.site)?.heightUm;
    if (rowHeightUm !== undefined && Math.round(cell.heightUm / rowHeightUm) % 2 === 0 && hasSupplies(outline))
      note("The cell % spans an even number of rows, but placement does not match its supply rails to theirs.");
  }
  findings.report(warn);
}

function hasSupplies({ pins }: Outline): boolean {
  return [...pins.values()].some((pin) => pin.isSupply);
}
