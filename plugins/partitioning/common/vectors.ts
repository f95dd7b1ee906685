export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Replaces `target` by `own * target + factor * other`. */
export function blend(target: Float64Array, own: number, other: Float64Array, factor: number): void {
  for (let i = 0; i < target.length; i++) target[i] = own * target[i] + factor * other[i];
}
