import { hashText, Random, scramble } from "../base/random.ts";
import type { Cell } from "./cell.ts";
import { NONE } from "./ids.ts";
import type { Library } from "./library.ts";
import type { LogicNetwork, NetworkRegister } from "./logic-network.ts";

/** Words of 32 patterns, for each net. */
const WORDS = 32;

/** A signal's value in each of 1,024 patterns. */
export type Patterns = Int32Array;

/** What the registers hold, by name. */
export type State = ReadonlyMap<string, Patterns>;

/** What each sink and register input computes, by name, as a hash of its patterns; and what kind each instance is. */
export type Signature = ReadonlyMap<string, number>;

/** Half the words are fair. The rest lean to ones or to zeros, which wide ANDs and ORs need in order to switch. */
function randomPatterns(name: string, cycle: number): Patterns {
  const random = new Random(hashText(name) ^ scramble(cycle));
  const patterns = new Int32Array(WORDS);
  for (let word = 0; word < WORDS; word++) {
    let bits = random.bits();
    for (let lean = word % 2 === 0 ? 0 : 1 + ((word >> 2) % 4); lean > 0; lean--) bits &= random.bits();
    patterns[word] = word & 2 ? ~bits : bits;
  }
  return patterns;
}

export function randomState({ registers }: LogicNetwork): State {
  return new Map(registers.map(({ name }) => [name, randomPatterns(`state ${name}`, 0)]));
}

export function initialState({ registers }: LogicNetwork): State {
  return new Map(registers.map(({ name, initial }) => [name, new Int32Array(WORDS).fill(initial ? -1 : 0)]));
}

/** Simulates a network one cycle at a time. What its sources give depends on their names and the cycle alone. */
export class Simulator {
  private readonly values: Int32Array;
  private readonly product = new Int32Array(WORDS);
  private state: State = new Map();

  constructor(
    private readonly network: LogicNetwork,
    private readonly library: Library,
  ) {
    this.values = new Int32Array(network.netCount * WORDS);
  }

  /** Computes every net. */
  settle(state: State, cycle: number): this {
    const { sources, registers, gates, covers } = this.network;
    this.state = state;
    for (const [name, net] of sources) this.values.set(randomPatterns(name, cycle), net * WORDS);
    for (const { name, nets, flipFlop } of registers) {
      const held = state.get(name) as Patterns;
      for (const [output, isInverted] of flipFlop.inverts.entries()) {
        const net = nets[nets.length - flipFlop.inverts.length + output];
        if (net !== NONE) this.values.set(isInverted ? held.map((bits) => ~bits) : held, net * WORDS);
      }
    }
    for (let at = 0; at < gates.length; at += 2 + covers[gates[at]].inputCount) this.evaluate(at);
    return this;
  }

  patternsOf(net: number, isInverted = false): Patterns {
    const patterns = this.values.slice(net * WORDS, (net + 1) * WORDS);
    for (let word = 0; isInverted && word < WORDS; word++) patterns[word] ^= -1;
    return patterns;
  }

  /** The next state, if every register takes its data. */
  loadedState(): State {
    return new Map(this.network.registers.map((one) => [one.name, this.patternsOf(one.nets[one.flipFlop.data])]));
  }

  /** The next state, as clocks, enables and resets have it. A clock ticks in the patterns in which it is active. */
  controlledState(): State {
    return new Map(this.network.registers.map((register) => [register.name, this.controlled(register)]));
  }

  /** Leaves out the registers that are `ignored`. */
  signature(ignored?: { has(name: string): boolean }): Signature {
    const { sinks, boxes, registers } = this.network;
    const cellOf = (name: string): Cell => this.library.find(name) as Cell;
    const signature = new Map<string, number>();
    for (const [name, cell] of boxes) signature.set(`the instance ${name}`, cellOf(cell).family);
    // Copies of a register must agree. NaN equals nothing.
    const note = (name: string, hash: number): void =>
      void signature.set(name, (signature.get(name) ?? hash) === hash ? hash : Number.NaN);
    for (const { name, cell, nets, initial } of registers) {
      if (ignored?.has(name)) continue;
      const { family, inputCount, pins } = cellOf(cell);
      note(`the instance ${name}`, initial ? ~family : family);
      for (let index = 0; index < inputCount; index++) note(`${name}/${pins[index].name}`, this.hashOf(nets[index]));
    }
    for (const [name, net] of sinks) signature.set(name, this.hashOf(net));
    return signature;
  }

  private controlled({ name, nets, flipFlop }: NetworkRegister): Patterns {
    const held = this.state.get(name) as Patterns;
    const ticks = this.patternsOf(nets[flipFlop.clock], flipFlop.isFalling);
    const next = this.patternsOf(nets[flipFlop.data]);
    for (const { pin, role, activeAt, value } of flipFlop.controls.toReversed()) {
      const active = this.patternsOf(nets[pin], !activeAt);
      for (let word = 0; word < WORDS; word++) {
        if (role === "enable") next[word] = (next[word] & active[word]) | (held[word] & ~active[word]);
        else next[word] = value ? next[word] | active[word] : next[word] & ~active[word];
        if (role === "asynchronous") ticks[word] |= active[word];
      }
    }
    return next.map((bits, word) => (bits & ticks[word]) | (held[word] & ~ticks[word]));
  }

  private evaluate(gate: number): void {
    const { values, product } = this;
    const { gates, covers } = this.network;
    const { cubes, value } = covers[gates[gate]];
    const output = gates[gate + 1] * WORDS;
    for (let word = 0; word < WORDS; word++) values[output + word] = 0;
    for (const cube of cubes) {
      for (let word = 0; word < WORDS; word++) product[word] = -1;
      for (let input = 0; input < cube.length; input++) {
        if (cube[input] === "-") continue;
        const flip = cube[input] === "0" ? -1 : 0;
        const start = gates[gate + 2 + input] * WORDS;
        for (let word = 0; word < WORDS; word++) product[word] &= values[start + word] ^ flip;
      }
      for (let word = 0; word < WORDS; word++) values[output + word] |= product[word];
    }
    for (let word = 0; !value && word < WORDS; word++) values[output + word] ^= -1;
  }

  private hashOf(net: number): number {
    let hash = 0;
    for (let word = 0; word < WORDS; word++) hash = scramble(hash + this.values[net * WORDS + word] + word);
    return hash;
  }
}

/** The name of a point at which two signatures differ, if there is one. */
export function firstDifference(before: Signature, after: Signature): string | undefined {
  for (const [name, hash] of after) if (before.get(name) !== hash) return name;
  for (const name of before.keys()) if (!after.has(name)) return name;
  return undefined;
}
