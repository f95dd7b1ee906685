/** Section 4: the weight of power, in closed form from one unconstrained trial. */

export interface Trial {
  /** Each cell's gain in timing and its change in power, with all the others where the trial put them. */
  readonly moves: readonly { readonly gain: number; readonly powerUw: number }[];
  /** ΔP_g and ΔP_d: what its global and its detailed stage added. */
  readonly globalUw: number;
  readonly detailedUw: number;
}

/** Equations 14 and 15, solved together: w, and the power that is kept back for legalisation. */
export function multiplierOf(
  { moves, globalUw, detailedUw }: Trial,
  allowanceUw: number,
): { weight: number; reserveUw: number } {
  const extreme = (value: (move: Trial["moves"][number]) => number): number =>
    moves.reduce((most, move) => Math.max(most, value(move)), 0);
  const mostUw = extreme(({ powerUw }) => powerUw);
  const area = extreme(({ gain }) => gain) * (mostUw + extreme(({ powerUw }) => -powerUw));
  const forbiddenShare = mostUw ** 2 / (2 * area);
  const weight =
    Math.max(
      (globalUw + detailedUw - allowanceUw) / ((moves.length * mostUw ** 3) / (3 * area) + detailedUw * forbiddenShare),
      0,
    ) || 0;
  return { weight, reserveUw: Math.max(detailedUw * (1 - weight * forbiddenShare), 0) || 0 };
}
