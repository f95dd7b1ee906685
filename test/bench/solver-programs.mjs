// The arguments of each of our solvers as a model for HiGHS, and the objective that our answer has in that model.
const range = (count) => [...Array(count).keys()];
const ones = (count) => Array(count).fill(1);

/** `rows` are { variables, factors, least, most }, and `quadratic` lists Q's lower triangle as [row, column, value]. */
function modelOf({ costs, lower = 0, upper = 1, rows, quadratic = [], integerCount = 0 }) {
  const numCols = costs.length;
  const columns = range(numCols).map((column) => new Map([[column, 0]]));
  for (const [i, j, value] of quadratic) {
    const [column, row] = [columns[Math.min(i, j)], Math.max(i, j)];
    column.set(row, (column.get(row) ?? 0) + value);
  }
  const packed = (lists) => {
    const starts = [0];
    for (const list of lists) starts.push(starts.at(-1) + list.length);
    const entries = lists.flat();
    return { starts, indices: entries.map(([index]) => index), values: entries.map(([, value]) => value) };
  };
  const entriesOf = ({ variables, factors }) => variables.map((variable, at) => [variable, factors[at]]);
  return {
    numCols,
    numRows: rows.length,
    colCost: costs,
    colLower: range(numCols).map((column) => lower[column] ?? lower),
    colUpper: range(numCols).map((column) => upper[column] ?? upper),
    rowLower: rows.map(({ least = -Infinity }) => least),
    rowUpper: rows.map(({ most = Infinity }) => most),
    matrix: { format: "csr", numRows: rows.length, numCols, ...packed(rows.map(entriesOf)) },
    ...(integerCount > 0 && { integrality: range(numCols).map((column) => Number(column < integerCount)) }),
    ...(quadratic.length > 0 && {
      hessian: { format: "triangular", dimension: numCols, ...packed(columns.map((column) => [...column])) },
    }),
  };
}

function valueAt({ colCost, hessian: { starts, indices, values } }, x) {
  let total = 0;
  for (const [column, cost] of colCost.entries()) {
    total += cost * x[column];
    for (let at = starts[column]; at < starts[column + 1]; at++)
      total += (indices[at] === column ? 0.5 : 1) * values[at] * x[column] * x[indices[at]];
  }
  return total;
}

export const PROGRAMS = {
  solveBoxProgram: {
    title: "Quadratic, within a box",
    modelOf: ({ graph: { from, to, weights }, costs, sizes, least, most }) =>
      modelOf({
        costs,
        rows: [{ variables: range(costs.length), factors: sizes, least, most }],
        quadratic: [...weights].flatMap((weight, edge) => [
          [from[edge], from[edge], weight],
          [to[edge], to[edge], weight],
          [from[edge], to[edge], -weight],
        ]),
      }),
    objectiveOf: (model, _, [, x]) => valueAt(model, x),
  },
  quadraticProgram: {
    title: "Quadratic, with inequalities",
    modelOf(count, pairs, inequalities, { diagonal, couplings, costs }) {
      // HiGHS handles a bound faster than a row.
      const isBound = ({ factors }) => factors.length === 1;
      const [lower, upper] = [Array(count).fill(-Infinity), Array(count).fill(Infinity)];
      for (const {
        variables: [variable],
        factors: [factor],
        least,
      } of inequalities.filter(isBound)) {
        if (factor > 0) lower[variable] = Math.max(lower[variable], least / factor);
        else upper[variable] = Math.min(upper[variable], least / factor);
      }
      return modelOf({
        costs,
        lower,
        upper,
        rows: inequalities.filter((inequality) => !isBound(inequality)),
        quadratic: [
          ...range(count).map((i) => [i, i, diagonal[i]]),
          ...pairs.map((pair, at) => [...pair, couplings[at]]),
        ],
      });
    },
    objectiveOf: (model, { x }) => valueAt(model, x),
  },
  solveMinimaxDual: {
    title: "Quadratic, on a simplex",
    modelOf(values, gram) {
      // The terms are small differences between delays, which HiGHS cannot resolve unless they are scaled.
      const [greatest, unit] = [Math.max(...values), Math.max(...gram.flat()) || 1];
      return modelOf({
        costs: values.map((value) => (greatest - value) / unit),
        rows: [{ variables: range(values.length), factors: ones(values.length), least: 1, most: 1 }],
        quadratic: gram.flatMap((row, i) => row.slice(0, i + 1).map((value, j) => [i, j, value / unit])),
      });
    },
    objectiveOf: (model, _, [, , lambda]) => valueAt(model, lambda),
  },
  bottleneckMatching: {
    title: "Bottleneck assignment",
    modelOf(costs) {
      const size = costs.length;
      const inRow = (row) => range(size).map((column) => row * size + column);
      const inColumn = (column) => range(size).map((row) => row * size + column);
      return modelOf({
        costs: [...Array(size * size).fill(0), 1],
        lower: [...Array(size * size).fill(0), -Infinity],
        upper: [...ones(size * size), Infinity],
        integerCount: size * size,
        rows: range(size).flatMap((i) => [
          ...[inRow(i), inColumn(i)].map((variables) => ({ variables, factors: ones(size), least: 1, most: 1 })),
          // A signal on no timed path costs −Number.MAX_VALUE, which HiGHS refuses.
          {
            variables: [...inRow(i), size * size],
            factors: [...costs[i].map((cost) => Math.max(cost, -1e3)), -1],
            most: 0,
          },
        ]),
      });
    },
    objectiveOf: (_, rows, [costs]) => Math.max(-1e3, ...rows.map((row, column) => costs[row][column])),
  },
  minimumCover: {
    title: "Set cover",
    modelOf(columns) {
      const size = 32 - Math.clz32(columns.reduce((all, column) => all | column, 1));
      const rows = columns.map((column) => range(size).filter((row) => (column >>> row) & 1));
      return modelOf({
        costs: ones(size),
        integerCount: size,
        rows: rows.map((variables) => ({ variables, factors: ones(size), least: 1 })),
      });
    },
    objectiveOf: (_, rows) => range(32).filter((row) => (rows >>> row) & 1).length,
  },
};
