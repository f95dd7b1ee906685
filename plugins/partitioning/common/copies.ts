import { canClone, type Design, InputError, type InstanceId, Legalizer, NONE, type TransformContext, UNPLACED } from "tauten";

function netsOf(design: Design, instance: InstanceId) {
  const nets = design.cellOf(instance).pins.map((_, index) => design.netOf(design.pinOf(instance, index)));
  return nets.filter((net) => net !== NONE);
}

/** Whether a gate may have a copy, which would also be a new sink of each of its inputs. */
export function canCopyGate(design: Design, instance: InstanceId): boolean {
  return canClone(design, instance) && netsOf(design, instance).every((net) => design.canEditNet(net));
}

/** Runs `edit`. In a placed design, each instance that it adds then goes beside a neighbour, by choice a sink. */
export function placingNew(context: TransformContext, edit: () => void): void {
  const { design } = context;
  const [firstNew, isPlaced] = [design.instanceIdLimit, design.floorplan !== undefined && design.isPlaced];
  edit();
  if (!isPlaced) return;
  const nearestPlaced = (start: InstanceId): InstanceId => {
    const reached = new Set([start]);
    for (const instance of reached) {
      if (design.statusOf(instance) !== UNPLACED) return instance;
      for (const net of netsOf(design, instance).reverse())
        for (const pin of design.pinsOn(net)) if (!design.isPort(pin)) reached.add(design.instanceOf(pin));
    }
    return design.instances()[0];
  };
  for (const instance of design.instances().filter((one) => one >= firstNew)) {
    const neighbour = nearestPlaced(instance);
    if (!context.get(Legalizer).place(instance, design.xDbu(neighbour), design.yDbu(neighbour)))
      throw new InputError("The rows have no room for the cells that partitioning adds. Partition before placing.");
  }
}
