import { type Stats, type TransformContext, Type } from "tauten";

export function roundsOption(fallback: number) {
  return Type.Integer({
    minimum: 1,
    default: fallback,
    description: "The most rounds, each on the paths that are then near-critical.",
  });
}

/** It stops once the step has been halved to below this. */
const LEAST_STEP = 0.1;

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
  const floorTnsNs = timer.tnsNs;
  const stats = { tried: 0, kept: 0 };
  for (let step = 1; stats.tried < rounds; stats.tried++) {
    if (!(await context.proceed(stats.tried / rounds))) return { ...stats, stopped: "interrupted" };
    if (timer.worstSlackNs >= 0 || step < LEAST_STEP) return { ...stats, stopped: "nothing left to gain" };
    const isKept = judge.attempt(() => round(step) && timer.tnsNs >= floorTnsNs);
    stats.kept += Number(isKept);
    step = isKept ? Math.min(1.5 * step, 1) : step / 2;
  }
  return { ...stats, stopped: "out of rounds" };
}
