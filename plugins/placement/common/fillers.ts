import type { Random } from "tauten/base";
import { sumOf } from "../../kit/numbers.ts";
import type { DensityGrid } from "./density.ts";

/** Centres for `count` fillers, as x and y in turn, shared among the bins by the room that the grid has left in each. */
export function scatterFillers(grid: DensityGrid, count: number, random: Random): number[] {
  const { capacity, filled, bounds, columns } = grid;
  const room = capacity.map((share, bin) => Math.max(share - filled[bin], 0));
  const roomPerFiller = sumOf(room) / count;
  const centresUm: number[] = [];
  let [bin, passed] = [0, room[0]];
  for (let filler = 0; filler < count; filler++) {
    const wanted = (filler + random.fraction()) * roomPerFiller;
    while (passed < wanted && bin + 1 < room.length) passed += room[++bin];
    centresUm.push(
      bounds.leftUm + ((bin % columns) + random.fraction()) * grid.binWidthUm,
      bounds.bottomUm + (Math.floor(bin / columns) + random.fraction()) * grid.binHeightUm,
    );
  }
  return centresUm;
}
