import type { Design } from "../design/design.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../design/ids.ts";
import type { ActivitySource, Cell } from "../design/library/cell.ts";
import type { Condition } from "../design/library/condition.ts";
import { TruthTable } from "../logic/truth-table.ts";
import type { Timer } from "../timing/timer.ts";
import { conditionOf, differenceOf, expectedValue, indicatorOf, type StateValues } from "./expectation.ts";

/** The default activity: inputs and outputs of macros have a duty of one half, and switch once in ten cycles. */
const INPUT_TOGGLES_PER_CYCLE = 0.1;
/** Each pass takes activity through one more rank of registers. */
const MAX_PASSES = 50;
/** A change of less than this share in a net's activity is not propagated. */
const SETTLED = 0.01;

/** A function, prepared for propagating activity through it. */
interface Transfer {
  readonly isHigh: StateValues;
  /** The pins that can change it, and the states in which each does. */
  readonly causes: readonly number[];
  readonly differences: readonly StateValues[];
}

interface OutputModel {
  readonly value: Transfer;
  /** Set for a register. */
  readonly clock: Transfer | undefined;
  readonly isLatch: boolean;
  readonly inverts: boolean;
}

/**
 * The switching activity and duty of each net, by Najm's transition density (DAC 1991): an output switches whenever an
 * input does while the output is sensitive to it. Inputs are taken to be independent. Registers start low and still,
 * and are then all clocked together, pass after pass, until nothing changes.
 */
export class Activities {
  /** By pin, so that a gate's inputs lie together. */
  readonly togglesPerNs: Float32Array;
  readonly duty: Float32Array;
  /** By pin: 1 where the activity is that of a constant. */
  private readonly isConstant: Uint8Array;
  /** By instance: a count of the changes at its inputs. By output: that count when it was last computed. */
  private readonly changes: Int32Array;
  private readonly changesSeen: Int32Array;
  /** By cell, and then by pin. */
  private readonly models: (OutputModel | undefined)[][] = [];
  /** The result of `evaluate`: toggles, then duty. */
  private readonly result = new Float64Array(2);
  private readonly design: Design;

  constructor(private readonly timer: Timer) {
    const { design } = timer;
    this.design = design;
    this.togglesPerNs = new Float32Array(design.pinIdLimit);
    this.duty = new Float32Array(design.pinIdLimit).fill(0.5);
    this.isConstant = new Uint8Array(design.pinIdLimit);
    this.changes = new Int32Array(design.instanceIdLimit).fill(1);
    this.changesSeen = new Int32Array(design.pinIdLimit);
    timer.updateArrivals();
    const computed = this.setGiven(timer.topologicalOrder());
    const registers = computed.filter((driver) => this.modelOf(driver)?.clock !== undefined);
    const gates = computed.filter((driver) => this.modelOf(driver)?.clock === undefined);
    for (const driver of registers) this.set(driver, 0, 0);
    this.propagate(gates);
    for (let pass = 0; pass < MAX_PASSES && this.clock(registers); pass++) this.propagate(gates);
  }

  private modelOf(driver: PinId): OutputModel | undefined {
    const { design } = this;
    const cell = design.cellOf(design.instanceOf(driver));
    this.models[cell.id] ??= cell.pins.map((_, index) => modelOf(cell, index));
    return this.models[cell.id][design.indexOf(driver)];
  }

  /** Sets the pins that no function decides, and returns the other drivers. */
  private setGiven(drivers: readonly PinId[]): PinId[] {
    const { design, timer } = this;
    const { activities, inputActivity, globalActivity } = design.constraints;
    const clocks = new Map(
      design.constraints.clocks.flatMap((clock) => clock.sources.map((source) => [design.netOf(source), clock])),
    );
    const inputTogglesPerNs =
      inputActivity?.togglesPerNs ?? (timer.clockPeriodNs > 0 ? INPUT_TOGGLES_PER_CYCLE / timer.clockPeriodNs : 0);
    for (const [pin, value] of timer.constants()) {
      this.duty[pin] = Number(value);
      this.isConstant[pin] = 1;
    }
    return drivers.filter((driver) => {
      if (this.isConstant[driver] === 1) return false;
      const net = design.netOf(driver);
      const clock = net === NONE ? undefined : clocks.get(net);
      const stated =
        activities.get(net) ?? (globalActivity && timer.local.carriesData(driver) ? globalActivity : undefined);
      if (stated?.togglesPerNs !== undefined) this.set(driver, stated.togglesPerNs, stated.duty ?? 0.5);
      else if (clock !== undefined && clock.periodNs > 0)
        this.set(driver, 2 / clock.periodNs, (clock.edgeNs[FALL] - clock.edgeNs[RISE]) / clock.periodNs);
      else if (design.isPort(driver) || this.modelOf(driver) === undefined)
        this.set(driver, inputTogglesPerNs, stated?.duty ?? inputActivity?.duty ?? 0.5);
      else return true;
      return false;
    });
  }

  private set(driver: PinId, togglesPerNs: number, duty: number): void {
    const { design } = this;
    const net = design.netOf(driver);
    for (let pin = net === NONE ? driver : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (this.isConstant[pin] === 1) continue;
      this.togglesPerNs[pin] = togglesPerNs;
      this.duty[pin] = duty;
      // A register's next state, or its scan output, may depend on its output.
      if (design.isPort(pin) || (pin === driver && design.cellOf(design.instanceOf(pin)).isCombinational)) continue;
      this.changes[design.instanceOf(pin)]++;
    }
  }

  private propagate(gates: readonly PinId[]): void {
    for (const driver of gates) if (this.recompute(driver)) this.set(driver, this.result[0], this.result[1]);
  }

  /** Gives the registers their next activities, all from the present ones. False if none changes. */
  private clock(registers: readonly PinId[]): boolean {
    const next: number[] = [];
    for (const driver of registers) if (this.recompute(driver)) next.push(driver, this.result[0], this.result[1]);
    for (let at = 0; at < next.length; at += 3) this.set(next[at] as PinId, next[at + 1], next[at + 2]);
    return next.length > 0;
  }

  /** Leaves a driver's activity in `result`. True if it differs enough from the one that it has. */
  private recompute(driver: PinId): boolean {
    const { design, result } = this;
    const instance = design.instanceOf(driver);
    if (this.changesSeen[driver] === this.changes[instance]) return false;
    this.changesSeen[driver] = this.changes[instance];
    const { value, clock, isLatch, inverts } = this.modelOf(driver) as OutputModel;
    this.evaluate(value, instance);
    let togglesPerNs = result[0];
    const probability = result[1];
    if (clock !== undefined) {
      this.evaluate(clock, instance);
      // A register passes on data that changes less than once a cycle. Faster data is sampled, by OpenSTA's rule.
      if (togglesPerNs > result[0] / 2)
        togglesPerNs = isLatch ? togglesPerNs * result[1] : 2 * probability * (1 - probability) * result[0];
    }
    // No net switches faster than its own edges allow.
    const { local } = this.timer;
    togglesPerNs = Math.min(togglesPerNs, 2 / (local.slewNs(driver, RISE) + local.slewNs(driver, FALL)));
    const { activities } = design.constraints;
    const stated = activities.size === 0 ? undefined : activities.get(design.netOf(driver))?.duty;
    const duty = stated ?? (inverts ? 1 - probability : probability);
    result[0] = togglesPerNs;
    result[1] = duty;
    return differs(togglesPerNs, this.togglesPerNs[driver]) || differs(duty, this.duty[driver]);
  }

  private evaluate({ isHigh, causes, differences }: Transfer, instance: InstanceId): void {
    const firstPin = this.design.pinOf(instance, 0);
    let togglesPerNs = 0;
    for (let i = 0; i < causes.length; i++) {
      const toggles = this.togglesPerNs[firstPin + causes[i]];
      if (toggles > 0) togglesPerNs += toggles * expectedValue(differences[i], this.duty, firstPin);
    }
    this.result[0] = togglesPerNs;
    this.result[1] = expectedValue(isHigh, this.duty, firstPin);
  }
}

function differs(value: number, old: number): boolean {
  return Math.abs(value - old) > SETTLED * old + 1e-9;
}

function modelOf(cell: Cell, index: number): OutputModel | undefined {
  const source = cell.pins[index].source ?? sourceOf(cell, index);
  if (source === undefined) return undefined;
  const transferOf = (condition: Condition): Transfer => {
    // A state that feeds itself makes no toggles of its own.
    const limit = source.clock === undefined ? cell.pins.length : cell.inputCount;
    const entries = condition.pins.flatMap((pin) => {
      const difference = pin >= 0 && pin < limit && pin !== index ? differenceOf(condition, pin) : undefined;
      return difference === undefined ? [] : { pin, difference };
    });
    return {
      isHigh: indicatorOf(condition),
      causes: entries.map(({ pin }) => pin),
      differences: entries.map(({ difference }) => difference),
    };
  };
  const { value, clock, isLatch = false, inverts = false } = source;
  return { value: transferOf(value), clock: clock && transferOf(clock), isLatch, inverts };
}

/** What the functions say, for a cell whose library gives nothing more. */
function sourceOf(cell: Cell, index: number): ActivitySource | undefined {
  const { storage, pins } = cell;
  const output = pins[index].function;
  const clockPin = pins.findIndex((pin) => pin.isClock);
  if (output === undefined) return undefined;
  if (storage?.nextState === undefined || clockPin < 0) return { value: conditionOf(cell, output) };
  return {
    value: conditionOf(cell, storage.nextState),
    clock: { pins: [clockPin], table: TruthTable.of(1, (minterm) => minterm === 1) },
    isLatch: storage.kind === "latch",
    inverts: output.at(0),
  };
}
