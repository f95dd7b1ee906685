/** Legal places and sizes for each movable gate (§3.2). */

import { type Cell, type Design, type InstanceId, NONE, type PinId, type Timer, type TransformContext } from "tauten";
import { clamp, type Random } from "tauten/base";
import { boxAt, MIRROR_X, type Spot } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { overlaps } from "../../kit/geometry.ts";
import { dataPinsOf } from "../../kit/pin-timing.ts";
import { pathAfter, pathBefore, worstOf } from "../../kit/worst-paths.ts";
import type { Conflict } from "./disjunctive-graph.ts";

export interface Candidate extends Spot {
  readonly cell: Cell;
}

export interface CandidateOptions {
  readonly candidates: number;
  readonly resize: boolean;
}

/** A candidate before it is made legal: a size, and an offset from the gate's corner. */
interface Target {
  readonly cell: Cell;
  readonly dxUm: number;
  readonly dyUm: number;
  readonly mirror?: number;
}

/** Free sites are sought within this many cell heights of a target. */
const REACH_ROWS = 8;
/** The four offsets are between one and this many heights of a cell. */
const MOST_OFFSET_ROWS = 8;

export function applyCandidate(design: Design, gate: InstanceId, candidate: Candidate): void {
  design.resize(gate, candidate.cell);
  design.move(gate, candidate);
}

/** Each gate's candidates, its present one first. They avoid all but the gates themselves, which may trade places. */
export function generateCandidates(
  context: TransformContext,
  gates: readonly InstanceId[],
  options: CandidateOptions,
): Candidate[][] {
  const { design, timer, random } = context;
  const sites = context.get(SiteIndex);
  sites.sync();
  for (const gate of gates) sites.setAside(gate);
  // The gates share their offsets, so that they can move as one.
  const offsetUm = design.cellOf(gates[0]).heightUm * MOST_OFFSET_ROWS ** random.fraction();
  const offsets = random.shuffle([
    [offsetUm, 0],
    [-offsetUm, 0],
    [0, offsetUm],
    [0, -offsetUm],
  ]);
  const spareUm2 = Math.max(context.judge.ceilingOf("area") - design.areaUm2, 0) / gates.length;
  return gates.map((gate) => {
    const present = { cell: design.cellOf(gate), ...design.spotOf(gate) };
    const { cell } = present;
    const sizes = options.resize ? otherSizes(design, gate, spareUm2, random) : [];
    const [near, far] = [1, 2 + random.below(4)].map((hops) => ontoPath(timer, gate, hops, random));
    const targets: Target[] = [
      { cell, ...near },
      ...sizes.map((size) => ({ cell: size, dxUm: 0, dyUm: 0 })),
      { cell, ...far },
      ...offsets.map(([dxUm, dyUm]) => ({ cell, dxUm, dyUm })),
      { cell, dxUm: 0, dyUm: 0, mirror: MIRROR_X },
      ...sizes.flatMap((size) => [near, far].map((shift) => ({ cell: size, ...shift }))),
    ];
    const candidates = [present];
    for (const target of targets) {
      const candidate = candidates.length < options.candidates ? legalCandidateFor(sites, present, target) : undefined;
      if (candidate && !candidates.some((other) => isSame(candidate, other))) candidates.push(candidate);
    }
    return candidates;
  });
}

/** The pairs of candidates that overlap, each at its own size. */
export function conflictsAmong(design: Design, candidates: readonly (readonly Candidate[])[]): Conflict[] {
  const boxes = candidates.flatMap((ofGate, gate) =>
    ofGate.map(({ cell, xDbu, yDbu }, candidate) => {
      return { gate, candidate, box: boxAt(xDbu, yDbu, design.widthDbu(cell), design.heightDbu(cell)) };
    }),
  );
  const conflicts: Conflict[] = [];
  for (const a of boxes) {
    for (const b of boxes) {
      if (a.gate < b.gate && overlaps(a.box, b.box)) conflicts.push([a.gate, a.candidate, b.gate, b.candidate]);
    }
  }
  return conflicts;
}

function legalCandidateFor(
  sites: SiteIndex,
  present: Candidate,
  { cell, dxUm, dyUm, mirror = 0 }: Target,
): Candidate | undefined {
  const { design } = sites;
  const [xDbu, yDbu] = [present.xDbu + dxUm * design.dbuPerUm, present.yDbu + dyUm * design.dbuPerUm];
  const spot = sites.nearestFreeSpot(cell, xDbu, yDbu, REACH_ROWS * design.heightDbu(cell));
  return spot && { cell, ...spot, orientation: spot.orientation | ((present.orientation & MIRROR_X) ^ mirror) };
}

function isSame(a: Candidate, b: Candidate): boolean {
  return a.cell === b.cell && a.xDbu === b.xDbu && a.yDbu === b.yDbu && a.orientation === b.orientation;
}

/** A larger size, if the area is there, and a smaller one: mostly the next. Threshold voltages are sizes too. */
function otherSizes(design: Design, gate: InstanceId, spareUm2: number, random: Random): Cell[] {
  if (!design.canResize(gate)) return [];
  const present = design.cellOf(gate);
  const sizes = design.library.sizesOf(present).filter((size) => size.areaUm2 <= present.areaUm2 + spareUm2);
  const at = sizes.includes(present)
    ? sizes.indexOf(present)
    : sizes.findIndex((size) => size.areaUm2 >= present.areaUm2);
  return [sizes.slice(at + 1), sizes.slice(0, Math.max(at, 0)).reverse()]
    .filter((side) => side.length > 0)
    .map((side) => side[Math.floor(side.length * random.fraction() ** 3)]);
}

/**
 * A single-gate placer's proposal: a shift into the box between the pins `hops` gates before and after it on its worst
 * path. There the path makes no detour.
 */
function ontoPath(timer: Timer, gate: InstanceId, hops: number, random: Random): Omit<Target, "cell"> {
  const { design, local } = timer;
  const pins = dataPinsOf(timer, gate);
  const [input, output] = [false, true].map((drives) =>
    worstOf(
      timer,
      pins.filter((pin) => design.drives(pin) === drives),
    ),
  );
  const source = local.driverOf(input);
  const before = source === NONE ? undefined : [source, ...pathBefore(timer, source, hops - 1)].at(-1);
  const after = output === NONE ? undefined : pathAfter(timer, output, hops).at(-1);
  const [first, last] = [before ?? after, after ?? before];
  if (first === undefined || last === undefined) return { dxUm: 0, dyUm: 0 };
  const own = output === NONE ? input : output;
  const along = random.fraction();
  const shiftUm = (coordinate: (pin: PinId) => number): number => {
    const [fromUm, toUm] = [coordinate(first) - coordinate(own), coordinate(last) - coordinate(own)];
    return hops === 1 ? fromUm + along * (toUm - fromUm) : clamp(0, Math.min(fromUm, toUm), Math.max(fromUm, toUm));
  };
  return { dxUm: shiftUm((pin) => design.pinXUm(pin)) || 0, dyUm: shiftUm((pin) => design.pinYUm(pin)) || 0 };
}
