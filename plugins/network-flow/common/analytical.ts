/** TAN (flow-place, section 3): the positions that minimise Σ critical delay / allocated slack, and priced power. */
import type { InstanceId } from "tauten";
import type { WireRc } from "tauten/design";
import { centroidOf, distanceUm, type Point } from "tauten/physical";
import { SparseLdl } from "tauten/solvers";
import { NS_PER_OHM_FF } from "tauten/timing";
import { AXES } from "../../kit/geometry.ts";
import { delaysNs, lengthUm, type PinWeights, type SinkView, sensitivities } from "./elmore.ts";
import type { PlacedNet } from "./placed-nets.ts";

/** How far each cell moves. */
export type Shifts = ReadonlyMap<InstanceId, Point>;

export interface NetModel {
  readonly wire: WireRc;
  readonly weightsOf: PinWeights;
}

/** A signed distance along either axis, as an offset plus multiples of some cells' shifts, and what it costs. */
interface Distance {
  readonly offset: Point;
  readonly cells: readonly number[];
  readonly factors: readonly number[];
  readonly perUm: number;
  readonly perUm2: number;
}

const REWEIGHTINGS = 10;
/** A distance is reweighted as if it were at least this long. */
const LEAST_UM = 0.02;
/** Each cell is tied to where it was by this share of its own stiffness, since a group may have no fixed pin. */
const ANCHOR = 1e-6;

export function shifted({ pins }: PlacedNet, shifts: Shifts): Point[] {
  return pins.map(({ xUm, yUm, cell }) => ({
    xUm: xUm + (shifts.get(cell)?.xUm ?? 0),
    yUm: yUm + (shifts.get(cell)?.yUm ?? 0),
  }));
}

export function viewOf(net: PlacedNet, points: readonly Point[], netUm: number, sink: number): SinkView {
  const sinkFf = net.pins[sink].loadFf;
  const othersFf = net.pins.reduce((sum, { loadFf }) => sum + loadFf, -sinkFf);
  return { driverNsPerFf: net.driverNsPerFf, netUm, sinkUm: distanceUm(points[0], points[sink]), sinkFf, othersFf };
}

/** F_t and P. The driver's term counts once, and the wire's and trunk's for each critical sink. */
export function costsOf(
  nets: readonly PlacedNet[],
  shifts: Shifts,
  { wire, weightsOf }: NetModel,
): { timing: number; powerUw: number } {
  const total = { timing: 0, powerUw: 0 };
  for (const net of nets) {
    const points = shifted(net, shifts);
    const netUm = lengthUm(points, weightsOf(net.pins));
    for (const [rank, sink] of net.critical.entries()) {
      const [driverNs, wireNs, trunkNs] = delaysNs(wire, viewOf(net, points, netUm, sink));
      total.timing += ((rank === 0 ? driverNs : 0) + wireNs + trunkNs) / net.allocatedNs;
    }
    total.powerUw += net.uwPerUm * netUm;
  }
  return total;
}

/** Quadratic terms stay as they are. Linear ones are divided by their last lengths, as in Gordian-L. */
export function placeAnalytically(
  cells: readonly InstanceId[],
  nets: readonly PlacedNet[],
  model: NetModel,
  powerWeight = 0,
): Shifts {
  const numbers = new Map(cells.map((cell, number) => [cell, number]));
  const moves = AXES.map(() => new Float64Array(cells.length));
  const shiftsNow = (): Shifts => new Map(cells.map((cell, at) => [cell, { xUm: moves[0][at], yUm: moves[1][at] }]));
  const weights = nets.map(({ pins }) => model.weightsOf(pins));
  let matrix: SparseLdl | undefined;
  for (let round = 0; round < REWEIGHTINGS; round++) {
    const shifts = shiftsNow();
    const distances = nets.flatMap((net, at) =>
      distancesOf(net, weights[at], shifts, numbers, model.wire, powerWeight),
    );
    matrix ??= patternOf(cells.length, distances);
    for (const [index, axis] of AXES.entries()) solveAxis(matrix, distances, axis, moves[index]);
  }
  return shiftsNow();
}

/** Of a product of two lengths, each takes its turn with the other frozen. */
function distancesOf(
  net: PlacedNet,
  weights: readonly number[],
  shifts: Shifts,
  numbers: ReadonlyMap<InstanceId, number>,
  wire: WireRc,
  powerWeight: number,
): Distance[] {
  const { pins, allocatedNs } = net;
  const points = shifted(net, shifts);
  const netUm = lengthUm(points, weights);
  const owners = [...new Set(pins.map(({ cell }) => cell))].filter((cell) => numbers.has(cell));
  const cells = owners.map((cell) => numbers.get(cell) as number);
  const ownerOf = pins.map(({ cell }) => owners.indexOf(cell));
  const centre = {
    offset: centroidOf(pins),
    factors: owners.map((_, owner) => ownerOf.filter((own) => own === owner).length / pins.length),
  };
  const driver = { offset: pins[0], factors: owners.map((_, owner) => Number(ownerOf[0] === owner)) };
  const distance = (
    pin: number,
    { offset, factors }: Pick<Distance, "offset" | "factors">,
    perUm: number,
    perUm2: number,
  ): Distance => ({
    offset: { xUm: pins[pin].xUm - offset.xUm, yUm: pins[pin].yUm - offset.yUm },
    cells,
    factors: factors.map((factor, owner) => Number(ownerOf[pin] === owner) - factor),
    perUm,
    perUm2,
  });
  const nsPerUm2 = (wire.ohmPerUm * NS_PER_OHM_FF * wire.ffPerUm) / 2;
  const driverNsPerUm = net.driverNsPerFf * wire.ffPerUm;
  let netNsPerUm = driverNsPerUm;
  const toSinks = net.critical.map((sink) => {
    const view = viewOf(net, points, netUm, sink);
    const slopes = sensitivities(wire, view);
    netNsPerUm += slopes.netNsPerUm - driverNsPerUm;
    const linearNsPerUm = slopes.sinkNsPerUm - 2 * nsPerUm2 * view.sinkUm;
    return distance(sink, driver, linearNsPerUm / allocatedNs, nsPerUm2 / allocatedNs);
  });
  const perUm = netNsPerUm / allocatedNs + powerWeight * net.uwPerUm;
  return [...toSinks, ...weights.map((weight, pin) => distance(pin, centre, weight * perUm, 0))];
}

function patternOf(size: number, distances: readonly Distance[]): SparseLdl {
  const [from, to]: number[][] = [[], []];
  for (const { cells } of distances) {
    for (let i = 0; i < cells.length; i++) {
      from.push(...cells.slice(0, i));
      to.push(...cells.slice(0, i).fill(cells[i]));
    }
  }
  return new SparseLdl(size, Int32Array.from(from), Int32Array.from(to));
}

function solveAxis(matrix: SparseLdl, distances: readonly Distance[], axis: keyof Point, moves: Float64Array): void {
  const [diagonal, forces] = [0, 1].map(() => new Float64Array(moves.length));
  const entries = new Float64Array(
    distances.reduce((sum, { cells }) => sum + (cells.length * (cells.length - 1)) / 2, 0),
  );
  let entry = 0;
  for (const { offset, cells, factors, perUm, perUm2 } of distances) {
    const nowUm = cells.reduce((sum, cell, at) => sum + factors[at] * moves[cell], offset[axis]);
    const stiffness = 2 * perUm2 + perUm / Math.max(Math.abs(nowUm), LEAST_UM);
    for (let i = 0; i < cells.length; i++) {
      forces[cells[i]] -= stiffness * factors[i] * offset[axis];
      diagonal[cells[i]] += stiffness * factors[i] * factors[i];
      for (let j = 0; j < i; j++) entries[entry++] = stiffness * factors[i] * factors[j];
    }
  }
  matrix.factor(
    diagonal.map((stiffness) => (1 + ANCHOR) * stiffness || 1),
    entries,
  );
  matrix.solve(forces);
  moves.set(forces);
}
