/** The local problem of §IV: one gate, and what each of its fanouts asks of it with and without a replica. */
import type { LinearDelay } from "../../kit/linear-gate.ts";

export interface Sink {
  readonly requiredNs: number;
  readonly loadFf: number;
}

/** The required times at one input of a gate. */
export interface Tuple {
  /** NODUP: with the gate left single. */
  readonly singleNs: number;
  /** DUP: at the two copies, the earlier first. Undefined if the gate cannot be duplicated. */
  readonly pairNs: readonly [number, number] | undefined;
}

export interface Fanout extends Tuple {
  readonly loadFf: number;
}

/** A script duplicates the first `script` fanouts in order of NODUP, but for those that cannot be. */
export interface Choice<Times> {
  readonly timesNs: Times;
  readonly script: number;
}

/** A script must gain more than rounding can, so that ties go to the one with the fewest replicas. */
const TOLERANCE_NS = 1e-12;

export function bySingleTime(a: Tuple, b: Tuple): number {
  return a.singleNs - b.singleNs || 0;
}

/** Earliest first, and of equals the heavier. */
export function byRequiredTime(a: Sink, b: Sink): number {
  return a.requiredNs - b.requiredNs || b.loadFf - a.loadFf;
}

export function requiredAtInputNs({ intrinsicNs, nsPerFf }: LinearDelay, requiredNs: number, loadFf: number): number {
  return requiredNs - intrinsicNs - nsPerFf * loadFf;
}

/** EVAL_NODUP: the best of the scripts from 0 to `longestScript`. `fanouts` are sorted `bySingleTime`. */
export function bestSingle(pin: LinearDelay, fanouts: readonly Fanout[], longestScript: number): Choice<number> {
  let loadFf = fanouts.reduce((sum, fanout) => sum + fanout.loadFf, 0);
  let best = { timesNs: requiredAtInputNs(pin, fanouts[0]?.singleNs ?? Infinity, loadFf), script: 0 };
  let prefixNs = Infinity;
  for (let script = 1; script <= longestScript; script++) {
    const fanout = fanouts[script - 1];
    prefixNs = Math.min(prefixNs, fanout.pairNs?.[0] ?? fanout.singleNs);
    if (fanout.pairNs !== undefined) loadFf += fanout.loadFf;
    const timesNs = requiredAtInputNs(pin, Math.min(prefixNs, fanouts[script]?.singleNs ?? Infinity), loadFf);
    if (timesNs > best.timesNs + TOLERANCE_NS) best = { timesNs, script };
  }
  return best;
}

/**
 * EVAL_PARTITION: how many of two or more `sinks`, sorted `byRequiredTime`, the original keeps. The replica gets the
 * rest.
 */
export function bestCut(pin: LinearDelay, sinks: readonly Sink[]): { cut: number; pairNs: [number, number] } {
  const totalFf = sinks.reduce((sum, sink) => sum + sink.loadFf, 0);
  let [bestAt, earlierNs, laterNs] = [1, -Infinity, -Infinity];
  for (let cut = 1, keptFf = 0; cut < sinks.length; cut++) {
    keptFf += sinks[cut - 1].loadFf;
    const originalNs = requiredAtInputNs(pin, sinks[0].requiredNs, keptFf);
    const replicaNs = requiredAtInputNs(pin, sinks[cut].requiredNs, totalFf - keptFf);
    if (Math.min(originalNs, replicaNs) < earlierNs) continue;
    bestAt = cut;
    earlierNs = Math.min(originalNs, replicaNs);
    laterNs = Math.max(originalNs, replicaNs);
  }
  return { cut: bestAt, pairNs: [earlierNs, laterNs] };
}

/** DUP at each of a gate's pins: the best cut of the best script. There are two or more `fanouts`. */
export function bestPairs(
  pins: readonly LinearDelay[],
  fanouts: readonly Fanout[],
  longestScript: number,
): Choice<readonly [number, number]>[] {
  // Every sink that any script can give is sorted once, with the range of scripts in which it exists.
  const possible: (Sink & { readonly from: number; readonly to: number })[] = [];
  for (const [index, { singleNs, pairNs, loadFf }] of fanouts.entries()) {
    const splits = pairNs !== undefined && index < longestScript;
    possible.push({ requiredNs: singleNs, loadFf, from: 0, to: splits ? index : Infinity });
    if (splits) for (const requiredNs of pairNs) possible.push({ requiredNs, loadFf, from: index + 1, to: Infinity });
  }
  possible.sort(byRequiredTime);
  const best: Choice<readonly [number, number]>[] = [];
  for (let script = 0; script <= longestScript; script++) {
    if (script > 0 && fanouts[script - 1].pairNs === undefined) continue;
    const sinks = possible.filter(({ from, to }) => from <= script && script <= to);
    for (const [index, pin] of pins.entries()) {
      const { pairNs } = bestCut(pin, sinks);
      if (script === 0 || pairNs[0] > best[index].timesNs[0] + TOLERANCE_NS) best[index] = { timesNs: pairNs, script };
    }
  }
  return best;
}
