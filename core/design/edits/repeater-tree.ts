import type { Design } from "../design.ts";
import { type InstanceId, NONE, type PinId } from "../ids.ts";
import { canRewire } from "./gates.ts";

/** A driver with the buffers and inverters behind it that may be rebuilt, and the sinks that they serve. */
export interface RepeaterTree {
  readonly root: PinId;
  /** Each after the one that drives it. */
  readonly repeaters: readonly InstanceId[];
  readonly leaves: readonly PinId[];
  /** By leaf. */
  readonly inversions: readonly boolean[];
}

/** Whether the instance is a repeater that belongs to its driver's tree, rather than the root of its own. */
export function isRebuildable(design: Design, instance: InstanceId): boolean {
  if (instance === NONE || design.cellOf(instance).repeater === undefined || !design.canRemove(instance)) return false;
  return (
    canRewire(design, design.netOf(design.pinOf(instance, 0))) &&
    canRewire(design, design.netOf(design.outputOf(instance)))
  );
}

/** The root of the tree in which a driver lies. */
export function rootOf(design: Design, driver: PinId): PinId {
  let root = driver;
  // The bound is for a ring of repeaters, which has no root.
  for (let steps = design.instanceIdLimit; steps > 0 && isRebuildable(design, design.instanceOf(root)); steps--) {
    root = design.driverOf(design.netOf(design.pinOf(design.instanceOf(root), 0)));
  }
  return root;
}

/** The tree of which `driver` is the root, if it is one, has sinks, and may be edited. */
export function treeAt(design: Design, driver: PinId): RepeaterTree | undefined {
  if (design.floorplan === undefined) return undefined;
  if (!canRewire(design, design.netOf(driver)) || isRebuildable(design, design.instanceOf(driver))) return undefined;
  if (Number.isNaN(design.pinXUm(driver)) || (!design.isPort(driver) && design.cellPinOf(driver).isTristate))
    return undefined;
  const repeaters: InstanceId[] = [];
  const leaves: PinId[] = [];
  const inversions: boolean[] = [];
  const stages = [{ net: design.netOf(driver), isInverted: false }];
  let hasPort = hasPortOn(design, driver);
  for (const { net, isInverted } of stages) {
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (design.drives(pin)) continue;
      const instance = design.instanceOf(pin);
      // A repeater that keeps two ports apart stays, so that they never come to share a net.
      if (isRebuildable(design, instance) && !(hasPort && hasPortOn(design, design.outputOf(instance)))) {
        hasPort ||= hasPortOn(design, design.outputOf(instance));
        repeaters.push(instance);
        stages.push({
          net: design.netOf(design.outputOf(instance)),
          isInverted: isInverted !== (design.cellOf(instance).repeater === "inverter"),
        });
      } else if (Number.isNaN(design.pinXUm(pin))) return undefined;
      else {
        leaves.push(pin);
        inversions.push(isInverted);
      }
    }
  }
  return leaves.length === 0 ? undefined : { root: driver, repeaters, leaves, inversions };
}

function hasPortOn(design: Design, driver: PinId): boolean {
  for (let pin = design.firstPin(design.netOf(driver)); pin !== NONE; pin = design.nextPin(pin))
    if (design.isPort(pin)) return true;
  return false;
}
