import { token } from "../base/services.ts";

/** What one move did within a step. */
export interface MoveStats {
  /** The drivers that it was offered. */
  readonly visits: number;
  /** The candidates that got a trial. A move that decides by itself counts one for each visit. */
  readonly tried: number;
  /** The candidates that were kept. Those of sweeps after the best one are undone, and do not count. */
  readonly kept: number;
  /** What those took off the price, each at the prices of its own sweep. Unknown for a move that decides by itself. */
  readonly gainNs?: number;
  /** The time of proposing and of the trials. */
  readonly seconds: number;
}

type Counts = { -readonly [Key in keyof MoveStats]: MoveStats[Key] };

/** Counts each move's work in the step that is running. */
export class Ledger {
  private counts = new Map<string, Counts>();

  /** The running counts of a move, for its caller to add to. */
  countsOf(name: string, knowsGain: boolean): Counts {
    const counts = this.counts.get(name) ?? {
      visits: 0,
      tried: 0,
      kept: 0,
      ...(knowsGain && { gainNs: 0 }),
      seconds: 0,
    };
    this.counts.set(name, counts);
    return counts;
  }

  /** Gives a function that forgets what has been kept since now, for a search that goes back to this design. */
  mark(): () => void {
    const marked = Array.from(this.counts.values(), (counts) => [counts, { ...counts }] as const);
    return () => {
      for (const [counts, { kept, gainNs }] of marked)
        Object.assign(counts, { kept }, gainNs !== undefined && { gainNs });
    };
  }

  /** Ends the step. Gives the statistics by move, or undefined if it used none. */
  close(): Record<string, MoveStats> | undefined {
    const { counts } = this;
    this.counts = new Map();
    return counts.size === 0 ? undefined : Object.fromEntries(counts);
  }
}
export const MoveLedger = token<Ledger>("MoveLedger");
