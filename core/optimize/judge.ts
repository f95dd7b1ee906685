import type { Design } from "../design/design.ts";
import type { Transaction } from "../design/journal.ts";

/** The costs of a design, which only its `Ranking` can compare. */
export type Score = readonly number[];

/** How the flow's objective and limits rank designs. */
export interface Ranking {
  /** The metrics that it minimises, the deciding one first. */
  readonly minimized: readonly { readonly name: string }[];
  /** The score of the design as it is. */
  score(): Score;
  /** The highest cost that the limits allow a metric. */
  ceilingOf(name: string): number;
  /** Why `after` may not replace `before`, if it may not. */
  objection(before: Score, after: Score): string | undefined;
  isBetter(after: Score, before: Score): boolean;
}

/** Makes some edits. It may return false to give them up. */
export type Edit = () => unknown;

/** A search that may wander through worse designs, and ends on the best that it has marked. */
export interface Search {
  /** Remembers the design as it is, if it is the best so far or, with `winsTies`, as good. True if so. */
  mark(winsTies?: boolean): boolean;
  /** Goes back to the best design. The search can go on from there. */
  restore(): void;
  /** Goes back to the best design, and ends the search. */
  finish(): void;
}

/** Techniques propose, and this decides: by the real timer, the flow's objective and the plugins' vetoes. */
export class Judge {
  private known: { revision: number; score: Score } | undefined;

  /** `vetoOf` gives the reason why a plugin refuses a transaction, if one does. */
  constructor(
    private readonly design: Design,
    private readonly objective: Ranking,
    private readonly vetoOf: (transaction: Transaction) => string | undefined,
    /** The metric that the transform means by a name. */
    private readonly meant = (metric: string): string => metric,
  ) {}

  /** Keeps the edits if they improve the objective, and otherwise undoes them. True if they were kept. */
  attempt(edit: Edit): boolean {
    const before = this.score();
    const isKept = this.propose(() => edit() !== false && this.objective.isBetter(this.score(), before));
    // A rollback restores the score too, so the timer need not catch up before the next attempt.
    if (!isKept) this.known = { revision: this.design.revision, score: before };
    return isKept;
  }

  /**
   * Attempts many independent edits together, and halves any batch that fails, so that only the culprits are lost.
   * A batch must also pass `isAcceptable`. Returns how many were kept.
   */
  attemptAll(edits: readonly Edit[], isAcceptable = (): boolean => true): number {
    return this.keepAll(edits, (batch) => this.attempt(() => batch() && isAcceptable()));
  }

  /** Like `attemptAll`, but `isAcceptable` decides in place of the objective. */
  proposeAll(edits: readonly Edit[], isAcceptable: () => boolean): number {
    return this.keepAll(edits, (batch) => this.propose(() => batch() && isAcceptable()));
  }

  /** Keeps the edits unless a plugin vetoes them, without asking the objective. True if they were kept. */
  propose(edit: Edit): boolean {
    return this.design.transact((transaction) => edit() !== false && this.vetoOf(transaction) === undefined);
  }

  beginSearch(): Search {
    const { design, objective } = this;
    let best = this.score();
    let sinceBest = design.begin();
    return {
      mark: (winsTies = false) => {
        const score = this.score();
        if (winsTies ? objective.objection(best, score) !== undefined : !objective.isBetter(score, best)) return false;
        best = score;
        sinceBest.commit();
        sinceBest = design.begin();
        return true;
      },
      restore: () => {
        sinceBest.rollback();
        sinceBest = design.begin();
      },
      finish: () => sinceBest.rollback(),
    };
  }

  /** The most that the flow's limits allow of a metric, such as `area`. Infinite without a limit. */
  ceilingOf(metric: string): number {
    return this.objective.ceilingOf(this.meant(metric));
  }

  /** Where a metric stands among those that the flow minimises, from 0 for the first. Infinite if it is not one. */
  rankOf(metric: string): number {
    const rank = this.objective.minimized.findIndex(({ name }) => name === this.meant(metric));
    return rank < 0 ? Infinity : rank;
  }

  private keepAll(edits: readonly Edit[], keep: (batch: () => boolean) => boolean): number {
    let madeCount = 0;
    const makeAll = (): boolean => {
      madeCount = edits.filter((edit) => this.propose(edit)).length;
      return madeCount > 0;
    };
    if (keep(makeAll)) return madeCount;
    if (madeCount === 0 || edits.length === 1) return 0;
    const half = edits.length >> 1;
    return this.keepAll(edits.slice(0, half), keep) + this.keepAll(edits.slice(half), keep);
  }

  private score(): Score {
    if (this.known?.revision !== this.design.revision)
      this.known = { revision: this.design.revision, score: this.objective.score() };
    return this.known.score;
  }
}
