import { clamp, type Design, type PinId, type Point, type Rectangle } from "tauten";

export function pointOf(design: Design, pin: PinId): Point {
  return { xUm: design.pinXUm(pin), yUm: design.pinYUm(pin) };
}

export function distanceUm(a: Point, b: Point): number {
  return Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm);
}

/** The point that lies a `share` of the way from `a` to `b`. */
export function between(a: Point, b: Point, share: number): Point {
  return { xUm: a.xUm + share * (b.xUm - a.xUm), yUm: a.yUm + share * (b.yUm - a.yUm) };
}

export function centroidOf(points: readonly Point[]): Point {
  return {
    xUm: points.reduce((sum, { xUm }) => sum + xUm, 0) / points.length,
    yUm: points.reduce((sum, { yUm }) => sum + yUm, 0) / points.length,
  };
}

export function boxOf(points: readonly Point[]): Rectangle {
  const box = { leftUm: Infinity, bottomUm: Infinity, rightUm: -Infinity, topUm: -Infinity };
  for (const { xUm, yUm } of points) {
    box.leftUm = Math.min(box.leftUm, xUm);
    box.bottomUm = Math.min(box.bottomUm, yUm);
    box.rightUm = Math.max(box.rightUm, xUm);
    box.topUm = Math.max(box.topUm, yUm);
  }
  return box;
}

export function nearestIn({ leftUm, bottomUm, rightUm, topUm }: Rectangle, { xUm, yUm }: Point): Point {
  return { xUm: clamp(xUm, leftUm, rightUm), yUm: clamp(yUm, bottomUm, topUm) };
}

/** How much longer a net around `box` gets by reaching `point`. */
export function detourUm(box: Rectangle, point: Point): number {
  return distanceUm(nearestIn(box, point), point);
}
