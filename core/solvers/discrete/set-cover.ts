/**
 * The fewest rows that cover every column, by branch and bound. A column, like the answer, is a set of rows as a bit
 * mask, so there are at most 32 rows. No column may be empty.
 */
export function minimumCover(columns: readonly number[]): number {
  // A column that holds another is covered with it. Those with one row come first, which makes the essential choices.
  const distinct = [...new Set(columns)].sort((a, b) => sizeOf(a) - sizeOf(b));
  const needed = distinct.filter((column, index) => !distinct.slice(0, index).some((other) => (other & ~column) === 0));
  let best = needed.reduce((rows, column) => rows | column, 0);
  const branch = (chosen: number, barred: number): void => {
    const open = needed.find((column) => (column & chosen) === 0);
    if (open === undefined) best = chosen;
    let tried = barred;
    for (let rows = (open ?? 0) & ~barred; rows !== 0 && sizeOf(chosen) + 1 < sizeOf(best); rows &= rows - 1) {
      const row = rows & -rows;
      branch(chosen | row, tried);
      tried |= row;
    }
  };
  branch(0, 0);
  return best;
}

function sizeOf(set: number): number {
  let size = 0;
  for (let rest = set; rest !== 0; rest &= rest - 1) size++;
  return size;
}
