/**
 * Tcl's regular expressions. JavaScript's own would not do: they take the first match where Tcl takes the longest, and
 * no budget can stop them. This matcher backtracks, but visits each instruction at each position once, so that only a
 * back reference can make it slow. It pays for its work in steps.
 */
import { TclError } from "./parser.ts";
import { type Pattern, type RegexpFlags, RegexpParser } from "./regexp-parser.ts";

const MAX_INSTRUCTIONS = 100_000;
const INSTRUCTIONS_PER_STEP = 32;
const INSTRUCTIONS_PER_PAYMENT = 1 << 16;
/** Past this many forks to remember, the matcher forgets them, and the budget alone bounds it. */
const MAX_REMEMBERED = 1 << 22;

type Instruction =
  | Extract<Pattern, { kind: "character" | "anchor" | "backreference" }>
  | { readonly kind: "fork"; first: number; second: number }
  | { readonly kind: "jump"; to: number }
  /** `save` notes the position in a slot, and `advanced` fails if the position is still that one. */
  | { readonly kind: "save" | "advanced"; readonly slot: number }
  | { readonly kind: "lookahead"; readonly isWanted: boolean; after: number }
  | { readonly kind: "accept" };

/** The start and the end of the match, and then of each group. Both are −1 for a group that took no part. */
export type Spans = readonly number[];

export class Regexp {
  readonly groupCount: number;
  private readonly program: Instruction[] = [];
  private readonly prefersShortest: boolean;
  private readonly hasBackreference: boolean;
  private readonly ignoresCase: boolean;
  private slotCount: number;

  constructor(
    source: string,
    flags: RegexpFlags,
    private readonly spend: (steps: number) => void,
  ) {
    spend(source.length);
    const parser = new RegexpParser(source, flags);
    const pattern = parser.parse();
    this.groupCount = parser.groupCount;
    this.hasBackreference = parser.hasBackreference;
    this.ignoresCase = parser.flags.ignoresCase ?? false;
    this.prefersShortest = isLazy(pattern) ?? false;
    this.slotCount = 2 * this.groupCount + 2;
    this.compile(pattern, true);
    this.emit({ kind: "accept" });
  }

  /** The leftmost match that starts at `from` or later. */
  search(text: string, from = 0): Spans | undefined {
    // A fork that led to no match from one start leads to none from the next.
    const visited = new Set<number>();
    for (let start = from; start <= text.length; start++) {
      const spans = this.run(text, start, 0, visited, this.prefersShortest ? "shortest" : "longest");
      if (spans !== undefined) return spans;
    }
    return undefined;
  }

  matchesWhole(text: string): boolean {
    return this.run(text, 0, 0, new Set(), "longest")?.[1] === text.length;
  }

  private run(
    text: string,
    start: number,
    entry: number,
    visited: Set<number>,
    wanted: "longest" | "shortest" | "any",
  ): Spans | undefined {
    const { program } = this;
    const slots = new Array<number>(this.slotCount).fill(-1);
    // Pairs of an instruction and a position to try, or of a slot's complement and the value to give it back.
    const stack = [entry, start];
    let best: number[] | undefined;
    let work = slots.length;
    while (stack.length > 0) {
      let at = stack.pop() as number;
      let next = stack.pop() as number;
      if (next < 0) slots[~next] = at;
      while (next >= 0) {
        if (++work > INSTRUCTIONS_PER_PAYMENT) {
          this.spend(work / INSTRUCTIONS_PER_STEP);
          work = 0;
        }
        const instruction = program[next++];
        let passes = true;
        switch (instruction.kind) {
          case "character":
            passes = at < text.length && instruction.accepts(text.charCodeAt(at++));
            break;
          case "anchor":
            passes = instruction.holds(text, at);
            break;
          case "jump":
            next = instruction.to;
            break;
          case "fork": {
            const key = at * program.length + next;
            work += 4;
            passes = !visited.has(key);
            if (!this.hasBackreference && visited.size < MAX_REMEMBERED) visited.add(key);
            if (passes) stack.push(instruction.second, at);
            next = instruction.first;
            break;
          }
          case "save":
            stack.push(~instruction.slot, slots[instruction.slot]);
            slots[instruction.slot] = at;
            break;
          case "advanced":
            passes = at > slots[instruction.slot];
            break;
          case "lookahead":
            passes = (this.run(text, at, next, new Set(), "any") !== undefined) === instruction.isWanted;
            next = instruction.after;
            break;
          case "backreference": {
            const [from, to] = slots.slice(2 * instruction.number, 2 * instruction.number + 2);
            const [said, here] = [text.slice(from, to), text.slice(at, at + to - from)];
            passes = from >= 0 && (this.ignoresCase ? said.toLowerCase() === here.toLowerCase() : said === here);
            at += said.length;
            work += said.length;
            break;
          }
          case "accept":
            if (best === undefined || (wanted === "shortest" ? at < best[1] : at > best[1])) {
              best = [start, at, ...slots.slice(2, 2 * this.groupCount + 2)];
              work += best.length;
            }
            if (wanted === "any" || at === (wanted === "longest" ? text.length : start)) stack.length = 0;
            passes = false;
        }
        if (!passes) break;
      }
    }
    this.spend(work / INSTRUCTIONS_PER_STEP);
    return best;
  }

  private compile(pattern: Pattern, captures: boolean): void {
    const { program } = this;
    this.spend(1 / 4);
    if (pattern.kind === "sequence") for (const item of pattern.items) this.compile(item, captures);
    else if (pattern.kind === "repeat") this.compileRepeat(pattern, captures);
    else if (pattern.kind === "choice") {
      const exits = pattern.items.slice(0, -1).map((item) => {
        const fork = this.emit({ kind: "fork", first: program.length + 1, second: 0 as number });
        this.compile(item, captures);
        fork.second = program.length + 1;
        return this.emit({ kind: "jump", to: 0 as number });
      });
      this.compile(pattern.items[pattern.items.length - 1], captures);
      for (const exit of exits) exit.to = program.length;
    } else if (pattern.kind === "group") {
      if (captures) this.emit({ kind: "save", slot: 2 * pattern.number });
      this.compile(pattern.item, captures);
      if (captures) this.emit({ kind: "save", slot: 2 * pattern.number + 1 });
    } else if (pattern.kind === "lookahead") {
      const lookahead = this.emit({ kind: "lookahead", isWanted: pattern.isWanted, after: 0 as number });
      this.compile(pattern.item, false);
      this.emit({ kind: "accept" });
      lookahead.after = program.length;
    } else this.emit(pattern as Instruction);
  }

  private compileRepeat({ item, least, most, isLazy }: Extract<Pattern, { kind: "repeat" }>, captures: boolean): void {
    const { program } = this;
    for (let count = 0; count < least; count++) this.compile(item, captures);
    const forks = Array.from({ length: most === Infinity ? 1 : most - least }, () => {
      const at = program.length;
      const fork = this.emit({ kind: "fork", first: at + 1, second: at + 1 });
      // A loop whose round can match nothing would never end.
      const slot = most === Infinity && item.kind !== "character" ? this.slotCount++ : undefined;
      if (slot !== undefined) this.emit({ kind: "save", slot });
      this.compile(item, captures);
      if (slot !== undefined) this.emit({ kind: "advanced", slot });
      if (most === Infinity) this.emit({ kind: "jump", to: at });
      return fork;
    });
    for (const fork of forks) fork[isLazy ? "first" : "second"] = program.length;
  }

  private emit<T extends Instruction>(instruction: T): T {
    if (this.program.push(instruction) > MAX_INSTRUCTIONS) throw new TclError("A regular expression is too large.");
    return instruction;
  }
}

/** In Tcl, the first quantifier decides whether the whole expression prefers the shortest match. */
function isLazy(pattern: Pattern): boolean | undefined {
  if (pattern.kind === "choice") return false;
  if (pattern.kind === "group") return isLazy(pattern.item);
  if (pattern.kind === "repeat") return pattern.isLazy ?? isLazy(pattern.item);
  return pattern.kind === "sequence" ? pattern.items.map(isLazy).find((answer) => answer !== undefined) : undefined;
}
