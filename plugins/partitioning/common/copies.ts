import {
  canClone,
  canCloneRegister,
  type Design,
  InputError,
  type InstanceId,
  Legalizer,
  NONE,
  type PinId,
  type TransformContext,
  UNPLACED,
} from "tauten";

export function connectedPinsOf(design: Design, instance: InstanceId): PinId[] {
  const pins = design.cellOf(instance).pins.map((_, index) => design.pinOf(instance, index));
  return pins.filter((pin) => design.netOf(pin) !== NONE);
}

/** Whether a gate or a flip-flop may have a copy, which would also be a new sink of each of its inputs. */
export function canCopy(design: Design, instance: InstanceId): boolean {
  const isOpen = (pin: PinId): boolean => design.cellPinOf(pin).isClock || design.canEditNet(design.netOf(pin));
  return (
    (canClone(design, instance) || canCloneRegister(design, instance)) &&
    connectedPinsOf(design, instance).every(isOpen)
  );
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
      for (const own of connectedPinsOf(design, instance).reverse())
        for (const pin of design.pinsOn(design.netOf(own)))
          if (!design.isPort(pin)) reached.add(design.instanceOf(pin));
    }
    return design.instances()[0];
  };
  for (const instance of design.instances().filter((one) => one >= firstNew)) {
    const neighbour = nearestPlaced(instance);
    if (!context.get(Legalizer).place(instance, design.xDbu(neighbour), design.yDbu(neighbour)))
      throw new InputError("The rows have no room for the cells that partitioning adds. Partition before placing.");
  }
}
