export interface Tile {
  readonly x: number;
  readonly y: number;
}

/** A rectangle of tiles. Its sides are included. */
export interface Region {
  readonly left: number;
  readonly right: number;
  readonly bottom: number;
  readonly top: number;
}

export function regionAround(tiles: readonly Tile[]): Region {
  let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y } of tiles) {
    left = Math.min(left, x);
    right = Math.max(right, x);
    bottom = Math.min(bottom, y);
    top = Math.max(top, y);
  }
  return { left, right, bottom, top };
}

export function distanceTo({ left, right, bottom, top }: Region, x: number, y: number): number {
  return Math.max(left - x, x - right, 0) + Math.max(bottom - y, y - top, 0);
}
