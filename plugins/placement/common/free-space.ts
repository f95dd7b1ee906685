import { type Design, InputError, type InstanceId } from "tauten";
import { UNPLACED } from "tauten/design";
import type { Rectangle, SiteIndex } from "tauten/physical";
import { areaOf } from "../../kit/geometry.ts";
import { whatIf } from "./movables.ts";

/** The runs of sites that would be free without `instances`. */
export function freeSpace(index: SiteIndex, instances: readonly InstanceId[]): Rectangle[] {
  const { design } = index;
  const { dbuPerUm } = design;
  return whatIf(design, () => {
    for (const instance of instances) design.move(instance, design.spotOf(instance), UNPLACED);
    index.sync();
    return index.rows.flatMap((sites) =>
      sites.freeRuns().map(([start, end]) => ({
        leftUm: sites.xDbuOf(start) / dbuPerUm,
        bottomUm: sites.row.yDbu / dbuPerUm,
        rightUm: sites.xDbuOf(end) / dbuPerUm,
        topUm: (sites.row.yDbu + sites.row.heightDbu) / dbuPerUm,
      })),
    );
  });
}

export function outlineAreaUm2(design: Design, instances: readonly InstanceId[]): number {
  return instances.reduce(
    (sum, instance) => sum + design.cellOf(instance).widthUm * design.cellOf(instance).heightUm,
    0,
  );
}

export const MORE_ROOM = "Give the design a larger floorplan.";

/** The share of the free space that the instances fill. Throws if they need more than all of it. */
export function utilizationOf(design: Design, instances: readonly InstanceId[], free: readonly Rectangle[]): number {
  const neededUm2 = outlineAreaUm2(design, instances);
  const freeUm2 = free.reduce((sum, part) => sum + areaOf(part), 0);
  if (neededUm2 <= freeUm2 * (1 + 1e-9)) return Math.min(neededUm2 / freeUm2, 1);
  throw new InputError(
    `The design does not fit: its cells need ${neededUm2.toFixed(1)} µm², and its rows have ${freeUm2.toFixed(1)} µm² free. ${MORE_ROOM}`,
  );
}

/** The target density exceeds the utilisation by this share of the white space, and is at least `LEAST_DENSITY`. */
const PACKING_SHARE = 0.3;
const LEAST_DENSITY = 0.65;

export function usualDensity(utilization: number): number {
  return Math.max(utilization + PACKING_SHARE * (1 - utilization), LEAST_DENSITY);
}
