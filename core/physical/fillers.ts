import type { Design } from "../design/design.ts";
import type { InstanceId } from "../design/ids.ts";
import { MIRROR_Y, PLACED } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";
import type { SiteIndex, SiteRow } from "./site-index.ts";

/**
 * Takes the fillers that are neither fixed nor protected out of the design, so that their sites are free. The function
 * that it returns puts back those that still fit, and fills what else was covered with fillers of the same kinds.
 */
export function liftFillers(index: SiteIndex): () => void {
  const { design } = index;
  if (design.total((cell) => Number(cell.isFiller === true)) === 0) return () => {};
  const isLoose = (instance: InstanceId): boolean =>
    design.cellOf(instance).isFiller === true && design.statusOf(instance) === PLACED && design.canRemove(instance);
  const lifted = design
    .instances()
    .filter(isLoose)
    .map((instance) => ({ instance, cell: design.cellOf(instance) }));
  index.sync();
  const formerUsers = new Map(index.rows.map(({ row, users }) => [row, users.slice()]));
  for (const { instance } of lifted) design.removeInstance(instance);

  return () => {
    index.sync();
    for (const { instance, cell } of lifted) {
      const [xDbu, yDbu] = [design.xDbu(instance), design.yDbu(instance)];
      if (!index.isCovered(xDbu, yDbu, xDbu + design.widthDbu(cell), yDbu + design.heightDbu(cell), 0)) continue;
      design.restoreFiller(instance, cell);
      index.sync();
    }
    const kinds = [...new Set(lifted.map(({ cell }) => cell))].sort((a, b) => b.widthUm - a.widthUm);
    for (const sites of index.rows) {
      const fitting = kinds.filter(
        (cell) => index.accepts(sites, cell) && design.heightDbu(cell) === sites.row.heightDbu,
      );
      fillRow(design, sites, formerUsers.get(sites.row), fitting);
    }
  };
}

function fillRow(
  design: Design,
  sites: SiteRow,
  formerUsers: Int32Array | undefined,
  widestFirst: readonly Cell[],
): void {
  const widthOf = (cell: Cell): number => sites.sitesFor(design.widthDbu(cell));
  for (let site = 0; formerUsers !== undefined && site < formerUsers.length; ) {
    let gap = 0;
    while (sites.users[site + gap] === 0 && formerUsers[site + gap] > 0) gap++;
    const cell = gap === 0 ? undefined : widestFirst.find((kind) => widthOf(kind) <= gap);
    if (cell !== undefined) {
      const { yDbu, orientation } = sites.row;
      design.move(design.addInstance(cell), { xDbu: sites.xDbuOf(site), yDbu, orientation: orientation & MIRROR_Y });
    }
    site += cell === undefined ? 1 : widthOf(cell);
  }
}
