import type { Point } from "./point.ts";

export function medianOf(points: readonly Point[]): Point {
  const median = (values: number[]): number => {
    values.sort((a, b) => a - b);
    return (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2;
  };
  return { xUm: median(points.map(({ xUm }) => xUm)), yUm: median(points.map(({ yUm }) => yUm)) };
}

/**
 * Where to put new logic: each gate at the median of its inputs and of `end`, and the last at `end` itself. A gate's
 * inputs count the `starts` first, and then the gates.
 */
export function medianPoints(
  starts: readonly Point[],
  gates: readonly { readonly inputs: readonly number[] }[],
  end: Point,
): Point[] {
  const points = [...starts];
  for (const { inputs } of gates.slice(0, -1))
    points.push(medianOf([...inputs.map((signal) => points[signal]).filter(({ xUm }) => !Number.isNaN(xUm)), end]));
  return [...points.slice(starts.length), end];
}
