import { Random } from "tauten/base";
import { fiedlerVector, PoissonSolver } from "tauten/solvers";
import { expect, test } from "vitest";
import { potentialOf, slopeOf } from "../../support/potential.ts";

const range = (count) => [...Array(count).keys()];
const ones = (count) => new Float64Array(count).fill(1);
const sum = (values) => values.reduce((total, value) => total + value, 0);

test("the eigenvectors of a path are cosines", () => {
  const from = Int32Array.from(range(99));
  const path = { vertexCount: 100, from, to: from.map((vertex) => vertex + 1), weights: ones(99) };
  const found = [];
  for (const mode of [1, 2, 3]) {
    found.push(fiedlerVector(path, undefined, found));
    const along = sum(found.at(-1).map((value, index) => value * Math.cos((Math.PI * mode * (index + 0.5)) / 100)));
    expect(Math.abs(along) / Math.sqrt(50)).toBeCloseTo(1, 5);
  }
});

test.each([
  [2, 2],
  [4, 16],
  [16, 8],
])("the Poisson solver's field on %i by %i bins is the slope of the potential's direct sum", (columns, rows) => {
  const random = new Random(columns);
  const density = Float64Array.from({ length: columns * rows }, () => random.fraction());
  const potential = potentialOf(density, columns, rows, 30, 20);
  const solver = new PoissonSolver(columns, rows, 30, 20);
  solver.solve(density.slice());
  for (const bin of density.keys()) {
    const point = [((bin % columns) + 0.5) * (30 / columns), (Math.floor(bin / columns) + 0.5) * (20 / rows)];
    for (const [axis, field] of [solver.fieldX, solver.fieldY].entries())
      expect(field[bin]).toBeCloseTo(-slopeOf((at) => potential(...at), point, axis), 7);
  }
});
