import type { Library } from "./library.ts";
import { type LogicNetwork, liveRegistersOf } from "./logic-network.ts";
import type { RegisterContent, RetimingRecord } from "./retiming-record.ts";
import {
  firstDifference,
  initialState,
  type Patterns,
  randomState,
  type Signature,
  Simulator,
  type State,
} from "./simulation.ts";

/** Registers of `before` that `after` lacks, and that could reach no sink. */
export function sweptRegisters(before: LogicNetwork, after: LogicNetwork, isExcused = (_: string) => false): string[] {
  const kept = new Set(after.registers.map(({ name }) => name));
  const missing = before.registers.flatMap(({ name }) => (kept.has(name) || isExcused(name) ? [] : name));
  const live = missing.length === 0 ? undefined : liveRegistersOf(before);
  return missing.filter((name) => !live?.has(name));
}

/** One cycle of the network before the retiming. */
interface Cycle {
  readonly state: State;
  readonly signature: Signature;
  /** What each added register should hold `age` cycles later. */
  readonly contents: readonly Patterns[];
}

/**
 * Checks a retiming by simulating an induction. The claim is that each added register holds what the record says, and
 * that the two networks agree wherever both have a sink or a register. It must hold from the initial states; last
 * from one cycle to the next; and outlast a cycle in which clocks, enables and resets act at random.
 */
export class RetimingCheck {
  private readonly before: LogicNetwork;
  private readonly old: Simulator;
  private readonly retimed: Simulator;
  private readonly added: readonly RegisterContent[];
  private readonly addedNames: ReadonlySet<string>;
  private readonly goneNames: ReadonlySet<string>;
  /** How many cycles back, and how many ahead, the record looks. */
  private readonly past: number;
  private readonly future: number;

  constructor(
    { moves, before }: RetimingRecord,
    private readonly after: LogicNetwork,
    library: Library,
  ) {
    const removed = moves.flatMap((move) => move.removed);
    const removedNames = new Set(removed.map(({ name }) => name));
    const present = new Set(after.registers.map(({ name }) => name));
    this.before = before;
    this.old = new Simulator(before, library);
    this.retimed = new Simulator(after, library);
    this.added = moves.flatMap((move) => move.added).filter(({ name }) => present.has(name));
    this.addedNames = new Set(this.added.map(({ name }) => name));
    // A register lives on in any copy of it that has stayed where it was.
    const gone = [...removedNames].filter((name) => !present.has(name));
    this.goneNames = new Set([...gone, ...sweptRegisters(before, after, (name) => removedNames.has(name))]);
    this.past = [...this.added, ...removed].reduce((most, { age }) => Math.max(most, age), 0);
    this.future = this.added.reduce((most, { age }) => Math.max(most, -age), 0);
  }

  /** The name of a point at which the claim fails, if there is one. */
  difference(): string | undefined {
    const { before, after, past } = this;
    const warmUp = this.trace(randomState(before), 0, past + 1);
    const oldState = warmUp[past].state;
    const newState = new Map([...randomState(after), ...oldState]);
    for (const [index, { name, age }] of this.added.entries()) newState.set(name, warmUp[past - age].contents[index]);
    const fault = this.follow(oldState, newState, past);
    if (fault !== undefined) return fault;
    const oldControlled = this.old.settle(oldState, past).controlledState();
    const newControlled = this.retimed.settle(newState, past).controlledState();
    const [controlFault, initialFault] = [
      this.follow(oldControlled, newControlled, past + 1),
      this.follow(initialState(before), initialState(after), 0),
    ];
    if (controlFault !== undefined) return `${controlFault}, under its clocks, enables and resets`;
    return initialFault && `${initialFault}, from the initial state`;
  }

  /** Runs both networks until the claim has been tested on every added register. */
  private follow(oldState: State, newState: State, firstCycle: number): string | undefined {
    const count = this.past + 2;
    const cycles = this.trace(oldState, firstCycle, count);
    for (let cycle = 0, state = newState; cycle < count; cycle++, state = this.retimed.loadedState()) {
      const wrong = this.added.find(({ name, age }, index) =>
        cycles[cycle - age]?.contents[index].some((bits, word) => bits !== (state.get(name) as Patterns)[word]),
      );
      const signature = this.retimed.settle(state, firstCycle + cycle).signature(this.addedNames);
      const fault = wrong?.name ?? firstDifference(cycles[cycle].signature, signature) ?? this.strayCopy();
      if (fault !== undefined) return fault;
    }
    return undefined;
  }

  /** The point at which an added register differs from a copy that was made of it since. */
  private strayCopy(): string | undefined {
    const others = { has: (name: string): boolean => !this.addedNames.has(name) };
    return [...this.retimed.signature(others)].find(([, hash]) => Number.isNaN(hash))?.[0];
  }

  /** Runs the old network for `count` cycles, and as many more as the record looks ahead. */
  private trace(start: State, firstCycle: number, count: number): Cycle[] {
    const { old } = this;
    const cycles: Cycle[] = [];
    for (let state = start; cycles.length < count + this.future; state = old.loadedState()) {
      old.settle(state, firstCycle + cycles.length);
      const contents = this.added.map(({ net, isInverted }) => old.patternsOf(net, isInverted));
      cycles.push({ state, contents, signature: cycles.length < count ? old.signature(this.goneNames) : new Map() });
    }
    return cycles;
  }
}
