/** Iterates a method until its bisection meets a limit, or searches for the limit. */
import { NOISE, type Proceed } from "./fm.ts";
import type { TimedCut } from "./timed-problem.ts";

const MOST_TRIALS = 5;
/** The search ends when its range is this share of the limit. */
const RESOLUTION = 0.02;

export interface Method {
  /** One iteration: prices the edges by how `last` misses the limit, and partitions again. */
  next(last: TimedCut, limit: number): TimedCut;
  /** What the limit is on. No bisection has less than `least`. */
  boundOf(cut: TimedCut): number;
  readonly least: number;
  /** What the bound stands for. It is never less, and costs more to find. */
  delayOf(cut: TimedCut): number;
  /** By what share any other limit is exceeded. */
  overrunOf(cut: TimedCut): number;
}

export interface SearchSettings {
  readonly iterations: number;
  readonly cutWeight: number;
}

export interface Found {
  readonly best: TimedCut;
  /** How many bisections were timed, the first included. */
  readonly tried: number;
  readonly stopped: string;
}

/** With a `limit`, the first bisection that meets it, or else the nearest. Without, the best that a search meets. */
export function tighten(
  method: Method,
  first: TimedCut,
  limit: number | undefined,
  settings: SearchSettings,
  proceed: Proceed,
): Promise<Found> {
  return limit === undefined
    ? search(method, first, settings, proceed)
    : meet(method, first, limit, settings.iterations, proceed);
}

function violationOf(method: Method, cut: TimedCut, limit: number): number {
  return method.overrunOf(cut) + Math.max(method.boundOf(cut) / limit - 1, 0);
}

async function meet(
  method: Method,
  first: TimedCut,
  limit: number,
  iterations: number,
  proceed: Proceed,
): Promise<Found> {
  const violation = (cut: TimedCut): number => violationOf(method, cut, limit);
  let [best, last, tried] = [first, first, 1];
  for (; violation(best) > NOISE && tried < iterations && (await proceed(tried / iterations)); tried++) {
    last = method.next(last, limit);
    const gain = violation(best) - violation(last);
    if (gain > NOISE || (gain > -NOISE && last.cut < best.cut)) best = last;
  }
  return { best, tried, stopped: violation(best) > NOISE ? "the limits were not met" : "the limits are met" };
}

/**
 * A binary search on the limit, for the least delay × cut ^ `cutWeight`. Each trial goes on from the last that
 * succeeded, and fails early once its cut is too large for any delay still in range to make up for.
 */
async function search(
  method: Method,
  first: TimedCut,
  { iterations, cutWeight }: SearchSettings,
  proceed: Proceed,
): Promise<Found> {
  const costOf = (delay: number, { cut }: TimedCut): number => delay * Math.max(cut, 1) ** cutWeight;
  let [best, leastCost, tried] = [first, costOf(method.delayOf(first), first), 1];
  const consider = (cut: TimedCut): void => {
    const gain = method.overrunOf(best) - method.overrunOf(cut);
    if (gain < -NOISE || (gain < NOISE && costOf(method.boundOf(cut), cut) > leastCost + NOISE)) return;
    const cost = costOf(method.delayOf(cut), cut);
    if (gain > NOISE || cost < leastCost - NOISE || (cost < leastCost + NOISE && cut.cut < best.cut))
      [best, leastCost] = [cut, cost];
  };
  let [start, low] = [first, method.least];
  const isOpen = (): boolean => method.overrunOf(start) > NOISE || method.boundOf(start) > (1 + RESOLUTION) * low;
  for (let trial = 0; trial < MOST_TRIALS && isOpen(); trial++) {
    const limit = (low + Math.max(method.boundOf(start), low)) / 2;
    const isMet = (cut: TimedCut): boolean => violationOf(method, cut, limit) <= NOISE;
    const mayImprove = (cut: TimedCut): boolean =>
      method.overrunOf(best) > NOISE || costOf(low, cut) <= leastCost + NOISE;
    let last = start;
    for (let iteration = 1; iteration < iterations && !isMet(last) && mayImprove(last); iteration++, tried++) {
      if (!(await proceed((trial + iteration / iterations) / MOST_TRIALS)))
        return { best, tried, stopped: "interrupted" };
      last = method.next(last, limit);
      consider(last);
    }
    if (isMet(last) && mayImprove(last)) start = last;
    else low = limit;
  }
  return { best, tried, stopped: "the search is done" };
}
