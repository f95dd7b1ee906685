import { type Design, InputError, type InstanceId, NONE, type PinId, type TransformContext } from "tauten";
import { canClone, canCloneRegister } from "tauten/design";
import { Legalizer, placeAdded } from "tauten/physical";
import { pinsOf } from "../../kit/pins.ts";

export function connectedPinsOf(design: Design, instance: InstanceId): PinId[] {
  return pinsOf(design, instance).filter((pin) => design.netOf(pin) !== NONE);
}

/** Whether a gate or a flip-flop may have a copy, which would also be a new sink of each of its inputs. */
export function canCopy(design: Design, instance: InstanceId): boolean {
  const isOpen = (pin: PinId): boolean => design.cellPinOf(pin).isClock || design.canEditNet(design.netOf(pin));
  return (
    (canClone(design, instance) || canCloneRegister(design, instance)) &&
    connectedPinsOf(design, instance).every(isOpen)
  );
}

/** Runs `edit`, and in a placed design places what it adds. */
export function placingNew(context: TransformContext, edit: () => void): void {
  const { design } = context;
  const firstNew = design.instanceIdLimit;
  edit();
  const added = design.instances().filter((instance) => instance >= firstNew);
  if (!placeAdded(design, context.get(Legalizer), added))
    throw new InputError("There is no room for the cells that partitioning adds. Partition before placing.");
}
