/**
 * Ways to ask for less after a change has been undone. Edits that are independent of one another need neither: the
 * judge's `attemptAll` halves a batch of those.
 */

/** A smaller share of a change is not worth timing. */
const LEAST_SHARE = 0.1;
const GROWTH = 1.5;

/** How much of a planned change to make. It halves after a failure, and grows back after a success. */
export class StepSize {
  share = 1;

  get isTooSmall(): boolean {
    return this.share < LEAST_SHARE;
  }

  adapt(isKept: boolean): void {
    this.share = isKept ? Math.min(GROWTH * this.share, 1) : this.share / 2;
  }
}

/** Attempts all of a change, and then ever smaller shares of it, until one is kept. False if none is. */
export function attemptShares(attempt: (share: number) => boolean): boolean {
  for (const step = new StepSize(); !step.isTooSmall; step.adapt(false)) if (attempt(step.share)) return true;
  return false;
}

/**
 * Attempts a batch as one edit, and failing that each half of it, at most `halvings` deep. True if any part was kept.
 */
export function attemptHalves<Item>(
  batch: readonly Item[],
  halvings: number,
  attempt: (part: readonly Item[]) => boolean,
): boolean {
  if (batch.length === 0) return false;
  if (attempt(batch)) return true;
  if (halvings === 0 || batch.length === 1) return false;
  const halves = [batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1)];
  return halves.map((half) => attemptHalves(half, halvings - 1, attempt)).includes(true);
}
