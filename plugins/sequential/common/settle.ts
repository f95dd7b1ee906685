/** Gives the cells that a retiming adds their sizes and their places. */
import {
  type Cell,
  clamp,
  type Design,
  Drive,
  type InstanceId,
  Legalizer,
  NONE,
  type PinId,
  type RetimingPlan,
  type SequentialCircuit,
  sweepDeadLogic,
  type Timer,
  type TransformContext,
  UNPLACED,
} from "tauten";

/** In a layout, what drives nothing may be a spare cell. */
export function sweepUnlessPlaced(design: Design): number {
  return design.floorplan === undefined ? sweepDeadLogic(design) : 0;
}

/** Places the added cells, and sizes them and the gates that have taken over a register's sinks. False if one fits nowhere. */
export function settle(
  context: TransformContext,
  added: readonly InstanceId[],
  exposed: readonly InstanceId[],
): boolean {
  const { design, timer } = context;
  const isNew = new Set(added);
  const isOldAndPlaced = (instance: InstanceId): boolean =>
    !isNew.has(instance) && design.statusOf(instance) !== UNPLACED;
  const legalizer = design.floorplan && design.instances().some(isOldAndPlaced) ? context.get(Legalizer) : undefined;
  if (legalizer && !added.every((instance) => placeByDriver(design, legalizer, instance, isNew))) return false;
  const sizable = [...added, ...exposed].filter(
    (instance) => design.canResize(instance) && design.library.sizesOf(design.cellOf(instance)).length > 1,
  );
  if (sizable.length > 0) timer.update();
  const sizes = sizable.map((instance) => bestSize(timer, instance));
  for (const [index, instance] of sizable.entries()) {
    if (sizes[index] === design.cellOf(instance)) continue;
    design.transact(() => {
      design.resize(instance, sizes[index]);
      return legalizer?.place(instance, design.xDbu(instance), design.yDbu(instance)) ?? true;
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

const isLocated = (design: Design, pin: PinId): boolean => !Number.isNaN(design.pinXUm(pin));

/** The placed pins that a new cell joins on one side, looking through the other new cells. */
function neighboursOf(design: Design, start: InstanceId, side: "drivers" | "sinks", isNew: Set<InstanceId>): PinId[] {
  const found: PinId[] = [];
  const instances = new Set([start]);
  for (const instance of instances) {
    const { inputCount, pins, storage } = design.cellOf(instance);
    const outputs = pins.slice(inputCount).map((_, output) => inputCount + output);
    for (const index of side === "sinks" ? outputs : [storage?.flipFlop?.data ?? 0]) {
      const net = design.netOf(design.pinOf(instance, index));
      for (const pin of net === NONE ? [] : design.pinsOn(net)) {
        if (design.drives(pin) !== (side === "drivers")) continue;
        if (isNew.has(design.instanceOf(pin))) instances.add(design.instanceOf(pin));
        else if (isLocated(design, pin)) found.push(pin);
      }
    }
  }
  return found;
}

/** At the point nearest its driver in the box around its sinks, which adds no wire and leaves the cell least to drive. */
function placeByDriver(design: Design, legalizer: Legalizer, instance: InstanceId, isNew: Set<InstanceId>): boolean {
  const [drivers, sinks] = (["drivers", "sinks"] as const).map((side) => neighboursOf(design, instance, side, isNew));
  const cornerDbu = (coordinateUm: (pin: PinId) => number, sizeUm: number): number => {
    const all = (sinks.length > 0 ? sinks : drivers).map(coordinateUm).sort((a, b) => a - b);
    const centreUm = all.length === 0 ? 0 : clamp(coordinateUm(drivers[0] ?? sinks[0]), all[0], all[all.length - 1]);
    return Math.round((centreUm - sizeUm / 2) * design.dbuPerUm);
  };
  const { widthUm, heightUm } = design.cellOf(instance);
  const xDbu = cornerDbu((pin) => design.pinXUm(pin), widthUm);
  return legalizer.place(
    instance,
    xDbu,
    cornerDbu((pin) => design.pinYUm(pin), heightUm),
  );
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
