import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../design/ids.ts";
import { RcTree } from "../design/layout/rc-tree.ts";
import { POSITIVE_UNATE } from "../design/library/arcs.ts";
import type { Cell, InternalPower } from "../design/library/cell.ts";
import type { Timer } from "../timing/timer.ts";
import { Activities } from "./activities.ts";
import { conditionOf, differenceOf, expectedValue, indicatorOf, type StateValues, sumOf } from "./expectation.ts";

export interface Power {
  readonly leakageUw: number;
  /** Switching power, spent charging wires and pins. */
  readonly switchingUw: number;
  /** Internal power, spent inside cells when their pins switch. */
  readonly internalUw: number;
  readonly totalUw: number;
}

/** An `internal_power` group, with the states in which it counts. */
interface Energy {
  readonly group: InternalPower;
  readonly states: StateValues;
  /** Whether its related pin rises when its own pin falls. */
  readonly inverts: boolean;
}

interface PinEnergies {
  /** Those that a toggle spends whenever their conditions hold. */
  readonly own: readonly Energy[];
  /** By supply: those of an output that name the input which causes the toggle, and so are alternatives. */
  readonly caused: readonly (readonly Energy[])[];
}

interface CellModel {
  readonly pins: readonly PinEnergies[];
  readonly baseLeakageUw: number;
  readonly extraLeakagesUw: readonly StateValues[];
}

/** The design's power at its clocks' frequencies. Femtojoules per nanosecond are microwatts. */
export function measurePower(timer: Timer): Power {
  const { design, local } = timer;
  const activities = new Activities(timer);
  const tree = new RcTree();
  const models: CellModel[] = [];
  let [leakageUw, switchingUw, internalUw] = [0, 0, 0];
  // Input ports are driven from outside the design, so only instances count.
  for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
    if (!design.hasInstance(instance)) continue;
    const cell = design.cellOf(instance);
    models[cell.id] ??= modelOf(cell);
    const { pins, baseLeakageUw, extraLeakagesUw } = models[cell.id];
    leakageUw += baseLeakageUw;
    for (const extraUw of extraLeakagesUw)
      leakageUw += expectedValue(extraUw, activities.duty, design.pinOf(instance, 0));
    for (let index = 0; index < cell.pins.length; index++) {
      const pin = design.pinOf(instance, index);
      const togglesPerNs = activities.togglesPerNs[pin];
      if (togglesPerNs === 0) continue;
      const loadFf = local.driverOf(pin) === pin ? wholeLoadFf(timer, pin, tree) : 0;
      const supplyV = cell.pins[index].supplyV ?? cell.supplyV;
      switchingUw += 0.5 * loadFf * supplyV * supplyV * togglesPerNs;
      internalUw += togglesPerNs * energyPerToggleFj(timer, activities, pin, pins[index], loadFf);
    }
  }
  return { leakageUw, switchingUw, internalUw, totalUw: leakageUw + switchingUw + internalUw };
}

const [ALWAYS, HALF_THE_TIME] = [1, 0.5].map((share) => ({ pins: [], values: Float64Array.of(share) }));

function modelOf(cell: Cell): CellModel {
  const leakage = cell.stateLeakage?.();
  return {
    pins: cell.pins.map((_, pin) => energiesOf(cell, pin)),
    baseLeakageUw: leakage?.baseUw ?? cell.leakageUw,
    extraLeakagesUw: sumOf(leakage?.states.map(({ when, extraUw }) => [when, extraUw] as const) ?? []),
  };
}

function energiesOf(cell: Cell, pin: number): PinEnergies {
  const output = cell.pins[pin].function;
  const isCaused = ({ relatedPin }: InternalPower): boolean => pin >= cell.inputCount && relatedPin >= 0;
  const energies = cell.internalPower
    .filter((group) => group.pin === pin)
    .map((group): Energy => {
      const when = group.condition && indicatorOf(group.condition);
      if (!isCaused(group)) return { group, states: when ?? ALWAYS, inverts: false };
      const arc = cell.arcs.find(({ from, to }) => from === group.relatedPin && to === pin);
      const inverts = arc?.kind === "logic" && ((arc.variants[0]?.transitions ?? ~0) & POSITIVE_UNATE) === 0;
      const sensitive = output && differenceOf(conditionOf(cell, output), group.relatedPin);
      return { group, states: sensitive ?? when ?? HALF_THE_TIME, inverts };
    });
  const caused = energies.filter(({ group }) => isCaused(group));
  return {
    own: energies.filter(({ group }) => !isCaused(group)),
    caused: [...new Set(caused.map(({ group }) => group.supply))].map((supply) =>
      caused.filter(({ group }) => group.supply === supply),
    ),
  };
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

/** A pin's own groups are weighted by their probability, and the others by how often each one's input causes a toggle. */
function energyPerToggleFj(
  timer: Timer,
  { togglesPerNs, duty }: Activities,
  pin: PinId,
  { own, caused }: PinEnergies,
  loadFf: number,
): number {
  const firstPin = pin - timer.design.indexOf(pin);
  let energyFj = 0;
  for (const energy of own)
    energyFj += expectedValue(energy.states, duty, firstPin) * meanFj(timer, energy, pin, loadFf);
  for (const alternatives of caused) {
    let [sumFj, totalWeight] = [0, 0];
    for (const energy of alternatives) {
      const cause = (firstPin + energy.group.relatedPin) as PinId;
      const weight = togglesPerNs[cause] * expectedValue(energy.states, duty, firstPin);
      if (weight > 0) sumFj += weight * meanFj(timer, energy, cause, loadFf);
      totalWeight += weight;
    }
    if (totalWeight > 0) energyFj += sumFj / totalWeight;
  }
  return energyFj;
}

/** The mean over both edges. */
function meanFj({ local }: Timer, { group, inverts }: Energy, cause: PinId, loadFf: number): number {
  let sumFj = 0;
  for (let edge = RISE; edge <= FALL; edge++)
    sumFj += group.energyFj[edge]?.at(local.slewNs(cause, inverts ? 1 - edge : edge), loadFf, LATE) ?? 0;
  return sumFj / 2;
}
