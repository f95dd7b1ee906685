import type { Design } from "../design/design.ts";
import { FALL, NONE, type PinId, RISE } from "../design/ids.ts";
import type { ActivitySource, Cell } from "../design/library/cell.ts";
import type { Condition } from "../design/library/condition.ts";
import { TruthTable } from "../logic/truth-table.ts";
import type { Timer } from "../timing/timer.ts";
import { conditionOf, differenceOf, indicatorOf } from "./expectation.ts";
import { type OutputModel, Propagation, type Transfer } from "./propagation.ts";

/** The default activity: inputs and outputs of macros have a duty of one half, and switch once in ten cycles. */
const INPUT_TOGGLES_PER_CYCLE = 0.1;

/**
 * The switching activity and duty of each net, by Najm's transition density (DAC 1991): an output switches whenever an
 * input does while the output is sensitive to it. Inputs are taken to be independent.
 */
export class Activities {
  /** By pin, so that a gate's inputs lie together. */
  readonly togglesPerNs: Float32Array;
  readonly duty: Float32Array;
  /** By pin: 1 where the activity is that of a constant. */
  private readonly isConstant: Uint8Array;
  /** By cell, and then by pin. */
  private readonly models: (OutputModel | undefined)[][] = [];
  private readonly design: Design;

  constructor(private readonly timer: Timer) {
    const { design } = timer;
    this.design = design;
    this.togglesPerNs = new Float32Array(design.pinIdLimit);
    this.duty = new Float32Array(design.pinIdLimit).fill(0.5);
    this.isConstant = new Uint8Array(design.pinIdLimit);
    timer.updateArrivals();
    const computed = this.setGiven(timer.topologicalOrder());
    const registers = computed.filter((driver) => this.modelOf(driver)?.clock !== undefined);
    const gates = computed.filter((driver) => this.modelOf(driver)?.clock === undefined);
    for (const driver of registers) this.set(driver, 0, 0);
    const outputs = [...gates, ...registers].map((pin) => ({ pin, model: this.modelOf(pin) as OutputModel }));
    new Propagation(timer, this, this.isConstant, outputs).run(gates.length);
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
    }
  }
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
