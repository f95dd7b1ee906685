import { type Stats, type TransformContext, Type } from "tauten";
import { StepSize } from "../../kit/back-off.ts";
import { tnsGuard } from "../../kit/guards.ts";

export function roundsOption(fallback: number) {
  return Type.Integer({
    minimum: 1,
    default: fallback,
    description: "The most rounds, each on the paths that are then near-critical.",
  });
}

/**
 * The papers' objective is only a proxy for the period, so the real timer judges each round. One that does not shorten
 * the period, or leaves TNS worse than at the start, is undone, and the next takes half the step.
 */
export async function improveInRounds(
  context: TransformContext,
  rounds: number,
  round: (step: number) => boolean,
): Promise<Stats> {
  const { timer, judge } = context;
  const keepsTns = tnsGuard(timer);
  const stats = { tried: 0, kept: 0 };
  for (const step = new StepSize(); stats.tried < rounds; stats.tried++) {
    if (!(await context.proceed(stats.tried / rounds))) return { ...stats, stopped: "interrupted" };
    if (timer.worstSlackNs >= 0 || step.isTooSmall) return { ...stats, stopped: "nothing left to gain" };
    const isKept = judge.attempt(() => round(step.share) && keepsTns());
    stats.kept += Number(isKept);
    step.adapt(isKept);
  }
  return { ...stats, stopped: "out of rounds" };
}
