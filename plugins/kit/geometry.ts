import { clamp } from "tauten/base";
import type { Box } from "tauten/design";
import { boxOf, distanceUm, type Point, type Rectangle } from "tauten/physical";

/** The point that lies a `share` of the way from `a` to `b`. */
export function between(a: Point, b: Point, share: number): Point {
  return { xUm: a.xUm + share * (b.xUm - a.xUm), yUm: a.yUm + share * (b.yUm - a.yUm) };
}

export function nearestIn({ leftUm, bottomUm, rightUm, topUm }: Rectangle, { xUm, yUm }: Point): Point {
  return { xUm: clamp(xUm, leftUm, rightUm), yUm: clamp(yUm, bottomUm, topUm) };
}

/** How much longer a net around `box` gets by reaching `point`. */
export function detourUm(box: Rectangle, point: Point): number {
  return distanceUm(nearestIn(box, point), point);
}

export const AXES = ["xUm", "yUm"] as const;

export function halfPerimeterUm(points: readonly Point[]): number {
  const { leftUm, rightUm, bottomUm, topUm } = boxOf(points);
  return rightUm - leftUm + (topUm - bottomUm);
}

export function areaOf({ leftUm, bottomUm, rightUm, topUm }: Rectangle): number {
  return (rightUm - leftUm) * (topUm - bottomUm);
}

/** Whether two boxes share any area. Those that only touch do not. */
export function overlaps(a: Box, b: Box): boolean {
  return a.leftDbu < b.rightDbu && b.leftDbu < a.rightDbu && a.bottomDbu < b.topDbu && b.bottomDbu < a.topDbu;
}
