import { getOrCreate, IntList } from "../base/arrays.ts";
import { hashText, Random, scramble } from "../base/random.ts";
import type { Cover } from "../logic/cover.ts";
import type { CellPin } from "./cell.ts";
import { type Design, NO_REMOVE } from "./design.ts";
import { coverOf } from "./generic.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "./ids.ts";

/** Words of 32 patterns, for each net. */
const WORDS = 32;
const [ON_PATH, DONE] = [1, 2];

/** What each output, register input and macro input computes, by name, as a hash of its simulated values. */
export type Signature = ReadonlyMap<string, number>;

/**
 * Simulates a design's logic, cut at ports, registers and macros, on 1024 fixed random patterns. It is a quick guard,
 * not a proof: a difference that only rare patterns show can pass.
 */
export class LogicSimulator {
  /** Inputs at which combinational loops are cut. Their instances are kept, so that the cuts stay comparable. */
  private readonly cuts = new Set<PinId>();
  private readonly covers = new Map<CellPin, Cover>();
  private readonly product = new Int32Array(WORDS);
  private values = new Int32Array(0);

  constructor(private readonly design: Design) {
    this.visitGates(
      () => {},
      (pin) => {
        this.cuts.add(pin);
        design.lockInstance(design.instanceOf(pin), NO_REMOVE);
      },
    );
  }

  signature(): Signature {
    const { design } = this;
    const signature = new Map<string, number>();
    // Two rows follow the nets' own: one for open pins, and one for a pin at a cut.
    this.values = new Int32Array((design.netIdLimit + 2) * WORDS);
    this.randomize(design.netIdLimit, "open");
    for (let net = 0 as NetId; net < design.netIdLimit; net++) if (design.hasNet(net)) this.seed(net);
    this.visitGates(
      (instance) => this.evaluate(instance),
      (pin) => signature.set(`a loop through ${design.pinName(pin)}`, 0),
    );
    const observe = (pin: PinId): void => void signature.set(design.pinName(pin), this.hashOf(this.rowOf(pin)));
    for (const port of design.ports) if (port.direction !== "input") observe(port.pin);
    for (const pin of this.cuts) observe(pin);
    for (const instance of design.instances()) {
      const { inputCount, pins, family } = design.cellOf(instance);
      if (this.isGate(instance) || pins.length === 0) continue;
      signature.set(design.instanceName(instance), family);
      for (let index = 0; index < inputCount; index++) observe(design.pinOf(instance, index));
    }
    this.values = new Int32Array(0);
    return signature;
  }

  /** A gate that shares a net with another driver is a boundary, like a three-state one. */
  private isGate(instance: InstanceId): boolean {
    const { design } = this;
    const cell = design.cellOf(instance);
    for (let index = cell.inputCount; cell.isCombinational && index < cell.pins.length; index++) {
      const net = design.netOf(design.pinOf(instance, index));
      if (net !== NONE && design.driverCountOf(net) > 1) return false;
    }
    return cell.isCombinational;
  }

  private rowOf(pin: PinId): number {
    const net = this.design.netOf(pin);
    return net === NONE || (this.design.driverOf(net) === NONE && this.design.tieOf(net) === undefined)
      ? this.design.netIdLimit
      : net;
  }

  /** Gives their patterns to the nets that no gate computes. */
  private seed(net: NetId): void {
    const { design, values } = this;
    const driver = design.driverOf(net);
    if (driver === NONE) values.fill(design.tieOf(net) ? -1 : 0, net * WORDS, (net + 1) * WORDS);
    else if (design.driverCountOf(net) > 1 || design.isPort(driver) || !this.isGate(design.instanceOf(driver))) {
      const drivers = design.pinsOn(net).filter((pin) => design.drives(pin));
      this.randomize(
        net,
        drivers
          .map((pin) => design.pinName(pin))
          .sort()
          .join(),
      );
    }
  }

  /** Half the words are fair. The rest lean to ones or to zeros, which wide ANDs and ORs need in order to switch. */
  private randomize(row: number, name: string): void {
    const random = new Random(hashText(name));
    for (let word = 0; word < WORDS; word++) {
      let bits = random.bits();
      for (let lean = word % 2 === 0 ? 0 : 1 + ((word >> 2) % 4); lean > 0; lean--) bits &= random.bits();
      this.values[row * WORDS + word] = word & 2 ? ~bits : bits;
    }
  }

  private evaluate(instance: InstanceId): void {
    const { design, values, product } = this;
    const cell = design.cellOf(instance);
    const starts = Array.from({ length: cell.inputCount }, (_, index) => {
      const pin = design.pinOf(instance, index);
      if (!this.cuts.has(pin)) return this.rowOf(pin) * WORDS;
      this.randomize(design.netIdLimit + 1, `cut ${design.instanceName(instance)}`);
      return (design.netIdLimit + 1) * WORDS;
    });
    for (let output = cell.inputCount; output < cell.pins.length; output++) {
      const net = design.netOf(design.pinOf(instance, output));
      if (net === NONE) continue;
      const { cubes, value } = getOrCreate(this.covers, cell.pins[output], () => coverOf(cell, output));
      for (const cube of cubes) {
        product.fill(-1);
        for (let input = 0; input < cube.length; input++) {
          if (cube[input] === "-") continue;
          const flip = cube[input] === "0" ? -1 : 0;
          for (let word = 0; word < WORDS; word++) product[word] &= values[starts[input] + word] ^ flip;
        }
        for (let word = 0; word < WORDS; word++) values[net * WORDS + word] |= product[word];
      }
      for (let word = 0; !value && word < WORDS; word++) values[net * WORDS + word] ^= -1;
    }
  }

  private hashOf(row: number): number {
    let hash = 0;
    for (let word = 0; word < WORDS; word++) hash = scramble(hash + this.values[row * WORDS + word] + word);
    return hash;
  }

  /** Visits each gate after those that feed it, and reports each uncut input that closes a loop. */
  private visitGates(visit: (instance: InstanceId) => void, onLoop: (pin: PinId) => void): void {
    const { design } = this;
    const state = new Uint8Array(design.instanceIdLimit);
    const nextInput = new Int32Array(design.instanceIdLimit);
    const path = new IntList<InstanceId>();
    const enter = (instance: InstanceId): void => {
      state[instance] = this.isGate(instance) ? ON_PATH : DONE;
      if (state[instance] === ON_PATH) path.push(instance);
    };
    for (const root of design.instances()) {
      if (state[root] === 0) enter(root);
      while (path.length > 0) {
        const instance = path.get(path.length - 1);
        if (nextInput[instance] === design.cellOf(instance).inputCount) {
          state[path.pop()] = DONE;
          visit(instance);
          continue;
        }
        const pin = design.pinOf(instance, nextInput[instance]++);
        const driver = design.netOf(pin) === NONE || this.cuts.has(pin) ? NONE : design.driverOf(design.netOf(pin));
        if (driver === NONE || design.isPort(driver)) continue;
        if (state[design.instanceOf(driver)] === 0) enter(design.instanceOf(driver));
        else if (state[design.instanceOf(driver)] === ON_PATH) onLoop(pin);
      }
    }
  }
}

/** The name of a point at which two signatures differ, if there is one. */
export function firstDifference(before: Signature, after: Signature): string | undefined {
  for (const [name, hash] of after) if (before.get(name) !== hash) return name;
  for (const name of before.keys()) if (!after.has(name)) return name;
  return undefined;
}
