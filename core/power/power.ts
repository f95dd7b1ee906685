import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../design/ids.ts";
import { RcTree } from "../design/layout/rc-tree.ts";
import type { Cell, InternalPower } from "../design/library/cell.ts";
import type { Timer } from "../timing/timer.ts";
import { Activities } from "./activities.ts";

export interface Power {
  readonly leakageUw: number;
  /** Switching power, spent charging wires and pins. */
  readonly switchingUw: number;
  /** Internal power, spent inside cells when their pins switch. */
  readonly internalUw: number;
  readonly totalUw: number;
}

/**
 * The `internal_power` groups of one pin with the same related pin and `when`. They are parts of one energy, by supply.
 */
type PowerCondition = readonly InternalPower[];

/** The design's power at its clocks' frequencies. Femtojoules per nanosecond are microwatts. */
export function measurePower(timer: Timer): Power {
  const { design, local } = timer;
  const activities = new Activities(timer);
  const tree = new RcTree();
  const conditionsByCell: PowerCondition[][][] = [];
  let switchingUw = 0;
  let internalUw = 0;
  // Input ports are driven from outside the design, so only instances count.
  for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
    if (!design.hasInstance(instance)) continue;
    const cell = design.cellOf(instance);
    conditionsByCell[cell.id] ??= conditionsOf(cell);
    activities.prepare(
      instance,
      (cell.pins.at(-1)?.function ?? cell.internalPower.find(({ when }) => when)?.when)?.variableCount ?? 0,
    );
    for (let index = 0; index < cell.pins.length; index++) {
      const pin = design.pinOf(instance, index);
      const togglesPerNs = activities.togglesPerNs[pin];
      if (togglesPerNs === 0) continue;
      const loadFf = local.driverOf(pin) === pin ? wholeLoadFf(timer, pin, tree) : 0;
      switchingUw += 0.5 * loadFf * cell.supplyV * cell.supplyV * togglesPerNs;
      internalUw += togglesPerNs * energyPerToggleFj(timer, activities, pin, conditionsByCell[cell.id][index], loadFf);
    }
  }
  const leakageUw = design.total((cell) => cell.leakageUw);
  return { leakageUw, switchingUw, internalUw, totalUw: leakageUw + switchingUw + internalUw };
}

/** By pin. */
function conditionsOf({ pins, internalPower }: Cell): PowerCondition[][] {
  return pins.map((_, pin) => {
    const groups = internalPower.filter((group) => group.pin === pin);
    const alike = groups.map((group) =>
      groups.filter((other) => other.relatedPin === group.relatedPin && other.when === group.when),
    );
    return alike.filter((condition, index) => condition[0] === groups[index]);
  });
}

/** The timer leaves an ideal clock's nets unloaded, but they draw power all the same. */
function wholeLoadFf({ design, local, wireModel }: Timer, driver: PinId, tree: RcTree): number {
  let loadFf = Math.max(local.loadFf(driver, RISE), local.loadFf(driver, FALL));
  if (loadFf > 0 || design.netOf(driver) === NONE) return loadFf;
  wireModel.build(design.netOf(driver), tree);
  for (let node = 0; node < tree.nodeCount; node++) {
    loadFf += tree.capacitanceFf[node] + (tree.pin[node] === NONE ? 0 : local.pinLoadFf(tree.pin[node] as PinId));
  }
  return loadFf;
}

/** An input's groups are weighted by their probability, and an output's by how often each causes the switch. */
function energyPerToggleFj(
  { design, local }: Timer,
  activities: Activities,
  pin: PinId,
  conditions: readonly PowerCondition[],
  loadFf: number,
): number {
  const instance = design.instanceOf(pin);
  const { isCombinational, inputCount } = design.cellOf(instance);
  const output = design.cellPinOf(pin).function;
  let energyFj = 0;
  let totalWeight = 0;
  for (const condition of conditions) {
    const { relatedPin, when } = condition[0];
    const cause = relatedPin < 0 ? pin : design.pinOf(instance, relatedPin);
    const isLogical = output !== undefined && isCombinational && relatedPin >= 0 && relatedPin < inputCount;
    const probability =
      when !== undefined ? activities.probabilityOf(when) : isLogical ? activities.sensitivity(output, relatedPin) : 1;
    const weight = design.drives(pin) ? probability * activities.togglesPerNs[cause] : probability;
    const slewNs = (local.slewNs(cause, RISE) + local.slewNs(cause, FALL)) / 2;
    totalWeight += weight;
    for (const { energyFj: tables } of condition) {
      energyFj +=
        (weight * ((tables[RISE]?.at(slewNs, loadFf, LATE) ?? 0) + (tables[FALL]?.at(slewNs, loadFf, LATE) ?? 0))) / 2;
    }
  }
  return energyFj === 0 ? 0 : energyFj / (design.drives(pin) ? totalWeight : Math.max(totalWeight, 1));
}
