export interface Point {
  readonly xUm: number;
  readonly yUm: number;
}

/** The Manhattan distance. */
export function distanceUm(a: Point, b: Point): number {
  return Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm);
}

export interface Rectangle {
  readonly leftUm: number;
  readonly bottomUm: number;
  readonly rightUm: number;
  readonly topUm: number;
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
