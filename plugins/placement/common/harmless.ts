import { type Edit, Limits, type TransformContext } from "tauten";
import type { WindowNet } from "./timing-window.ts";

/** Makes edits within a window, and keeps or undoes them. True if they were kept. */
export type Attempt = (edit: Edit, window: readonly WindowNet[]) => boolean;

/**
 * The judge's `attempt` with two more conditions, because a shorter period can hide much harm: TNS is no worse than
 * when this was called, and the window's nets are no further over their electrical limits.
 */
export function harmlessAttempts(context: TransformContext): Attempt {
  const { timer, judge } = context;
  const limits = context.get(Limits);
  const firstTnsNs = timer.tnsNs;
  return (edit, window) => {
    const excess = (): number => window.reduce((sum, { driver }) => sum + limits.excessOf(driver), 0);
    timer.updateArrivals();
    const before = excess();
    return judge.attempt(() => edit() !== false && timer.tnsNs >= firstTnsNs && excess() <= before);
  };
}
