import { getOrCreate } from "../base/arrays.ts";
import type { Cell, InternalPower } from "../design/cell.ts";
import type { Design } from "../design/design.ts";
import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../design/ids.ts";
import { RcTree } from "../design/rc-tree.ts";
import type { TruthTable } from "../logic/truth-table.ts";
import type { Timer } from "./timer.ts";

export interface Power {
  readonly leakageUw: number;
  /** Spent charging wires and pins. */
  readonly switchingUw: number;
  /** Spent inside cells when their pins switch. */
  readonly internalUw: number;
  readonly totalUw: number;
}

/** Inputs, and outputs of macros, are taken to be high half the time and to switch once in ten cycles. */
const INPUT_TOGGLES_PER_CYCLE = 0.1;
/** Each pass takes activity through one more rank of registers. */
const MAX_PASSES = 50;
const SETTLED = 0.01;

/**
 * How often each net switches and how long it is high, by Najm's transition density (DAC 1991): an output switches
 * whenever an input does while the output is sensitive to it. Inputs are taken to be independent.
 */
class Activities {
  /** By driver. */
  private readonly togglesPerNs: Float64Array;
  private readonly duty: Float64Array;
  private readonly design: Design;
  /** The chance of each minterm of the instance last looked at. */
  private chances = new Float64Array(0);

  constructor(private readonly timer: Timer) {
    const { design } = timer;
    this.design = design;
    this.togglesPerNs = new Float64Array(design.pinIdLimit);
    this.duty = new Float64Array(design.pinIdLimit).fill(0.5);
    const order = timer.topologicalOrder();
    const clocks = new Map(
      design.constraints.clocks.flatMap((clock) => clock.sources.map((source) => [source, clock])),
    );
    const inputTogglesPerNs = timer.clockPeriodNs > 0 ? INPUT_TOGGLES_PER_CYCLE / timer.clockPeriodNs : 0;
    for (let pass = 0, change = Infinity; pass < MAX_PASSES && change > SETTLED; pass++) {
      let [moved, total] = [0, 0];
      for (const driver of order) {
        const clock = clocks.get(driver);
        const old = this.togglesPerNs[driver];
        if (clock !== undefined)
          this.set(driver, 2 / clock.periodNs, (clock.edgeNs[FALL] - clock.edgeNs[RISE]) / clock.periodNs);
        else if (design.isPort(driver) || design.cellPinOf(driver).function === undefined)
          this.set(driver, inputTogglesPerNs, 0.5);
        else this.propagate(driver);
        moved += Math.abs(this.togglesPerNs[driver] - old);
        total += this.togglesPerNs[driver];
      }
      change = moved / total;
    }
  }

  togglesAt(pin: PinId): number {
    const driver = this.timer.local.driverOf(pin);
    return driver === NONE || this.timer.constantAt(pin) !== undefined ? 0 : this.togglesPerNs[driver];
  }

  /** Prepares `chanceOf` and `sensitivity` for the functions of an instance. A register's state is taken as even. */
  lookAt(instance: InstanceId, variableCount: number): void {
    const { design, timer } = this;
    if (this.chances.length < 1 << variableCount) this.chances = new Float64Array(1 << variableCount);
    const { chances } = this;
    chances[0] = 1;
    for (let variable = 0; variable < variableCount; variable++) {
      const pin = design.pinOf(instance, variable);
      const isInput = variable < design.cellOf(instance).inputCount;
      const duty = isInput ? Number(timer.constantAt(pin) ?? this.duty[timer.local.driverOf(pin)] ?? 0.5) : 0.5;
      for (let minterm = 0; minterm < 1 << variable; minterm++) {
        chances[minterm | (1 << variable)] = chances[minterm] * duty;
        chances[minterm] *= 1 - duty;
      }
    }
  }

  chanceOf(table: TruthTable): number {
    let chance = 0;
    for (let minterm = 0; minterm < 1 << table.variableCount; minterm++)
      if (table.at(minterm)) chance += this.chances[minterm];
    return chance;
  }

  /** The chance that a change of `input` changes the function. */
  sensitivity(table: TruthTable, input: number): number {
    let chance = 0;
    for (let minterm = 0; minterm < 1 << table.variableCount; minterm++) {
      if (table.at(minterm) !== table.at(minterm ^ (1 << input))) chance += this.chances[minterm];
    }
    return chance;
  }

  private set(driver: PinId, togglesPerNs: number, duty: number): void {
    this.togglesPerNs[driver] = togglesPerNs;
    this.duty[driver] = duty;
  }

  private propagate(driver: PinId): void {
    const { design } = this;
    const instance = design.instanceOf(driver);
    const cell = design.cellOf(instance);
    const output = design.cellPinOf(driver).function as TruthTable;
    const table = cell.storage?.nextState ?? output;
    this.lookAt(instance, table.variableCount);
    let togglesPerNs = 0;
    let clockTogglesPerNs = Infinity;
    for (let input = 0; input < cell.inputCount; input++) {
      const toggles = this.togglesAt(design.pinOf(instance, input));
      if (cell.pins[input].isClock) clockTogglesPerNs = toggles;
      if (toggles > 0) togglesPerNs += toggles * this.sensitivity(table, input);
    }
    const duty = this.chanceOf(table);
    // A register passes on at most one change a cycle, and no net switches faster than its own edges allow.
    const slewNs = Math.max(this.timer.slewNs(driver, RISE), this.timer.slewNs(driver, FALL));
    const mostPerNs = Math.min(
      cell.storage === undefined ? Infinity : clockTogglesPerNs * duty * (1 - duty),
      1 / slewNs,
    );
    const isInverted = cell.storage !== undefined && output.responseTo(cell.inputCount).opposes;
    this.set(driver, Math.min(togglesPerNs, mostPerNs), isInverted ? 1 - duty : duty);
  }
}

/** The design's power at its clocks' frequencies. Femtojoules per nanosecond are microwatts. */
export function measurePower(timer: Timer): Power {
  const { design } = timer;
  const activities = new Activities(timer);
  const tree = new RcTree();
  const groupsByCell = new Map<Cell, InternalPower[][]>();
  const loadsFf = new Float64Array(design.pinIdLimit);
  let [switchingUw, internalUw] = [0, 0];
  timer.update();
  for (const driver of timer.topologicalOrder()) {
    loadsFf[driver] = timer.local.carriesData(driver)
      ? Math.max(timer.local.loadFf(driver, RISE), timer.local.loadFf(driver, FALL))
      : wholeLoadFf(timer, driver, tree);
    // What charges an input comes from outside the design.
    const volts = design.isPort(driver) ? 0 : design.cellOf(design.instanceOf(driver)).supplyV;
    switchingUw += 0.5 * loadsFf[driver] * volts * volts * activities.togglesAt(driver);
  }
  for (const instance of design.instances()) {
    const cell = design.cellOf(instance);
    const groups = getOrCreate(groupsByCell, cell, () =>
      cell.pins.map((_, pin) => cell.internalPower.filter((group) => group.pin === pin)),
    );
    const table = cell.pins.at(-1)?.function ?? cell.internalPower.find((group) => group.when)?.when;
    activities.lookAt(instance, table?.variableCount ?? 0);
    for (const [index, ofPin] of groups.entries()) {
      const pin = design.pinOf(instance, index);
      if (ofPin.length > 0)
        internalUw += activities.togglesAt(pin) * energyPerToggleFj(timer, activities, instance, ofPin, loadsFf[pin]);
    }
  }
  const leakageUw = design.total((cell) => cell.leakageUw);
  return { leakageUw, switchingUw, internalUw, totalUw: leakageUw + switchingUw + internalUw };
}

/** The timer leaves an ideal clock's nets unloaded, but they draw power all the same. */
function wholeLoadFf({ design, local, wireModel }: Timer, driver: PinId, tree: RcTree): number {
  const net = design.netOf(driver);
  if (net === NONE) return 0;
  wireModel.build(net, tree);
  let loadFf = 0;
  for (let node = 0; node < tree.nodeCount; node++) {
    loadFf += tree.capacitanceFf[node] + (tree.pin[node] === NONE ? 0 : local.pinLoadFf(tree.pin[node] as PinId));
  }
  return loadFf;
}

/** An input's groups count by how often their conditions hold; an output's, by how often each causes the switch. */
function energyPerToggleFj(
  timer: Timer,
  activities: Activities,
  instance: InstanceId,
  groups: readonly InternalPower[],
  loadFf: number,
): number {
  const { design, local } = timer;
  const cell = design.cellOf(instance);
  const output = cell.pins[groups[0].pin].function;
  let [energyFj, totalWeight] = [0, 0];
  for (const { pin, relatedPin, when, energyFj: tables } of groups) {
    const cause = design.pinOf(instance, relatedPin < 0 ? pin : relatedPin);
    const isLogical =
      output !== undefined && cell.storage === undefined && relatedPin >= 0 && relatedPin < cell.inputCount;
    const chance =
      when !== undefined ? activities.chanceOf(when) : isLogical ? activities.sensitivity(output, relatedPin) : 1;
    const weight = pin < cell.inputCount ? chance : chance * activities.togglesAt(cause);
    const slewNs = (local.slewNs(cause, RISE) + local.slewNs(cause, FALL)) / 2;
    energyFj +=
      (weight * ((tables[RISE]?.at(slewNs, loadFf, LATE) ?? 0) + (tables[FALL]?.at(slewNs, loadFf, LATE) ?? 0))) / 2;
    // Groups that differ only in their supply pin are parts of one energy.
    if (
      groups.findIndex((other) => other.relatedPin === relatedPin && other.when === when) ===
      groups.findIndex((other) => other.energyFj === tables && other.relatedPin === relatedPin)
    )
      totalWeight += weight;
  }
  if (groups[0].pin < cell.inputCount) return energyFj / Math.max(totalWeight, 1);
  return totalWeight > 0 ? energyFj / totalWeight : 0;
}
