/** Section II.4: chooses every super-cell's solution and position in one geometric program (Section I.4). */

import type { WireRc } from "tauten/design";
import type { Point } from "tauten/physical";
import { GeometricProgram, Polynomial, SparseLdl } from "tauten/solvers";
import { NS_PER_OHM_FF } from "tauten/timing";
import { AXES, halfPerimeterUm } from "../../kit/geometry.ts";
import { sumOf } from "../../kit/numbers.ts";
import type { CurvePoint } from "./curves.ts";

const { constant, product, sum } = Polynomial;

/** A super-cell as a black box, after those that feed it. */
export interface SuperCellModel {
  readonly curve: readonly CurvePoint[];
  /** The super-cell behind each critical input. */
  readonly inputs: readonly number[];
  /** For one without inputs: when its output comes without a load. */
  readonly startNs: number;
  /** What its output's arrival adds up to in cycle time. −∞ unless a path ends there. */
  readonly endNs: number;
  readonly home: Point;
  /** Δ, for x and y together. */
  readonly radiusUm: number;
  /** Its sinks other than the critical inputs of super-cells. */
  readonly sinks: readonly Point[];
  readonly sinksFf: number;
}

export interface Choice {
  /** A position in the super-cell's curve. */
  readonly solution: number;
  readonly at: Point;
}

/** Chung and Hwang's ratio of a Steiner tree to the half-perimeter, by pin count. */
const RHO = [1, 1, 1, 1, 3 / 2, 3 / 2, 5 / 3, 7 / 4, 11 / 6, 2, 2];
const CONDENSATIONS = 8;
/** The other paths count this much beside the cycle time, so that their super-cells are optimised too. */
const MEAN_WEIGHT = 0.2;
const RIDGE = 1e-3;

export class Selection {
  /** By super-cell: the critical inputs that it drives. */
  private readonly fanouts: { cell: number; input: number }[][];

  constructor(
    private readonly cells: readonly SuperCellModel[],
    private readonly wire: WireRc,
  ) {
    this.fanouts = cells.map(() => []);
    for (const [cell, { inputs }] of cells.entries())
      for (const [input, from] of inputs.entries()) this.fanouts[from].push({ cell, input });
  }

  /** The program's answer, with each super-cell rounded to the solution of least total percentage error. */
  solve(): Choice[] {
    const { cells } = this;
    const program = new GeometricProgram();
    const relaxed = cells.map((cell) => relax(program, cell));
    const marginNs = 0.05 * Math.max(1e-6, ...cells.flatMap(({ curve }) => curve[0].delaysNs));
    const arrivals: Polynomial[] = [];
    for (const [index, { inputs, startNs, sinks, sinksFf }] of cells.entries()) {
      const [own, fanouts] = [relaxed[index], this.fanouts[index]];
      const spans = AXES.map((axis) => {
        const fixed = sinks.map((sink) => sink[axis]);
        const ends = [own, ...fanouts.map(({ cell }) => relaxed[cell])].map((cell) => cell[axis]);
        if (fixed.length > 0) ends.push(constant(Math.min(...fixed)), constant(Math.max(...fixed)));
        return program.atLeast(
          ends.flatMap((a) => ends.map((b) => sum(a, product(-1, b)))),
          1,
        );
      });
      const length = product(this.rhoOf(index), sum(...spans));
      const load = sum(constant(sinksFf), ...fanouts.map(({ cell, input }) => relaxed[cell].loads[input]));
      const driven = sum(
        product(own.drive, sum(load, product(this.wire.ffPerUm, length))),
        product(product(this.wire.ohmPerUm * NS_PER_OHM_FF, length), load),
      );
      const starts = inputs.flatMap((from, input) => own.delays[input].map((delay) => sum(arrivals[from], delay)));
      const bounds = (inputs.length > 0 ? starts : [constant(startNs)]).map((start) => sum(start, driven));
      arrivals.push(program.atLeast(bounds, marginNs));
    }
    const ends = cells.flatMap(({ endNs }, index) =>
      endNs > -Infinity ? [sum(arrivals[index], constant(endNs))] : [],
    );
    const paths = ends.map((end) => program.atLeast([end], marginNs));
    program.minimize(
      sum(program.atLeast(paths, marginNs), product(MEAN_WEIGHT / paths.length, sum(...paths))),
      CONDENSATIONS,
    );
    return relaxed.map((own, index) => ({
      solution: nearest(program, own, cells[index].curve),
      at: { xUm: program.valueOf(own.xUm), yUm: program.valueOf(own.yUm) },
    }));
  }

  /** The fit is rough, so each super-cell in turn then takes the solution that is best beside the others' real ones. */
  refine(rounded: readonly Choice[]): Choice[] {
    let choices = [...rounded];
    let least = this.objectiveOf(choices);
    for (let before = Infinity; least < before; ) {
      before = least;
      for (const [index, { curve }] of [...this.cells.entries()].reverse()) {
        for (const solution of curve.keys()) {
          const other = choices.with(index, { ...choices[index], solution });
          const objective = this.objectiveOf(other);
          if (objective < least) [choices, least] = [other, objective];
        }
      }
    }
    return choices;
  }

  /** What the program minimises, for real solutions, by equation 6. */
  objectiveOf(choices: readonly Choice[]): number {
    const { cells, wire } = this;
    const arrivalsNs: number[] = [];
    const endsNs: number[] = [];
    for (let index = 0; index < cells.length; index++) {
      const { curve, inputs, startNs, endNs, sinks, sinksFf } = cells[index];
      const { nsPerFf, delaysNs } = curve[choices[index].solution];
      let [loadFf, timeNs] = [sinksFf, inputs.length > 0 ? -Infinity : startNs];
      const pins = [choices[index].at, ...sinks];
      for (const { cell, input } of this.fanouts[index]) {
        loadFf += cells[cell].curve[choices[cell].solution].loadsFf[input];
        pins.push(choices[cell].at);
      }
      for (const [input, from] of inputs.entries()) timeNs = Math.max(timeNs, arrivalsNs[from] + delaysNs[input]);
      const lengthUm = this.rhoOf(index) * halfPerimeterUm(pins);
      arrivalsNs.push(
        timeNs + nsPerFf * (loadFf + wire.ffPerUm * lengthUm) + wire.ohmPerUm * NS_PER_OHM_FF * lengthUm * loadFf,
      );
      if (endNs > -Infinity) endsNs.push(arrivalsNs[index] + endNs);
    }
    return Math.max(...endsNs) + (MEAN_WEIGHT * sumOf(endsNs)) / endsNs.length;
  }

  private rhoOf(index: number): number {
    const pinCount = 1 + this.cells[index].sinks.length + this.fanouts[index].length;
    return RHO[pinCount] ?? (Math.sqrt(pinCount) + 1) / 2;
  }
}

/** A super-cell's design variables: x, y, R, and a C for each path. Each path's τ is at least both of its `delays`. */
interface Relaxed extends Record<keyof Point, Polynomial> {
  readonly drive: Polynomial;
  readonly loads: readonly Polynomial[];
  readonly delays: readonly (readonly Polynomial[])[];
}

export function relax(program: GeometricProgram, { curve, inputs, home, radiusUm }: SuperCellModel): Relaxed {
  const within = (values: number[]): { quantity: Polynomial; scaled: Polynomial; data: number[] } => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const quantity = program.between(low, high);
    const scale = high > low ? 1 / (high - low) : 0;
    return {
      quantity,
      scaled: product(scale, sum(quantity, constant(-low))),
      data: values.map((value) => scale * (value - low)),
    };
  };
  const drive = within(curve.map(({ nsPerFf }) => nsPerFf));
  const loads = inputs.map((_, input) => within(curve.map(({ loadsFf }) => loadsFf[input])));
  const delays = loads.map((load, input) => {
    const delaysNs = curve.map((point) => Math.max(point.delaysNs[input], 0));
    const [c, r] = [load.scaled, drive.scaled];
    const rows = load.data.map((u, at) => [1, u, drive.data[at], u * u, u * drive.data[at], drive.data[at] ** 2]);
    const basis = [constant(1), c, r, product(c, c), product(c, r), product(r, r)];
    const fitted = sum(...Array.from(leastSquares(rows, delaysNs), (weight, term) => product(weight, basis[term])));
    return [fitted, constant(Math.min(...delaysNs))];
  });
  const [xUm, yUm] = AXES.map((axis) => program.between(home[axis] - radiusUm / 2, home[axis] + radiusUm / 2));
  return { xUm, yUm, drive: drive.quantity, loads: loads.map(({ quantity }) => quantity), delays };
}

/** With a small ridge on all but the constant, since a curve may have fewer points than the polynomial has terms. */
function leastSquares(rows: readonly number[][], targets: readonly number[]): Float64Array {
  const terms = [...rows[0].keys()];
  const dot = (i: number, j: number): number => rows.reduce((total, row) => total + row[i] * row[j], 0);
  const pairs = terms.flatMap((i) => terms.slice(0, i).map((j) => [i, j]));
  const normal = new SparseLdl(
    terms.length,
    Int32Array.from(pairs, ([i]) => i),
    Int32Array.from(pairs, ([, j]) => j),
  );
  normal.factor(
    Float64Array.from(terms, (i) => dot(i, i) + (i > 0 ? RIDGE : 0)),
    Float64Array.from(pairs, ([i, j]) => dot(i, j)),
  );
  const weights = Float64Array.from(terms, (i) => rows.reduce((total, row, at) => total + row[i] * targets[at], 0));
  normal.solve(weights);
  return weights;
}

function nearest(program: GeometricProgram, { drive, loads, delays }: Relaxed, curve: readonly CurvePoint[]): number {
  const wanted = [[drive], ...loads.map((load) => [load]), ...delays].map((bounds) =>
    Math.max(...bounds.map((bound) => program.valueOf(bound))),
  );
  const errors = curve.map(({ nsPerFf, loadsFf, delaysNs }) =>
    [nsPerFf, ...loadsFf, ...delaysNs].reduce(
      (total, value, at) => total + (Math.abs(Math.max(value, 0) / wanted[at] - 1) || 0),
      0,
    ),
  );
  return errors.indexOf(Math.min(...errors));
}
