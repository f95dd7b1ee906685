import type { Design } from "../design/design.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../design/ids.ts";
import { TruthTable } from "../logic/truth-table.ts";
import type { Timer } from "../timing/timer.ts";

/** The default activity: inputs and outputs of macros have a duty of one half, and switch once in ten cycles. */
const INPUT_TOGGLES_PER_CYCLE = 0.1;
/** Each pass takes activity through at least one more rank of registers. */
const MAX_PASSES = 50;
/** A change of less than this share in a net's activity is not propagated. */
const SETTLED = 0.05;

/**
 * The switching activity and duty of each net, by Najm's transition density (DAC 1991): an output switches whenever an
 * input does while the output is sensitive to it. Inputs are taken to be independent.
 */
export class Activities {
  /** By pin, so that a gate's inputs lie together. */
  readonly togglesPerNs: Float32Array;
  private readonly duty: Float32Array;
  /** By pin: 1 where the activity is given by a constant, a clock or an annotation, and is not propagated. */
  private readonly isGiven: Uint8Array;
  /** By instance: a count of the changes at its inputs. By output: that count when it was last computed. */
  private readonly changes: Int32Array;
  private readonly changesSeen: Int32Array;
  /** The probability of each minterm of the instance last prepared. */
  private readonly probabilities = new Float64Array(1 << TruthTable.MAX_VARIABLES);
  private readonly design: Design;

  constructor(private readonly timer: Timer) {
    const { design } = timer;
    this.design = design;
    this.togglesPerNs = new Float32Array(design.pinIdLimit);
    this.duty = new Float32Array(design.pinIdLimit).fill(0.5);
    this.isGiven = new Uint8Array(design.pinIdLimit);
    this.changes = new Int32Array(design.instanceIdLimit).fill(1);
    this.changesSeen = new Int32Array(design.pinIdLimit);
    timer.updateArrivals();
    const computed = this.setGiven(timer.topologicalOrder());
    for (let pass = 0, isSettled = false; pass < MAX_PASSES && !isSettled; pass++) {
      isSettled = true;
      for (const driver of computed) {
        const changes = this.changes[design.instanceOf(driver)];
        if (this.changesSeen[driver] === changes) continue;
        this.changesSeen[driver] = changes;
        this.propagate(driver);
        isSettled = false;
      }
    }
  }

  /** Prepares `probabilityOf` and `sensitivity` for an instance's functions. A register's state has a duty of ½. */
  prepare(instance: InstanceId, variableCount: number): void {
    const { probabilities, design } = this;
    const { inputCount } = design.cellOf(instance);
    probabilities[0] = 1;
    for (let variable = 0; variable < variableCount; variable++) {
      const duty = variable < inputCount ? this.duty[design.pinOf(instance, variable)] : 0.5;
      for (let minterm = 0; minterm < 1 << variable; minterm++) {
        probabilities[minterm | (1 << variable)] = probabilities[minterm] * duty;
        probabilities[minterm] *= 1 - duty;
      }
    }
  }

  probabilityOf(table: TruthTable): number {
    let probability = 0;
    for (let minterm = 0; minterm < 1 << table.variableCount; minterm++)
      if (table.at(minterm)) probability += this.probabilities[minterm];
    return probability;
  }

  /** The probability that a change of `input` changes the function. */
  sensitivity(table: TruthTable, input: number): number {
    let probability = 0;
    for (let minterm = 0; minterm < 1 << table.variableCount; minterm++) {
      if (table.at(minterm) !== table.at(minterm ^ (1 << input))) probability += this.probabilities[minterm];
    }
    return probability;
  }

  /** Sets the pins that no function decides, and returns the other drivers. */
  private setGiven(drivers: readonly PinId[]): PinId[] {
    const { design, timer } = this;
    const clocks = new Map(
      design.constraints.clocks.flatMap((clock) => clock.sources.map((source) => [source, clock])),
    );
    const inputTogglesPerNs = timer.clockPeriodNs > 0 ? INPUT_TOGGLES_PER_CYCLE / timer.clockPeriodNs : 0;
    for (const [pin, value] of timer.constants()) {
      this.duty[pin] = Number(value);
      this.isGiven[pin] = 1;
    }
    return drivers.filter((driver) => {
      const clock = clocks.get(driver);
      if (this.isGiven[driver] === 1) return false;
      const stated = design.constraints.activities.get(design.netOf(driver));
      if (stated?.togglesPerNs !== undefined) this.set(driver, stated.togglesPerNs, stated.duty ?? 0.5);
      else if (clock !== undefined)
        this.set(driver, 2 / clock.periodNs, (clock.edgeNs[FALL] - clock.edgeNs[RISE]) / clock.periodNs);
      else if (design.isPort(driver) || design.cellPinOf(driver).function === undefined)
        this.set(driver, inputTogglesPerNs, stated?.duty ?? 0.5);
      else return true;
      return false;
    });
  }

  private set(driver: PinId, togglesPerNs: number, duty: number): void {
    const { design } = this;
    const net = design.netOf(driver);
    for (let pin = net === NONE ? driver : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (this.isGiven[pin] === 1) continue;
      this.togglesPerNs[pin] = togglesPerNs;
      this.duty[pin] = duty;
      if (pin !== driver && !design.isPort(pin)) this.changes[design.instanceOf(pin)]++;
    }
  }

  private propagate(driver: PinId): void {
    const { design } = this;
    const { local } = this.timer;
    const instance = design.instanceOf(driver);
    const { storage, inputCount, pins } = design.cellOf(instance);
    const output = design.cellPinOf(driver).function as TruthTable;
    const table = storage?.nextState ?? output;
    this.prepare(instance, table.variableCount);
    const probability = this.probabilityOf(table);
    // No net switches faster than its own edges allow, and a register passes on at most one change a cycle.
    let mostPerNs = 1 / Math.max(local.slewNs(driver, RISE), local.slewNs(driver, FALL));
    let togglesPerNs = 0;
    for (let input = 0; input < inputCount; input++) {
      const toggles = this.togglesPerNs[design.pinOf(instance, input)];
      if (storage !== undefined && pins[input].isClock)
        mostPerNs = Math.min(mostPerNs, toggles * probability * (1 - probability));
      if (toggles > 0) togglesPerNs += toggles * this.sensitivity(table, input);
    }
    togglesPerNs = Math.min(togglesPerNs, mostPerNs);
    const duty =
      design.constraints.activities.get(design.netOf(driver))?.duty ??
      (table !== output && output.at(0) ? 1 - probability : probability);
    const isNew =
      Math.abs(togglesPerNs - this.togglesPerNs[driver]) > SETTLED * togglesPerNs ||
      Math.abs(duty - this.duty[driver]) > SETTLED;
    if (isNew) this.set(driver, togglesPerNs, duty);
  }
}
