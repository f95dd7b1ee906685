/**
 * Assigns each row of a small square matrix a column of its own, so that the greatest cost used is least. Returns each
 * column's row.
 */
export function bottleneckMatching(costs: readonly (readonly number[])[]): number[] {
  for (const threshold of [...new Set(costs.flat())].sort((a, b) => a - b)) {
    const rowOf = costs.map(() => -1);
    const augment = (row: number, seen: Set<number>): boolean =>
      // Its own column comes first, so that ties leave a row where it is.
      [row, ...costs.keys()].some((column) => {
        if (costs[row][column] > threshold || seen.has(column)) return false;
        seen.add(column);
        if (rowOf[column] >= 0 && !augment(rowOf[column], seen)) return false;
        rowOf[column] = row;
        return true;
      });
    if (costs.every((_, row) => augment(row, new Set()))) return rowOf;
  }
  return [];
}
