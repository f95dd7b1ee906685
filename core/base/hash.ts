import { createHash } from "node:crypto";

/** SHA-256, in hexadecimal. */
export function hashOf(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}

/** The hash of plain data, whatever the order of its keys. */
export function hashOfData(data: unknown): string {
  const withSortedKeys = (_: string, value: unknown): unknown =>
    value instanceof Object && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return hashOf(JSON.stringify(data, withSortedKeys));
}
