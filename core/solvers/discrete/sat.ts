import { IntList, withRoom } from "../../base/arrays.ts";
import { VariableOrder } from "./variable-order.ts";

/** A clause is a run of the arena: its size, its glue (0 unless it was learnt), and its literals. */
const [SIZE, GLUE, LITERALS] = [0, 1, 2];
const NO_CLAUSE = -1;
const CONFLICTS_PER_RESTART = 100;
/** Learnt clauses that span no more decision levels than this are kept for ever. */
const KEPT_GLUE = 2;

/** Inside, a literal is twice its variable, plus one if negated. */
const encode = (literal: number): number => (literal > 0 ? 2 * literal : 1 - 2 * literal);
const decode = (code: number): number => (code & 1 ? -(code >> 1) : code >> 1);

/** The terms 1, 1, 2, 1, 1, 2, 4… of Luby's sequence, from index 1. */
function luby(index: number): number {
  let rest = index;
  while ((rest & (rest + 1)) !== 0) rest -= (1 << (31 - Math.clz32(rest))) - 1;
  return (rest + 1) >> 1;
}

/**
 * An incremental SAT solver by conflict-driven clause learning. Variables count from 1, and a negative number is a
 * negated one, as in DIMACS. Clauses may be added between solves, and what was learnt stays. A variable that nothing
 * forces keeps its last value, which at first is false.
 */
export class SatSolver {
  /** After an unsatisfiable solve, assumptions that cannot hold together. Empty if the clauses alone cannot. */
  failedAssumptions: number[] = [];
  private variableCount = 0;
  private isContradictory = false;
  private arena: Int32Array = new Int32Array(0);
  private arenaEnd = 0;
  private learntCount = 0;
  private maxLearntCount = 4000;
  /** By literal: pairs of a clause that watches it, and another of that clause's literals. */
  private readonly watches: number[][] = [[], []];
  /** By literal: 1, −1, or 0 while open. */
  private values: Int8Array = new Int8Array(0);
  private level: Int32Array = new Int32Array(0);
  private reason: Int32Array = new Int32Array(0);
  private phase: Uint8Array = new Uint8Array(0);
  private isSeen: Uint8Array = new Uint8Array(0);
  private readonly order = new VariableOrder();
  private readonly trail = new IntList();
  private readonly levelStarts = new IntList();
  private propagated = 0;

  addVariable(): number {
    const variable = ++this.variableCount;
    this.values = withRoom(this.values, 2 * variable + 2);
    this.level = withRoom(this.level, variable + 1);
    this.reason = withRoom(this.reason, variable + 1);
    this.phase = withRoom(this.phase, variable + 1);
    this.isSeen = withRoom(this.isSeen, variable + 1);
    this.watches.push([], []);
    this.order.add(variable);
    return variable;
  }

  addClause(literals: readonly number[]): void {
    const codes = new Set(literals.map(encode));
    const open = [...codes].filter((code) => this.values[code] >= 0);
    if (open.some((code) => this.values[code] > 0 || codes.has(code ^ 1))) return;
    if (open.length === 0) this.isContradictory = true;
    else if (open.length === 1) this.assign(open[0], NO_CLAUSE);
    else this.store(open, 0);
  }

  /** Whether the clauses can hold with all the assumptions. Undefined if `maxConflicts` did not suffice to tell. */
  solve(assumptions: readonly number[] = [], maxConflicts = Infinity): boolean | undefined {
    const codes = assumptions.map(encode);
    this.failedAssumptions = [];
    for (let restart = 1, left = maxConflicts; left > 0; restart++) {
      if (this.isContradictory) return false;
      const conflicts = Math.min(CONFLICTS_PER_RESTART * luby(restart), left);
      const answer = this.search(codes, conflicts);
      this.backtrack(0);
      if (answer !== undefined) return answer;
      left -= conflicts;
      if (this.learntCount > this.maxLearntCount) this.forget();
    }
    return undefined;
  }

  /** A literal's value, after a solve that succeeded. */
  isTrue(literal: number): boolean {
    return (this.phase[Math.abs(literal)] === 1) === literal > 0;
  }

  private search(assumptions: readonly number[], maxConflicts: number): boolean | undefined {
    const { values, levelStarts } = this;
    for (let conflicts = 0; ; ) {
      const conflict = this.propagate();
      if (conflict !== NO_CLAUSE) {
        this.isContradictory = levelStarts.length === 0;
        if (this.isContradictory) return false;
        this.learn(conflict);
        if (++conflicts >= maxConflicts) return undefined;
        continue;
      }
      const code = levelStarts.length < assumptions.length ? assumptions[levelStarts.length] : this.decision();
      if (code === 0) return true;
      if (values[code] < 0) {
        this.explain(code);
        return false;
      }
      levelStarts.push(this.trail.length);
      if (values[code] === 0) this.assign(code, NO_CLAUSE);
    }
  }

  private decision(): number {
    for (let variable = this.order.pop(); variable !== 0; variable = this.order.pop())
      if (this.values[2 * variable] === 0) return 2 * variable + 1 - this.phase[variable];
    return 0;
  }

  private assign(code: number, reason: number): void {
    this.values[code] = 1;
    this.values[code ^ 1] = -1;
    this.level[code >> 1] = this.levelStarts.length;
    this.reason[code >> 1] = reason;
    this.phase[code >> 1] = 1 - (code & 1);
    this.trail.push(code);
  }

  private backtrack(level: number): void {
    const { trail, levelStarts, values } = this;
    if (levelStarts.length <= level) return;
    this.propagated = levelStarts.get(level);
    levelStarts.length = level;
    while (trail.length > this.propagated) {
      const code = trail.pop();
      values[code] = values[code ^ 1] = 0;
      this.order.add(code >> 1);
    }
  }

  /** Returns a clause that has become false, if any. A clause that forces a literal has it first. */
  private propagate(): number {
    const { arena, values, trail, watches } = this;
    let conflict = NO_CLAUSE;
    while (conflict === NO_CLAUSE && this.propagated < trail.length) {
      const falsified = trail.get(this.propagated++) ^ 1;
      const list = watches[falsified];
      let kept = 0;
      for (let at = 0; at < list.length; at += 2) {
        const clause = list[at];
        let other = list[at + 1];
        if (conflict === NO_CLAUSE && values[other] <= 0) {
          const first = clause + LITERALS;
          other = arena[first] ^ arena[first + 1] ^ falsified;
          if (values[other] <= 0) {
            const end = first + arena[clause + SIZE];
            let next = first + 2;
            while (next < end && values[arena[next]] < 0) next++;
            arena[first] = other;
            if (next < end) {
              arena[first + 1] = arena[next];
              arena[next] = falsified;
              watches[arena[first + 1]].push(clause, other);
              continue;
            }
            arena[first + 1] = falsified;
            if (values[other] < 0) conflict = clause;
            else this.assign(other, clause);
          }
        }
        list[kept++] = clause;
        list[kept++] = other;
      }
      if (kept < list.length) list.length = kept;
    }
    return conflict;
  }

  /** Resolves a conflict back to its first unique implication point, and jumps back to where that clause forces. */
  private learn(conflict: number): void {
    const { arena, isSeen, level, reason, trail } = this;
    const earlier: number[] = [];
    let pivot = 0;
    for (let clause = conflict, at = trail.length, pending = 0; pivot === 0 || pending > 0; pending--) {
      for (let index = pivot === 0 ? 0 : 1; index < arena[clause + SIZE]; index++) {
        const code = arena[clause + LITERALS + index];
        if (isSeen[code >> 1] === 1 || level[code >> 1] === 0) continue;
        isSeen[code >> 1] = 1;
        this.order.bump(code >> 1);
        if (level[code >> 1] === this.levelStarts.length) pending++;
        else earlier.push(code);
      }
      do pivot = trail.get(--at);
      while (isSeen[pivot >> 1] === 0);
      isSeen[pivot >> 1] = 0;
      clause = reason[pivot >> 1];
    }
    const needed = earlier.filter((code) => !this.isImplied(code)).sort((a, b) => level[b >> 1] - level[a >> 1]);
    for (const code of earlier) isSeen[code >> 1] = 0;
    let glue = 1;
    for (let i = 0; i < needed.length; i++) if (i === 0 || level[needed[i] >> 1] !== level[needed[i - 1] >> 1]) glue++;
    this.backtrack(needed.length === 0 ? 0 : level[needed[0] >> 1]);
    this.assign(pivot ^ 1, needed.length === 0 ? NO_CLAUSE : this.store([pivot ^ 1, ...needed], glue));
    this.order.decay();
  }

  /** Whether the other literals of the clause being learnt force this one. */
  private isImplied(code: number): boolean {
    const { arena } = this;
    const clause = this.reason[code >> 1];
    if (clause === NO_CLAUSE) return false;
    for (let index = 1; index < arena[clause + SIZE]; index++) {
      const variable = arena[clause + LITERALS + index] >> 1;
      if (this.isSeen[variable] === 0 && this.level[variable] > 0) return false;
    }
    return true;
  }

  /** Finds the assumptions that have made another one false. */
  private explain(assumption: number): void {
    const { arena, isSeen, level, trail } = this;
    this.failedAssumptions.push(decode(assumption));
    if (level[assumption >> 1] === 0) return;
    isSeen[assumption >> 1] = 1;
    for (let at = trail.length - 1; at >= this.levelStarts.get(0); at--) {
      const code = trail.get(at);
      if (isSeen[code >> 1] === 0) continue;
      isSeen[code >> 1] = 0;
      const clause = this.reason[code >> 1];
      if (clause === NO_CLAUSE) this.failedAssumptions.push(decode(code));
      for (let index = 1; clause !== NO_CLAUSE && index < arena[clause + SIZE]; index++) {
        const variable = arena[clause + LITERALS + index] >> 1;
        if (level[variable] > 0) isSeen[variable] = 1;
      }
    }
  }

  private store(codes: ArrayLike<number>, glue: number): number {
    const clause = this.arenaEnd;
    this.arenaEnd += LITERALS + codes.length;
    this.arena = withRoom(this.arena, this.arenaEnd);
    this.arena[clause + SIZE] = codes.length;
    this.arena[clause + GLUE] = glue;
    this.arena.set(codes, clause + LITERALS);
    this.watches[codes[0]].push(clause, codes[1]);
    this.watches[codes[1]].push(clause, codes[0]);
    if (glue > KEPT_GLUE) this.learntCount++;
    return clause;
  }

  /** Drops the worse half of the learnt clauses. At level 0 no reason is ever read, so the rest may move. */
  private forget(): void {
    const old = this.arena.slice(0, this.arenaEnd);
    const clauses: number[] = [];
    for (let clause = 0; clause < old.length; clause += LITERALS + old[clause + SIZE]) clauses.push(clause);
    clauses.sort((a, b) => old[a + GLUE] - old[b + GLUE] || b - a);
    clauses.length -= this.learntCount >> 1;
    this.arenaEnd = this.learntCount = this.propagated = 0;
    this.maxLearntCount += 300;
    for (const list of this.watches) list.length = 0;
    for (const clause of clauses)
      this.store(old.subarray(clause + LITERALS, clause + LITERALS + old[clause + SIZE]), old[clause + GLUE]);
  }
}
