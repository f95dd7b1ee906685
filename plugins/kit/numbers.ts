/** Sums, means and extremes of lists of any length. */

export function sumOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

export function meanOf(values: ArrayLike<number>): number {
  return sumOf(values) / values.length;
}

/** ∞ for an empty list. Unlike `Math.min(...values)`, it takes more values than fit on the stack. */
export function minOf(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let index = 0; index < values.length; index++) least = Math.min(least, values[index]);
  return least;
}

/** −∞ for an empty list. */
export function maxOf(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let index = 0; index < values.length; index++) most = Math.max(most, values[index]);
  return most;
}

/** The numbers from 0 to `count` − 1. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}
