/** §3.2 and §3.3: the best way to share a gate's sinks with a clone, when each wire takes τ times its length. */
import { clamp } from "tauten/base";
import type { Point } from "tauten/physical";
import { type Arc, arcAt, bestRegion, merge, type Region, spanUm } from "./arcs.ts";

export interface Subcircuit {
  /** τ. */
  readonly nsPerUm: number;
  /** Where the gate stands. */
  readonly gate: Point;
  /** One or more. Each arrival includes the gate's own delay from that input. */
  readonly fanins: readonly (Point & { readonly arrivalNs: number })[];
  /** One or more. */
  readonly sinks: readonly (Point & { readonly requiredNs: number })[];
}

/** The gate or its clone. */
export interface Part {
  /** The indices of its sinks. */
  readonly members: readonly number[];
  /** Where it has its best slack. Undefined if it stays where it is. */
  readonly region: Region | undefined;
}

export interface Partition {
  /** The gate, and then its clone if it has one. */
  readonly parts: readonly Part[];
  readonly slackNs: number;
}

/** Lengths that differ by less than this are equal but for rounding. */
const TIE_UM = 1e-6;

function faninArc({ fanins, nsPerUm }: Subcircuit): Arc {
  return fanins.map((fanin) => arcAt(fanin, fanin.arrivalNs / nsPerUm)).reduce(merge);
}

function sinkArcs({ sinks, nsPerUm }: Subcircuit): Arc[] {
  return sinks.map((sink) => arcAt(sink, -sink.requiredNs / nsPerUm));
}

/** The slack of a gate at a point that drives `members`, or else all the sinks. */
export function slackAtNs(
  circuit: Subcircuit,
  at: Point,
  members: readonly number[] = [...circuit.sinks.keys()],
): number {
  const [here, sinks] = [arcAt(at, 0), sinkArcs(circuit)];
  const outputUm = members.reduce((most, sink) => Math.max(most, spanUm(here, sinks[sink])), -Infinity);
  return -circuit.nsPerUm * (spanUm(faninArc(circuit), here) + outputUm);
}

/** Theorem 1: a gate for each group of sinks, each in its best region. */
function placeGroups(circuit: Subcircuit, groups: readonly (readonly number[])[]): Partition {
  const [fanins, sinks] = [faninArc(circuit), sinkArcs(circuit)];
  const arcs = groups.map((members) => members.map((sink) => sinks[sink]).reduce(merge));
  return {
    parts: groups.map((members, index) => ({ members, region: bestRegion(fanins, arcs[index]) })),
    slackNs: -circuit.nsPerUm * Math.max(...arcs.map((arc) => spanUm(fanins, arc))),
  };
}

export function moveOnly(circuit: Subcircuit): Partition {
  return placeGroups(circuit, [[...circuit.sinks.keys()]]);
}

/** A sink's slack as the gate slides along K(F): level within `reach` of `centre`, and falling away on both sides. */
interface Trapezoid {
  readonly sink: number;
  readonly centre: number;
  readonly reach: number;
  /** Its sloping sides are `rising + t` and `falling − t`. */
  readonly rising: number;
  readonly falling: number;
}

/** Cloning_Movable, in linear time. It clones only if that beats moving the gate. */
export function cloneMovable(circuit: Subcircuit): Partition {
  const moved = moveOnly(circuit);
  const arc = faninArc(circuit);
  const runsAlongW = arc.wHigh - arc.wLow > arc.uHigh - arc.uLow;
  const [start, end, across] = runsAlongW ? [arc.wLow, arc.wHigh, arc.uLow] : [arc.uLow, arc.uHigh, arc.wLow];
  // Lemma 3.
  if (end - start < TIE_UM) return moved;
  const curves = sinkArcs(circuit).map(({ uLow: u, wLow: w, timeUm }, sink): Trapezoid => {
    const [centre, offset] = runsAlongW ? [w, u] : [u, w];
    return { sink, centre, reach: Math.abs(offset - across), rising: -timeUm - centre, falling: centre - timeUm };
  });
  const goesToEnd = byRegions(curves, start, end) ?? byAnchors(curves, start, end);
  const groups = [false, true].map((side) =>
    curves.filter((curve) => goesToEnd(curve) === side).map(({ sink }) => sink),
  );
  // Lemma 5, and Case 1.
  if (groups.some((group) => group.length === 0)) return moved;
  const cloned = placeGroups(circuit, groups);
  return cloned.slackNs > moved.slackNs + circuit.nsPerUm * TIE_UM ? cloned : moved;
}

/** Lemma 4. Along the arc, H1 and H2 only fall, H3 and H4 only rise, H5 is level, and H6, which it cannot handle, does both. */
function byRegions(
  curves: readonly Trapezoid[],
  start: number,
  end: number,
): ((curve: Trapezoid) => boolean) | undefined {
  const rises = ({ centre, reach }: Trapezoid): boolean => centre - reach > start;
  const falls = ({ centre, reach }: Trapezoid): boolean => centre + reach < end;
  return curves.some((curve) => rises(curve) && falls(curve)) ? undefined : rises;
}

/** The owners of the rightmost rising side and the leftmost falling side anchor the groups, if those sides cross. */
function byAnchors(curves: readonly Trapezoid[], start: number, end: number): (curve: Trapezoid) => boolean {
  const right = curves.reduce((a, b) => (b.rising < a.rising ? b : a));
  const left = curves.reduce((a, b) => (b.falling < a.falling ? b : a));
  const crossing = (left.falling - right.rising) / 2;
  const isOnBoth = crossing > left.centre + left.reach && crossing < right.centre - right.reach;
  if (!isOnBoth || crossing !== clamp(crossing, start, end)) return () => false;
  // Two sides cross at half the sum of their constants. A curve that misses an anchor would cross it higher still.
  return (curve) => curve.falling + right.rising > curve.rising + left.falling;
}

/**
 * Cloning_Fix, in O(m log m). The gate keeps the sinks that it serves best, and the clone takes the rest, or all of them.
 * The paper's scan stops once the clone's slack reaches the gate's, but the split before that can be the better one.
 */
export function cloneFixed(circuit: Subcircuit): Partition {
  const [fanins, sinks, gate] = [faninArc(circuit), sinkArcs(circuit), arcAt(circuit.gate, 0)];
  const throughGateUm = sinks.map((sink) => spanUm(fanins, gate) + spanUm(gate, sink));
  const order = [...sinks.keys()].sort((a, b) => throughGateUm[a] - throughGateUm[b]);
  let best = {
    kept: order.length,
    spanUm: throughGateUm[order[order.length - 1]],
    suffix: undefined as Arc | undefined,
  };
  let suffix = sinks[order[order.length - 1]];
  for (let kept = order.length - 1; kept >= 0; kept--) {
    suffix = merge(suffix, sinks[order[kept]]);
    const worstUm = Math.max(spanUm(fanins, suffix), kept > 0 ? throughGateUm[order[kept - 1]] : -Infinity);
    if (worstUm < best.spanUm - TIE_UM) best = { kept, spanUm: worstUm, suffix };
  }
  const clones =
    best.suffix === undefined ? [] : [{ members: order.slice(best.kept), region: bestRegion(fanins, best.suffix) }];
  return {
    parts: [{ members: order.slice(0, best.kept), region: undefined }, ...clones],
    slackNs: -circuit.nsPerUm * best.spanUm,
  };
}
