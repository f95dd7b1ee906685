import { getOrCreate } from "../base/arrays.ts";
import { scramble } from "../base/random.ts";
import type { LogicNetwork } from "../design/history/logic-network.ts";
import type { AigLiteral } from "../logic/aig.ts";
import { Patterns, RANDOM_WORDS } from "../logic/patterns.ts";
import { inputsOf, kindOf, Miter } from "./miter.ts";

interface Member {
  readonly name: string;
  readonly state: AigLiteral;
  readonly inputs: readonly AigLiteral[];
}

/**
 * Register correspondence: guesses which registers are equivalent where names do not tell, as for copies, merged copies
 * and renamed ones. All of a kind start as one class, and simulation splits it until its members' inputs agree (van
 * Eijk, TCAD 2000).
 */
export class RegisterClasses {
  /** The names that only one network has. */
  private readonly unpaired: ReadonlySet<string>;
  private readonly miter = new Miter();
  private readonly patterns: Patterns;
  /** The classes with an unpaired name and another member. Every other register is in the class of its name. */
  private classes: Member[][];

  constructor(networks: readonly LogicNetwork[]) {
    const { miter } = this;
    const names = networks.map(({ registers }) => new Set(registers.map(({ name }) => name)));
    this.unpaired = new Set(names.flatMap((own, side) => [...own].filter((name) => !names[1 - side].has(name))));
    const byKind = new Map<string, Member[]>();
    const met = new Set<string>();
    for (const network of this.unpaired.size === 0 ? [] : networks) {
      const frame = miter.frame(network, ({ name }) => miter.state(name));
      for (const register of network.registers) {
        const { name } = register;
        if (met.has(name)) continue;
        met.add(name);
        const member = { name, state: miter.state(name), inputs: inputsOf(register, frame) };
        getOrCreate(byKind, kindOf(register), () => []).push(member);
      }
    }
    this.classes = [...byKind.values()];
    this.patterns = new Patterns(
      miter.aig,
      this.classes.flat().flatMap(({ state, inputs }) => [state, ...inputs]),
    );
    this.settle();
  }

  /** Gives the name of each register's class, as the classes now are. */
  get classOf(): (name: string) => string {
    const leaders = new Map(this.classes.flatMap((members) => members.map(({ name }) => [name, members[0].name])));
    return (name) => leaders.get(name) ?? name;
  }

  /** The registers that correspond to no other. */
  get orphans(): Set<string> {
    const matched = new Set(this.classes.flat().map(({ name }) => name));
    return new Set([...this.unpaired].filter((name) => !matched.has(name)));
  }

  /** Splits the classes that some values of sources and of classes' states tell apart. True if there are any. */
  splitBy(sources: ReadonlyMap<string, boolean>, states: ReadonlyMap<string, boolean>): boolean {
    const { miter } = this;
    const hasSplit = this.split((words) => {
      for (const [name, literal] of miter.sources) words[literal >> 1] = sources.get(name) ? -1 : 0;
      for (const [name, literal] of miter.states) words[literal >> 1] = states.get(name) ? -1 : 0;
    });
    if (hasSplit) this.settle();
    return hasSplit;
  }

  private settle(): void {
    for (let roundsWithoutSplit = 0; roundsWithoutSplit < RANDOM_WORDS && this.classes.length > 0; roundsWithoutSplit++)
      if (this.split()) roundsWithoutSplit = 0;
  }

  private split(adjust?: (words: Int32Array) => void): boolean {
    const { patterns, classes, unpaired } = this;
    patterns.next((words) => {
      adjust?.(words);
      for (const members of classes) for (const { state } of members) words[state >> 1] = words[members[0].state >> 1];
    });
    const parts = classes.flatMap((members) => {
      const byInputs = new Map<number, Member[]>();
      for (const member of members) {
        const hash = member.inputs.reduce((sum, input) => scramble(sum + patterns.wordOf(input)), 0);
        getOrCreate(byInputs, hash, () => []).push(member);
      }
      return [...byInputs.values()];
    });
    this.classes = parts.filter((members) => members.length > 1 && members.some(({ name }) => unpaired.has(name)));
    return parts.length > classes.length;
  }
}
