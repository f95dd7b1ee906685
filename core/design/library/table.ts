import { type Bound, LATE } from "../ids.ts";

/**
 * A two-dimensional look-up table, interpolated and extrapolated linearly. Delay tables take (input slew, load);
 * check tables take (clock slew, data slew).
 *
 * A table can have several layers, one for each condition under which a library describes the same arc. They share
 * their axes, so one search serves them all.
 */
export class Table {
  private readonly rows: number;
  private readonly columns: number;
  /** The row axis, the column axis, then the values by row, column and layer. */
  private readonly data: Float64Array;
  /** The table that serves the early bound. */
  private early: Table = this;

  /** Each axis ascends and has at least two points. */
  private constructor(
    rowAxis: ArrayLike<number>,
    columnAxis: ArrayLike<number>,
    private readonly layers: number,
    valueAt: (row: number, column: number, layer: number) => number,
  ) {
    this.rows = rowAxis.length;
    this.columns = columnAxis.length;
    this.data = allocate(this.rows + this.columns + this.rows * this.columns * layers);
    let at = 0;
    for (let row = 0; row < this.rows; row++) this.data[at++] = rowAxis[row];
    for (let column = 0; column < this.columns; column++) this.data[at++] = columnAxis[column];
    for (let row = 0; row < this.rows; row++) {
      for (let column = 0; column < this.columns; column++) {
        for (let layer = 0; layer < layers; layer++) this.data[at++] = valueAt(row, column, layer);
      }
    }
  }

  /** An axis with fewer than two points is one on which the value does not depend. */
  static of(
    rowAxis: readonly number[],
    columnAxis: readonly number[],
    valueAt: (row: number, column: number) => number,
  ): Table {
    const hasRows = rowAxis.length > 1;
    const hasColumns = columnAxis.length > 1;
    if (hasRows && hasColumns) return new Table(rowAxis, columnAxis, 1, valueAt);
    return new Table(hasRows ? rowAxis : [0, 1], hasColumns ? columnAxis : [0, 1], 1, (row, column) =>
      valueAt(hasRows ? row : 0, hasColumns ? column : 0),
    );
  }

  /** @internal A copy whose early values are those of `other`. */
  withEarly(other: Table | undefined): Table {
    if (other === undefined) return this;
    const { data, rows, columns, layers } = this;
    const copy = new Table(
      data.subarray(0, rows),
      data.subarray(rows, rows + columns),
      layers,
      (row, column, layer) => data[rows + columns + (row * columns + column) * layers + layer],
    );
    copy.early = other.early;
    return copy;
  }

  /** Stacks single-layer tables into one. Resampling each on the union of their axes loses nothing. */
  static stack(tables: readonly Table[]): Table | undefined {
    if (tables.length <= 1) return tables[0];
    const late = Table.stackLate(tables);
    if (tables.some((table) => table.early !== table)) late.early = Table.stackLate(tables.map(({ early }) => early));
    return late;
  }

  private static stackLate(tables: readonly Table[]): Table {
    const [{ data, rows, columns }] = tables;
    const hasSameAxes = (table: Table): boolean =>
      table.rows === rows &&
      table.columns === columns &&
      table.data.subarray(0, rows + columns).every((point, i) => point === data[i]);
    if (tables.every(hasSameAxes)) {
      const valueAt = (row: number, column: number, layer: number): number =>
        tables[layer].data[rows + columns + row * columns + column];
      return new Table(data.subarray(0, rows), data.subarray(rows, rows + columns), tables.length, valueAt);
    }
    const union = (axisOf: (table: Table) => Float64Array): number[] =>
      [...new Set(tables.flatMap((table) => [...axisOf(table)]))].sort((a, b) => a - b);
    const rowAxis = union((table) => table.data.subarray(0, table.rows));
    const columnAxis = union((table) => table.data.subarray(table.rows, table.rows + table.columns));
    return new Table(rowAxis, columnAxis, tables.length, (row, column, layer) =>
      tables[layer].at(rowAxis[row], columnAxis[column], LATE),
    );
  }

  /** The greatest value among the layers for the late bound, and the least for the early one. */
  at(x: number, y: number, bound: Bound): number {
    const { data, rows, columns, layers } = bound === LATE ? this : this.early;
    const i = intervalOf(data, x, 0, rows);
    const j = intervalOf(data, y, rows, rows + columns);
    const u = (x - data[i]) / (data[i + 1] - data[i]);
    const v = (y - data[j]) / (data[j + 1] - data[j]);
    const sign = 1 - 2 * bound;
    const stride = columns * layers;
    let worst = -Infinity;
    for (let k = rows + columns + i * stride + (j - rows) * layers, end = k + layers; k < end; k++) {
      const low = data[k] + v * (data[k + layers] - data[k]);
      const high = data[k + stride] + v * (data[k + stride + layers] - data[k + stride]);
      const value = sign * (low + u * (high - low));
      if (value > worst) worst = value;
    }
    return sign * worst;
  }

  /** The steepest slope along the second axis among the layers. */
  slopeAt(x: number, y: number): number {
    const { data, rows, columns, layers } = this;
    const i = intervalOf(data, x, 0, rows);
    const j = intervalOf(data, y, rows, rows + columns);
    const u = (x - data[i]) / (data[i + 1] - data[i]);
    const stride = columns * layers;
    let rise = 0;
    for (let k = rows + columns + i * stride + (j - rows) * layers, end = k + layers; k < end; k++) {
      const low = data[k + layers] - data[k];
      rise = Math.max(rise, low + u * (data[k + stride + layers] - data[k + stride] - low));
    }
    return rise / (data[j + 1] - data[j]);
  }
}

/** The start of the interval for `value`, on the axis from `start` to `end`. It counts, since a search would branch. */
function intervalOf(data: Float64Array, value: number, start: number, end: number): number {
  let at = start;
  for (let k = start + 1; k < end - 1; k++) at += +(value > data[k]);
  return at;
}

const SLAB_BYTES = 1 << 16;
let slab = new ArrayBuffer(0);
let usedBytes = 0;

/** A library has tens of thousands of small tables, and a view is much cheaper to make than a buffer. */
function allocate(length: number): Float64Array {
  const bytes = length * Float64Array.BYTES_PER_ELEMENT;
  if (usedBytes + bytes > slab.byteLength) {
    slab = new ArrayBuffer(Math.max(bytes, SLAB_BYTES));
    usedBytes = 0;
  }
  usedBytes += bytes;
  return new Float64Array(slab, usedBytes - bytes, length);
}
