import { Type } from "../../base/bundled/typebox.ts";
import type { Stats, StepContext } from "../step-context.ts";

export function passesOption(fallback: number) {
  return Type.Integer({ minimum: 1, default: fallback, description: "The most passes over the design." });
}

export interface Tally {
  tried: number;
  kept: number;
}

/**
 * Runs `pass` until one keeps nothing, the passes run out, or the run is stopped. A long pass should call `proceed`
 * with its own progress, and end when that gives false.
 */
export async function repeatPasses(
  context: StepContext,
  maxPasses: number,
  pass: (tally: Tally, proceed: (fraction: number) => Promise<boolean>) => void | Promise<void>,
): Promise<Stats> {
  const tally = { tried: 0, kept: 0 };
  for (let passes = 0; passes < maxPasses; passes++) {
    const proceed = (fraction: number): Promise<boolean> => context.proceed((passes + fraction) / maxPasses);
    if (!(await proceed(0))) return { ...tally, passes, stopped: "interrupted" };
    const keptBefore = tally.kept;
    await pass(tally, proceed);
    if (tally.kept === keptBefore) return { ...tally, passes: passes + 1, stopped: "nothing left to gain" };
  }
  return { ...tally, passes: maxPasses, stopped: "out of passes" };
}
