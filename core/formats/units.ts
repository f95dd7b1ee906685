const PREFIXES: Readonly<Record<string, number>> = { a: -18, f: -15, p: -12, n: -9, u: -6, m: -3, "": 0, k: 3 };

/**
 * The size of a unit such as `10ps` or `pF`, in units of 10^`exponent` of `symbol`: `unitSize("10ps", "s", -9)` is
 * 0.01. Undefined if `text` is no such unit.
 */
export function unitSize(text: string, symbol: string, exponent: number): number | undefined {
  const match = new RegExp(`^([\\d.]+(?:e[+-]?\\d+)?)?[\\s,]*([afpnumk]?)${symbol}$`, "i").exec(text.trim());
  if (match === null) return undefined;
  const size = Number(match[1] ?? 1) * Number(`1e${PREFIXES[match[2].toLowerCase()] - exponent}`);
  return size > 0 && Number.isFinite(size) ? size : undefined;
}
