/**
 * §3.1, in the turned coordinates u = x + y and w = x − y. There Manhattan distance is max(|Δu|, |Δw|), and a ±45°
 * segment is a box with no width or no height. Times are divided by τ, and so are lengths too.
 */
import { clamp } from "tauten/base";
import type { Point } from "tauten/physical";

/**
 * The points at which the latest of some signals is earliest, and that time. A sink counts as a signal that starts at
 * minus its required time, so one construction gives both K(F) and K(S).
 */
export interface Arc {
  readonly uLow: number;
  readonly uHigh: number;
  readonly wLow: number;
  readonly wHigh: number;
  readonly timeUm: number;
}

export function arcAt({ xUm, yUm }: Point, timeUm: number): Arc {
  return { uLow: xUm + yUm, uHigh: xUm + yUm, wLow: xUm - yUm, wHigh: xUm - yUm, timeUm };
}

export function pointAt(u: number, w: number): Point {
  return { xUm: (u + w) / 2, yUm: (u - w) / 2 };
}

/** By Lemma 2, an arc's time at (u, w) is max(u − uUp, uDown − u, w − wUp, wDown − w). */
function planesOf({ uLow, uHigh, wLow, wHigh, timeUm }: Arc): {
  uUp: number;
  uDown: number;
  wUp: number;
  wDown: number;
} {
  return { uUp: uHigh - timeUm, uDown: uLow + timeUm, wUp: wHigh - timeUm, wDown: wLow + timeUm };
}

/** The arc of the signals of both, in constant time (Lemma 1). */
export function merge(first: Arc, second: Arc): Arc {
  const [a, b] = [planesOf(first), planesOf(second)];
  const [uUp, uDown] = [Math.min(a.uUp, b.uUp), Math.max(a.uDown, b.uDown)];
  const [wUp, wDown] = [Math.min(a.wUp, b.wUp), Math.max(a.wDown, b.wDown)];
  const timeUm = Math.max(uDown - uUp, wDown - wUp) / 2;
  return { uLow: uDown - timeUm, uHigh: uUp + timeUm, wLow: wDown - timeUm, wHigh: wUp + timeUm, timeUm };
}

/** The least time from the signals of one arc, through one gate, to those of the other. Slack is −τ times this. */
export function spanUm(a: Arc, b: Arc): number {
  return a.timeUm + b.timeUm + Math.max(0, a.uLow - b.uHigh, b.uLow - a.uHigh, a.wLow - b.wHigh, b.wLow - a.wHigh);
}

type Range = readonly [low: number, high: number];

/** A convex polygon whose sides are level, upright or at 45°. */
export interface Region {
  readonly x: Range;
  readonly y: Range;
  readonly u: Range;
  readonly w: Range;
}

/** FindBestRegion: Z, the points on the shortest connections between two arcs. Each pair of their planes gives a side. */
export function bestRegion(fanins: Arc, sinks: Arc): Region {
  const [a, b] = [planesOf(fanins), planesOf(sinks)];
  const span = spanUm(fanins, sinks);
  const range = (low: number, high: number): Range => [(low - span) / 2, (high + span) / 2];
  const u = range(a.uDown + b.uDown, a.uUp + b.uUp);
  const w = range(a.wDown + b.wDown, a.wUp + b.wUp);
  const x = range(Math.max(a.uDown + b.wDown, a.wDown + b.uDown), Math.min(a.uUp + b.wUp, a.wUp + b.uUp));
  const y = range(Math.max(a.uDown - b.wUp, b.uDown - a.wUp), Math.min(a.uUp - b.wDown, b.uUp - a.wDown));
  // The other sides may cut off the ends of the range of x, which the searches run along.
  const leftUm = Math.max(x[0], (u[0] + w[0]) / 2, u[0] - y[1], w[0] + y[0]);
  const rightUm = Math.min(x[1], (u[1] + w[1]) / 2, u[1] - y[0], w[1] + y[1]);
  return { x: [leftUm, rightUm], y, u, w };
}

/** The region's point at `xUm` that lies nearest `yUm`. */
function pointIn({ y, u, w }: Region, xUm: number, yUm: number): Point {
  return { xUm, yUm: clamp(yUm, Math.max(y[0], u[0] - xUm, xUm - w[1]), Math.min(y[1], u[1] - xUm, xUm - w[0])) };
}

/** A few points spread over a region: the top, middle and bottom of its left end, its middle and its right end. */
export function samplesOf(region: Region): Point[] {
  const spread = ([low, high]: Range): number[] => [(low + high) / 2, low, high];
  return spread(region.x).flatMap((xUm) => spread(region.y).map((yUm) => pointIn(region, xUm, yUm)));
}

/** §5.1: the region's cheapest point, for a cost that is a convex function of x plus one of y, as wire length is. */
export function cheapestIn(region: Region, cost: (point: Point) => number): Point {
  const yUm = minimize(region.y, (y) => cost({ xUm: region.x[0], yUm: y }));
  const xUm = minimize(region.x, (x) => cost(pointIn(region, x, yUm)));
  return pointIn(region, xUm, yUm);
}

const PRECISION_UM = 1e-3;

function minimize([from, to]: Range, convex: (value: number) => number): number {
  let [low, high] = [from, to];
  while (high - low > PRECISION_UM) {
    const middle = (low + high) / 2;
    if (convex(middle - PRECISION_UM / 4) <= convex(middle + PRECISION_UM / 4)) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
