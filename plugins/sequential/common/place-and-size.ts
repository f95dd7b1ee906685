/** Gives the cells that a retiming adds their sizes and their places. */
import { type Cell, type Design, type InstanceId, NONE, type Timer, type TransformContext } from "tauten";
import { sweepDeadLogic, UNPLACED } from "tauten/design";
import { Legalizer, placeAdded } from "tauten/physical";
import type { RetimingPlan, SequentialCircuit } from "tauten/retiming";
import { Drive } from "tauten/timing";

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
  const legalizer = context.get(Legalizer);
  if (!placeAdded(design, legalizer, added)) return false;
  const sizable = [...added, ...exposed].filter(
    (instance) => design.canResize(instance) && design.library.sizesOf(design.cellOf(instance)).length > 1,
  );
  if (sizable.length > 0) timer.update();
  const sizes = sizable.map((instance) => bestSize(timer, instance));
  for (const [index, instance] of sizable.entries()) {
    if (sizes[index] === design.cellOf(instance)) continue;
    design.transact(() => {
      design.resize(instance, sizes[index]);
      return (
        design.statusOf(instance) === UNPLACED ||
        legalizer.place(instance, design.xDbu(instance), design.yDbu(instance))
      );
    });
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
function bestSize({ design, local }: Timer, instance: InstanceId): Cell {
  const own = design.cellOf(instance);
  const drive = new Drive();
  const nsPerFf = Array.from({ length: own.inputCount }, (_, index) => {
    const pin = design.pinOf(instance, index);
    if (!local.carriesData(pin) || own.storage !== undefined) return 0;
    local.measureDrive(local.driverOf(pin), drive);
    return Math.max(...drive.delayNsPerFf);
  });
  const burdenNs = (cell: Cell): number =>
    Math.max(0, ...nsPerFf.map((slope, index) => slope * cell.pins[index].capacitanceFf));
  const slackOf = (cell: Cell): number => Math.min(local.estimateGate(instance, cell).slackNs - burdenNs(cell), 0);
  return design.library
    .sizesOf(design.cellOf(instance))
    .reduce((best, cell) => (slackOf(cell) > slackOf(best) ? cell : best), design.cellOf(instance));
}
