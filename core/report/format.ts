/** A number with a fixed count of significant digits, and never an exponent. */
export function formatNumber(value: number | undefined, digits = 4): string {
  if (value === undefined || !Number.isFinite(value)) return "-";
  if (Number.isInteger(value)) return String(value);
  return value.toFixed(Math.min(Math.max(digits - 1 - Math.floor(Math.log10(Math.abs(value))), 0), 6));
}

/** A name from a user's file, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, "?");
}

/** A text without the user and password of any address in it. */
export function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/*)\S*@/gi, "$1***@");
}

/** Lines of columns, two spaces apart. `alignment` has an `l` or an `r` for each column. */
export function columns(rows: readonly (readonly string[])[], alignment: string): string {
  const widths = [...alignment].map((_, column) =>
    rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0),
  );
  const pad = (cell: string, column: number): string =>
    alignment[column] === "r" ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
