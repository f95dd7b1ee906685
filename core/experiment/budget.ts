/** What a search may spend: runs, seconds or both. Time is turned into runs at the pace so far. */
export class Budget {
  private spentRuns = 0;
  private readonly startMs: number;

  constructor(
    private readonly runs: number,
    private readonly seconds: number,
    private readonly nowMs = (): number => performance.now(),
  ) {
    this.startMs = nowMs();
  }

  spend(runs: number): void {
    this.spentRuns += runs;
  }

  /** How many runs the whole budget holds. */
  get totalRuns(): number {
    const spentSeconds = (this.nowMs() - this.startMs) / 1000;
    const inTime = this.spentRuns === 0 ? Infinity : (this.seconds * this.spentRuns) / spentSeconds;
    return Math.floor(Math.min(this.runs, inTime));
  }

  get runsLeft(): number {
    return this.totalRuns - this.spentRuns;
  }

  /** Whether `totalRuns` is an estimate, which more runs will improve. */
  get isTimed(): boolean {
    return this.seconds < Infinity;
  }
}
