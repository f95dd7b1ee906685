/** Gives the cells that a retiming adds their sizes and their places. */

import { type Cell, type Design, type InstanceId, NONE, type TransformContext } from "tauten";
import { sweepDeadLogic } from "tauten/design";
import { Legalizer, placeAdded } from "tauten/physical";
import type { RetimingPlan, SequentialCircuit } from "tauten/retiming";
import { SizeEstimator } from "../../kit/size-estimator.ts";

/** In a layout, what drives nothing may be a spare cell. */
export function sweepUnlessPlaced(design: Design): number {
  return design.floorplan === undefined ? sweepDeadLogic(design) : 0;
}

/** Places the added cells, and sizes them and the gates that have taken over a register's sinks. False if one fits nowhere. */
export function placeAndSize(
  context: TransformContext,
  added: readonly InstanceId[],
  exposed: readonly InstanceId[],
): boolean {
  const { design, timer } = context;

  if (!placeAdded(design, context.get(Legalizer), added)) return false;
  const sizable = [...added, ...exposed].filter(
    (instance) => design.canResize(instance) && design.library.sizesOf(design.cellOf(instance)).length > 1,
  );
  if (sizable.length > 0) timer.update();
  const estimator = new SizeEstimator(context);
  const sizes = sizable.map((instance) => bestSize(design, estimator, instance));
  for (const [index, instance] of sizable.entries()) {
    if (sizes[index] === design.cellOf(instance)) continue;
    design.transact(() => estimator.apply(instance, sizes[index]));
  }
  return true;
}

/** The gates that a plan leaves to drive sinks which a register has driven. */
export function exposedGates({ graph, gateOf }: SequentialCircuit, { lags }: RetimingPlan): InstanceId[] {
  const { from, to, registers } = graph;
  const vertices = from.filter(
    (vertex, edge) => registers[edge] > 0 && registers[edge] + lags[to[edge]] === lags[vertex],
  );
  return [...new Set(vertices)].map((vertex) => gateOf[vertex]).filter((gate) => gate !== NONE);
}

/** The smallest size that keeps a cell off the worst paths, or else the fastest. */
function bestSize(design: Design, estimator: SizeEstimator, instance: InstanceId): Cell {
  const slackOf = (cell: Cell): number => Math.min(estimator.slackNs(instance, cell), 0);
  return estimator
    .alternatives(instance)
    .reduce((best, cell) => (slackOf(cell) > slackOf(best) ? cell : best), design.cellOf(instance));
}
