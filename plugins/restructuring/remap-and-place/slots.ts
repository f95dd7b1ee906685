/** Section II.4.4: gives a super-cell's new gates the slots that its old ones leave, and free ones, by linear assignment. */
import { distanceUm, type Point, type SiteIndex } from "tauten/physical";
import { NetworkSimplex } from "tauten/solvers";

/** Its point is its middle. */
export interface Slot extends Point {
  readonly widthUm: number;
}

/** The runs of free sites within reach of a point, cut into slots of at most `widthUm`. */
export function freeSlots(index: SiteIndex, at: Point, reachUm: number, widthUm: number): Slot[] {
  const { dbuPerUm } = index.design;
  const slots: Slot[] = [];
  index.sync();
  const [first, last] = [-1, 1].map((side) => index.firstRowFrom((at.yUm + side * reachUm) * dbuPerUm));
  for (const sites of index.rows.slice(first, last)) {
    const { yDbu, heightDbu, pitchDbu } = sites.row;
    const [left, right] = [-1, 1].map((side) => sites.siteAt((at.xUm + side * reachUm) * dbuPerUm));
    const longest = sites.sitesFor(widthUm * dbuPerUm);
    for (let site = left; site <= right; ) {
      let count = 0;
      while (count < longest && sites.users[site + count] === 0) count++;
      const [xUm, yUm] = [sites.xDbuOf(site + count / 2) / dbuPerUm, (yDbu + heightDbu / 2) / dbuPerUm];
      if (count > 0) slots.push({ xUm, yUm, widthUm: (count * pitchDbu) / dbuPerUm });
      site += Math.max(count, 1);
    }
  }
  return slots;
}

/** Equation 7, with the mismatch in width, since all are one row high. A gate that gets no slot is wanted at `at`. */
export function assignSlots(widthsUm: readonly number[], slots: readonly Slot[], at: Point, gamma: number): Point[] {
  const sink = widthsUm.length + slots.length;
  const network = new NetworkSimplex([...widthsUm.map(() => 1), ...slots.map(() => 0), -widthsUm.length]);
  const costs = widthsUm.map((widthUm) =>
    slots.map((slot) => distanceUm(at, slot) + gamma * Math.abs(widthUm - slot.widthUm)),
  );
  const arcs = costs.map((own, gate) => own.map((cost, slot) => network.addArc(gate, widthsUm.length + slot, cost)));
  const unassignedCost = costs.flat().reduce((total, cost) => total + cost, 1);
  for (const gate of widthsUm.keys()) network.addArc(gate, sink, unassignedCost);
  for (const slot of slots.keys()) network.addArc(widthsUm.length + slot, sink, 0, 1);
  network.solve();
  return arcs.map((own) => slots[own.findIndex((arc) => network.flow(arc) > 0.5)] ?? at);
}
