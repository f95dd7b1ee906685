import { Limits, type TransformContext } from "tauten";
import type { Edit } from "tauten/optimize";
import { tnsGuard } from "../../kit/guards.ts";
import type { WindowNet } from "./timing-window.ts";

/** Makes edits within a window, and keeps or undoes them. True if they were kept. */
export type Attempt = (edit: Edit, window: readonly WindowNet[]) => boolean;

/**
 * The judge's `attempt` with two more conditions, because a shorter period can hide losses elsewhere: TNS is no worse
 * than when this was called, and the window's nets are in all no further over their electrical limits.
 */
export function guardedAttempts(context: TransformContext): Attempt {
  const { design, timer, judge } = context;
  const limits = context.get(Limits);
  const keepsTns = tnsGuard(timer);
  let known: { window: readonly WindowNet[]; revision: number; excess: number } | undefined;

  function excessOf(window: readonly WindowNet[]): number {
    timer.updateArrivals();
    return window.reduce((sum, { driver }) => sum + limits.excessOf(driver), 0);
  }

  return (edit, window) => {
    const excess = known?.window === window && known.revision === design.revision ? known.excess : excessOf(window);
    const isKept = judge.attempt(() => edit() !== false && keepsTns() && excessOf(window) <= excess);
    // After a rollback, the timer need not catch up before the next attempt.
    known = isKept ? undefined : { window, revision: design.revision, excess };
    return isKept;
  };
}
