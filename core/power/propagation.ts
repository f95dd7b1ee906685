import { IntList } from "../base/arrays.ts";
import { FALL, NONE, type PinId, RISE } from "../design/ids.ts";
import type { Timer } from "../timing/timer.ts";
import { expectedValue, type StateValues } from "./expectation.ts";

/** Each pass takes activity through one more rank of registers. */
const MAX_PASSES = 50;
/** A change of less than this share in a net's activity is not propagated. */
const SETTLED = 0.01;

/** A function, prepared for propagating activity through it. */
export interface Transfer {
  readonly isHigh: StateValues;
  /** The pins that can change it, and the states in which each does. */
  readonly causes: readonly number[];
  readonly differences: readonly StateValues[];
}

export interface OutputModel {
  readonly value: Transfer;
  /** Set for a register. */
  readonly clock: Transfer | undefined;
  readonly isLatch: boolean;
  readonly inverts: boolean;
}

/**
 * Takes activities through gates and registers. Registers start low and still, and are then all clocked together, pass
 * after pass, until nothing changes. The passes are many, so the netlist is first laid out in flat arrays, by output.
 */
export class Propagation {
  private readonly togglesPerNs: Float32Array;
  private readonly duty: Float32Array;
  private readonly models: readonly OutputModel[];
  /** The first pin of each output's instance. */
  private readonly firstPins: Int32Array;
  private readonly mostTogglesPerNs: Float32Array;
  /** NaN unless the constraints state it. */
  private readonly statedDuty: Float32Array;
  /** The pins of output `i`, its own first, are those from `pinStarts[i]` on in `pins`. Likewise for its readers. */
  private readonly pinStarts: Int32Array;
  private readonly pins: Int32Array;
  private readonly readerStarts: Int32Array;
  private readonly readers: Int32Array;
  private readonly isStale: Uint8Array;
  /** The activity of each output as last computed: toggles, then duty. */
  private readonly next: Float32Array;

  /** `outputs` are those of gates, each after those that feed it, and then those of registers. */
  constructor(
    { design, local }: Timer,
    activities: { readonly togglesPerNs: Float32Array; readonly duty: Float32Array },
    isConstant: Uint8Array,
    outputs: readonly { readonly pin: PinId; readonly model: OutputModel }[],
  ) {
    const count = outputs.length;
    this.togglesPerNs = activities.togglesPerNs;
    this.duty = activities.duty;
    this.models = outputs.map(({ model }) => model);
    this.firstPins = new Int32Array(count);
    this.mostTogglesPerNs = new Float32Array(count);
    this.statedDuty = new Float32Array(count);
    this.pinStarts = new Int32Array(count + 1);
    this.readerStarts = new Int32Array(count + 1);
    this.isStale = new Uint8Array(count).fill(1);
    this.next = new Float32Array(2 * count);
    const positions = new Int32Array(design.pinIdLimit).fill(NONE);
    for (let i = 0; i < count; i++) positions[outputs[i].pin] = i;
    const [pins, readers] = [new IntList(), new IntList()];
    for (let i = 0; i < count; i++) {
      const driver = outputs[i].pin;
      const net = design.netOf(driver);
      this.firstPins[i] = driver - design.indexOf(driver);
      // No net switches faster than its own edges allow.
      this.mostTogglesPerNs[i] = 2 / (local.slewNs(driver, RISE) + local.slewNs(driver, FALL));
      this.statedDuty[i] = design.constraints.activities.get(net)?.duty ?? Number.NaN;
      pins.push(driver);
      for (let pin = net === NONE ? driver : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
        if (isConstant[pin] === 1) continue;
        if (pin !== driver) pins.push(pin);
        if (design.isPort(pin)) continue;
        const cell = design.cellOf(design.instanceOf(pin));
        // A register's next state, or its scan output, may depend on its output.
        if (pin === driver && cell.isCombinational) continue;
        const firstPin = pin - design.indexOf(pin);
        for (let output = firstPin + cell.inputCount; output < firstPin + cell.pins.length; output++)
          if (positions[output] !== NONE) readers.push(positions[output]);
      }
      this.pinStarts[i + 1] = pins.length;
      this.readerStarts[i + 1] = readers.length;
    }
    this.pins = pins.view();
    this.readers = readers.view();
  }

  run(gateCount: number): void {
    const { isStale } = this;
    const clocked = new IntList();
    for (let pass = 0; pass === 0 || clocked.length > 0; pass++) {
      for (let i = 0; i < clocked.length; i++) this.publish(clocked.get(i));
      for (let i = 0; i < gateCount; i++) if (isStale[i] === 1 && this.recompute(i)) this.publish(i);
      clocked.clear();
      for (let i = gateCount; i < isStale.length && pass < MAX_PASSES; i++)
        if (isStale[i] === 1 && this.recompute(i)) clocked.push(i);
    }
  }

  private publish(output: number): void {
    const { pins, readers, next } = this;
    for (let at = this.pinStarts[output]; at < this.pinStarts[output + 1]; at++) {
      this.togglesPerNs[pins[at]] = next[2 * output];
      this.duty[pins[at]] = next[2 * output + 1];
    }
    for (let at = this.readerStarts[output]; at < this.readerStarts[output + 1]; at++) this.isStale[readers[at]] = 1;
  }

  /** True if the output's activity differs enough from the one that its pins have. */
  private recompute(output: number): boolean {
    const { next, duty } = this;
    const { value, clock, isLatch, inverts } = this.models[output];
    const firstPin = this.firstPins[output];
    const probability = expectedValue(value.isHigh, duty, firstPin);
    let togglesPerNs = this.togglesOf(value, firstPin);
    const clockTogglesPerNs = clock === undefined ? Infinity : this.togglesOf(clock, firstPin);
    // A register passes on data that changes less than once a cycle. Faster data is sampled, by OpenSTA's rule.
    if (clock !== undefined && togglesPerNs > clockTogglesPerNs / 2) {
      togglesPerNs = isLatch
        ? togglesPerNs * expectedValue(clock.isHigh, duty, firstPin)
        : 2 * probability * (1 - probability) * clockTogglesPerNs;
    }
    const stated = this.statedDuty[output];
    this.isStale[output] = 0;
    next[2 * output] = Math.min(togglesPerNs, this.mostTogglesPerNs[output]);
    next[2 * output + 1] = Number.isNaN(stated) ? (inverts ? 1 - probability : probability) : stated;
    const driver = this.pins[this.pinStarts[output]];
    return differs(next[2 * output], this.togglesPerNs[driver]) || differs(next[2 * output + 1], duty[driver]);
  }

  private togglesOf({ causes, differences }: Transfer, firstPin: number): number {
    let togglesPerNs = 0;
    for (let i = 0; i < causes.length; i++) {
      const toggles = this.togglesPerNs[firstPin + causes[i]];
      if (toggles > 0) togglesPerNs += toggles * expectedValue(differences[i], this.duty, firstPin);
    }
    return togglesPerNs;
  }
}

function differs(value: number, old: number): boolean {
  return Math.abs(value - old) > SETTLED * old + 1e-9;
}
