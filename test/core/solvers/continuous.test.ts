import { Random } from "tauten/base";
import { GeometricProgram, HanPowell, Nesterov, Polynomial, QuadraticProgram } from "tauten/solvers";
import { expect, test } from "vitest";
import { DampedBfgs } from "../../../core/solvers/continuous/damped-bfgs.ts";
import { dot } from "../../../core/solvers/linear/vectors.ts";

const range = (count) => [...Array(count).keys()];
const ones = (count) => new Float64Array(count).fill(1);
const sum = (values) => values.reduce((total, value) => total + value, 0);

test("the interior-point method meets the conditions of Karush, Kuhn and Tucker under any feasible inequalities", () => {
  for (const seed of range(30)) {
    const random = new Random(seed);
    const any = () => 2 * random.fraction() - 1;
    const pairs = range(11).map((i) => [i, i + 1]);
    const objective = {
      diagonal: ones(12).fill(2),
      couplings: ones(11).map(any),
      costs: ones(12).map(() => 9 * any()),
    };
    const rows = range(30).map(() => ({
      variables: random.shuffle(range(12)).slice(0, 3),
      factors: range(3).map(any),
      least: -random.fraction(),
    }));
    const { x, multipliers, isOptimal } = new QuadraticProgram(12, pairs, rows).solve(objective);
    const gradient = objective.costs.map(
      (cost, i) =>
        cost + 2 * x[i] + (objective.couplings[i] * x[i + 1] || 0) + (objective.couplings[i - 1] * x[i - 1] || 0),
    );
    expect(isOptimal).toBe(true);
    for (const [row, { variables, factors, least }] of rows.entries()) {
      const slack = sum(variables.map((variable, index) => factors[index] * x[variable])) - least;
      for (const [index, variable] of variables.entries()) gradient[variable] -= multipliers[row] * factors[index];
      expect(Math.min(slack, multipliers[row])).toBeGreaterThan(-1e-5);
      expect(slack * multipliers[row]).toBeLessThan(1e-5);
    }
    expect(Math.max(...gradient.map(Math.abs))).toBeLessThan(1e-4);
  }
});

test("Nesterov's method finds the least of an ill-conditioned quadratic within bounds", () => {
  const [curvatures, targets] = [
    [1, 10, 100, 30],
    [2, -3, 0.5, 9],
  ];
  const method = new Nesterov(
    {
      differentiate: (point, gradient) => gradient.set(point.map((x, i) => curvatures[i] * (x - targets[i]))),
      project: (point) => point.set(point.map((x) => Math.min(x, 5))),
    },
    new Float64Array(4),
    0.1,
  );
  for (let step = 0; step < 2000; step++) method.step();
  for (const [i, x] of [2, -3, 0.5, 5].entries()) expect(method.point[i]).toBeCloseTo(x, 2);
});

test("the updates are those of BFGS, and damping keeps B definite", () => {
  const random = new Random(1);
  const vector = () => Float64Array.from(range(4), () => random.fraction() - 0.5);
  const hessian = new DampedBfgs(1);
  let dense = range(4).map((i) => Float64Array.from(range(4), (j) => Number(i === j)));
  const times = (v) => Float64Array.from(dense, (row) => dot(row, v));
  for (const _ of range(8)) {
    const [p, change] = [vector(), vector()];
    const bp = times(p);
    hessian.update(p, change, bp);
    const theta = dot(change, p) >= 0.2 * dot(p, bp) ? 1 : (0.8 * dot(p, bp)) / (dot(p, bp) - dot(change, p));
    const q = change.map((value, i) => theta * value + (1 - theta) * bp[i]);
    dense = dense.map((row, i) => row.map((b, j) => b + (q[i] * q[j]) / dot(q, p) - (bp[i] * bp[j]) / dot(p, bp)));
    const v = vector();
    expect(dot(v, hessian.solve(v))).toBeGreaterThan(0);
    for (const [i, value] of times(hessian.solve(v)).entries()) expect(value).toBeCloseTo(v[i], 6);
  }
});

test("Han and Powell's method finds the centre of the smallest circle around some points, where three constraints bind", () => {
  const points = [
    [3, 1],
    [-5, 0],
    [3, 4],
    [3, -4],
    [0, 2],
  ];
  let x = [0, 0];
  const squared = ([a, b]) => (x[0] - a) ** 2 + (x[1] - b) ** 2;
  const circle = {
    lower: [-20, -20],
    upper: [20, 20],
    evaluate(at) {
      x = at;
      return Math.max(...points.map(squared));
    },
    worst() {
      const point = points.toSorted((a, b) => squared(b) - squared(a))[0];
      const linearize = (gradient) => {
        for (const axis of [0, 1]) gradient[axis] += 2 * (x[axis] - point[axis]);
        return squared(point);
      };
      return { key: point.join(), linearize };
    },
  };
  const solver = new HanPowell(circle, Float64Array.of(15, 9), 1);
  for (let steps = 0, before = solver.value; steps < 15 && solver.step(); steps++, before = solver.value)
    expect(solver.value).toBeLessThan(before);
  expect(solver.value).toBeCloseTo(25, 6);
  expect(Math.hypot(...solver.x)).toBeLessThan(1e-6);
});

test("condensation solves a program that is not convex", () => {
  const program = new GeometricProgram();
  const [x, y] = [program.between(-3, 4), program.between(1, 5)];
  const square = (value, centre) =>
    Polynomial.product(
      Polynomial.sum(value, Polynomial.constant(-centre)),
      Polynomial.sum(value, Polynomial.constant(-centre)),
    );
  program.minimize(program.atLeast([Polynomial.sum(square(x, -1), square(y, 0), Polynomial.constant(1))], 1), 40);
  expect([program.valueOf(x), program.valueOf(y)]).toEqual([expect.closeTo(-1, 0), expect.closeTo(1, 1)]);
});
