/** Sections II.3 and III: every remapping of a super-cell that no other beats in R, and in each path's C and τ. */
import { getOrCreate } from "tauten/base";
import type { WireRc } from "tauten/design";
import type { Aig, AigLiteral } from "tauten/logic";
import type { MappedGate } from "tauten/optimize";
import { NS_PER_OHM_FF } from "tauten/timing";
import { CUT_WORDS, Cuts, LEAVES, SIZE, TRUTH } from "../common/cuts.ts";
import type { GateFamily, GateSize } from "../common/gates.ts";
import type { Matches } from "../common/matches.ts";
import { placeInLine, type Strip } from "./linear-placement.ts";

/** R, and by critical input C and τ. τ leaves out the output's load, and is −∞ for an input that does not reach it. */
export interface CurvePoint {
  readonly nsPerFf: number;
  readonly loadsFf: readonly number[];
  readonly delaysNs: readonly number[];
}

/** A gate on other solutions, or a net that is there already. */
export interface Solution extends CurvePoint, Strip {
  readonly areaUm2: number;
  /** When its output comes without a load. */
  readonly timeNs: number;
  readonly isCritical: boolean;
  readonly gate?: GateSize;
  readonly fanins: readonly Solution[];
  readonly port?: number;
}

/** A net from which the super-cell can take a literal. The first are its critical inputs. */
export interface WindowPort {
  readonly literal: AigLiteral;
  readonly timeNs: number;
  readonly nsPerFf: number;
}

export interface Remapping {
  readonly aig: Aig;
  readonly root: AigLiteral;
  readonly ports: readonly WindowPort[];
  readonly criticalCount: number;
}

export interface MappingTools {
  readonly matches: Matches<GateFamily>;
  /** The families of inverters and buffers. */
  readonly repeaters: readonly GateFamily[];
  /** For each micron along the linear placement, so with β in it. */
  readonly wire: WireRc;
  /** A curve keeps at most so many points: those that are fastest with loads from none to `loadFf`. */
  readonly maxPoints: number;
  readonly loadFf: number;
}

const CUTS_PER_NODE = 6;

function dominates(a: CurvePoint, b: CurvePoint): boolean {
  if (a.nsPerFf > b.nsPerFf) return false;
  for (let path = 0; path < a.loadsFf.length; path++)
    if (a.loadsFf[path] > b.loadsFf[path] || a.delaysNs[path] > b.delaysNs[path]) return false;
  return true;
}

/** Definition 6. Of equal points, the first stays. */
export function nonInferior<Item extends CurvePoint>(
  points: readonly Item[],
  beats: (a: Item, b: Item) => boolean = dominates,
): Item[] {
  let kept: Item[] = [];
  for (const point of points)
    if (!kept.some((other) => beats(other, point))) kept = [...kept.filter((other) => !beats(point, other)), point];
  return kept;
}

const dominatesOffPath = (a: Solution, b: Solution): boolean =>
  a.areaUm2 <= b.areaUm2 && a.timeNs <= b.timeNs && a.nsPerFf <= b.nsPerFf;

const loadedNs = ({ timeNs, nsPerFf }: Solution, loadFf: number): number => timeNs + nsPerFf * loadFf;

export class CurveMapper {
  private readonly cuts = new Cuts(CUTS_PER_NODE);
  private curves = new Map<AigLiteral, Solution[]>();
  private fronts = new Map<AigLiteral, Map<number, Solution[]>>();
  private critical: readonly WindowPort[] = [];

  constructor(private readonly tools: MappingTools) {}

  curveOf({ aig, root, ports, criticalCount }: Remapping): Solution[] {
    const cone = aig.coneOf([root]);
    this.cuts.enumerate(aig, cone);
    this.critical = ports.slice(0, criticalCount);
    this.curves = new Map();
    this.fronts = new Map();
    for (const node of cone) {
      const plain = [2 * node, 2 * node + 1].map((literal) =>
        this.pruned([
          ...ports.flatMap((port, index) => (port.literal === literal ? this.portSolution(port, index) : [])),
          ...this.matched(literal),
        ]),
      );
      const repeated = this.repeated(plain);
      if (node === root >> 1) {
        const all = [plain, repeated, this.repeated(repeated)].flatMap((curves) => curves[root & 1]);
        return this.pruned(all.filter(({ gate, isCritical }) => gate !== undefined && isCritical));
      }
      for (const phase of [0, 1]) this.curves.set(2 * node + phase, this.pruned([...plain[phase], ...repeated[phase]]));
    }
    return [];
  }

  private portSolution({ timeNs, nsPerFf }: WindowPort, port: number): Solution {
    const isCritical = port < this.critical.length;
    return {
      nsPerFf: isCritical ? 0 : nsPerFf,
      loadsFf: this.critical.map(() => 0),
      delaysNs: this.critical.map((_, path) => (path === port ? 0 : -Infinity)),
      widthUm: 0,
      density: 0,
      areaUm2: 0,
      timeNs,
      isCritical,
      gate: undefined,
      fanins: [],
      port,
    };
  }

  private matched(literal: AigLiteral): Solution[] {
    const { data, starts, ends } = this.cuts;
    const found: Solution[] = [];
    const criticalityOf = (fanin: AigLiteral): number =>
      Math.min(...(this.curves.get(fanin) ?? []).map(({ timeNs, isCritical }) => (isCritical ? 1e9 : 0) + timeNs));
    for (let cut = starts[literal >> 1] + CUT_WORDS; cut < ends[literal >> 1]; cut += CUT_WORDS) {
      if (data[cut + SIZE] < 2) continue;
      for (const { gate: family, leaves } of this.tools.matches.of(data[cut + TRUTH] ^ -(literal & 1))) {
        const fanins = Array.from(leaves, (leaf) => 2 * data[cut + LEAVES + (leaf >> 1)] + (leaf & 1));
        for (const pins of family.classes) {
          const sorted = pins.map((pin) => fanins[pin]).sort((a, b) => criticalityOf(b) - criticalityOf(a));
          for (const [rank, pin] of pins.entries()) fanins[pin] = sorted[rank];
        }
        for (const gate of family.sizes) {
          const fronts = fanins.map((fanin, pin) => this.frontOf(fanin, gate.inputsFf[pin]));
          found.push(...this.combine(gate, fronts));
        }
      }
    }
    return found;
  }

  /** By phase: each repeater behind each solution. */
  private repeated(byPhase: readonly Solution[][]): Solution[][] {
    return [0, 1].map((phase) =>
      this.pruned(
        this.tools.repeaters.flatMap(({ cell, sizes }) =>
          sizes.flatMap((gate) =>
            this.loaded(byPhase[phase ^ Number(cell.repeater === "inverter")], gate.inputsFf[0]).map((fanin) =>
              this.join(gate, [fanin]),
            ),
          ),
        ),
      ),
    );
  }

  private frontOf(literal: AigLiteral, loadFf: number): Solution[] {
    const known = getOrCreate(this.fronts, literal, () => new Map());
    return getOrCreate(known, loadFf, () => this.loaded(this.curves.get(literal) ?? [], loadFf));
  }

  /** Once its load is known, a curve loses R: to (C, τ) if it is critical, and else to (area, τ), smallest first. */
  private loaded(curve: readonly Solution[], loadFf: number): Solution[] {
    const beats = (a: Solution, b: Solution): boolean => {
      if (!a.isCritical || !b.isCritical)
        return !b.isCritical && a.areaUm2 <= b.areaUm2 && loadedNs(a, loadFf) <= loadedNs(b, loadFf);
      const gapNs = (a.nsPerFf - b.nsPerFf) * loadFf;
      const loadOf = (one: Solution, path: number): number => (one.port === path ? loadFf : one.loadsFf[path]);
      return a.delaysNs.every(
        (delayNs, path) => loadOf(a, path) <= loadOf(b, path) && delayNs + gapNs <= b.delaysNs[path],
      );
    };
    return nonInferior(curve, beats).sort((a, b) => a.areaUm2 - b.areaUm2);
  }

  /** Every choice for the critical pins. Each other takes its smallest solution that keeps up with them, or its fastest. */
  private combine(gate: GateSize, fronts: readonly Solution[][]): Solution[] {
    if (fronts.some((front) => front.length === 0)) return [];
    const timeAt = (fanin: Solution, pin: number): number => loadedNs(fanin, gate.inputsFf[pin]) + gate.delaysNs[pin];
    const isCritical = fronts.map((front) => front.every((fanin) => fanin.isCritical));
    const complete = (chosen: readonly Solution[], deadlineNs: number): Solution =>
      this.join(
        gate,
        fronts.map((front, pin) =>
          isCritical[pin]
            ? chosen[pin]
            : (front.find((fanin) => timeAt(fanin, pin) <= deadlineNs) ?? front[front.length - 1]),
        ),
      );
    if (!isCritical.includes(true)) return [Infinity, -Infinity].map((deadlineNs) => complete([], deadlineNs));
    let choices: Solution[][] = [[]];
    for (const [pin, front] of fronts.entries())
      choices = choices
        .flatMap((chosen) => (isCritical[pin] ? front : [front[0]]).map((fanin) => [...chosen, fanin]))
        .slice(0, 2 * this.tools.maxPoints);
    return choices.map((chosen) =>
      complete(chosen, Math.max(...chosen.map((fanin, pin) => (isCritical[pin] ? timeAt(fanin, pin) : -Infinity)))),
    );
  }

  private join(gate: GateSize, fanins: readonly Solution[]): Solution {
    const { critical } = this;
    const { ffPerUm, ohmPerUm } = this.tools.wire;
    const { widthUm, density, distancesUm } = placeInLine(gate.cell.widthUm, fanins);
    const [loadsFf, delaysNs] = [critical.map(() => 0), critical.map(() => -Infinity)];
    let [areaUm2, timeNs, criticalNs] = [gate.cell.areaUm2, -Infinity, -Infinity];
    for (let pin = 0; pin < fanins.length; pin++) {
      const fanin = fanins[pin];
      const pinFf = gate.inputsFf[pin];
      const wireNs = distancesUm[pin] * (fanin.nsPerFf * ffPerUm + ohmPerUm * NS_PER_OHM_FF * pinFf);
      const stageNs = fanin.nsPerFf * pinFf + wireNs + gate.delaysNs[pin];
      areaUm2 += fanin.areaUm2;
      timeNs = Math.max(timeNs, fanin.timeNs + stageNs);
      for (let path = 0; path < critical.length; path++) {
        loadsFf[path] += fanin.port === path ? pinFf : fanin.loadsFf[path];
        delaysNs[path] = Math.max(delaysNs[path], fanin.delaysNs[path] + stageNs);
        criticalNs = Math.max(criticalNs, critical[path].timeNs + delaysNs[path]);
      }
    }
    const isCritical = criticalNs > -Infinity;
    // The paths wait for a side branch that cannot keep up.
    if (isCritical && timeNs > criticalNs + 1e-12)
      for (let path = 0; path < critical.length; path++) delaysNs[path] += timeNs - criticalNs;
    return {
      nsPerFf: gate.nsPerFf,
      loadsFf,
      delaysNs,
      widthUm,
      density,
      areaUm2,
      timeNs,
      isCritical,
      gate,
      fanins,
      port: undefined,
    };
  }

  private pruned(solutions: Solution[]): Solution[] {
    const { maxPoints, loadFf } = this.tools;
    const front = nonInferior(
      solutions.sort((a, b) => a.areaUm2 - b.areaUm2),
      (a, b) => a.isCritical === b.isCritical && (a.isCritical ? dominates(a, b) : dominatesOffPath(a, b)),
    );
    if (front.length <= maxPoints) return front;
    const kept = new Set([front[0]]);
    for (let step = 0; step < maxPoints - 1; step++) {
      const costOf = (one: Solution): number =>
        loadedNs(one, loadFf / 3 ** (step >> 1)) +
        one.loadsFf.reduce((sum, ff, path) => sum + ff * this.critical[path].nsPerFf * (step & 1 ? 2 : 0.7), 0);
      kept.add(front.reduce((best, one) => (costOf(one) < costOf(best) ? one : best)));
    }
    return [...kept];
  }
}

/** A solution's gates, on signals that count `portCount` ports first. */
export function gatesOf(root: Solution, portCount: number): MappedGate[] {
  const gates: MappedGate[] = [];
  const signals = new Map<Solution, number>();
  const signalOf = (solution: Solution): number =>
    getOrCreate(signals, solution, () => {
      const { gate, fanins, port } = solution;
      return port ?? portCount + gates.push({ cell: (gate as GateSize).cell, inputs: fanins.map(signalOf) }) - 1;
    });
  signalOf(root);
  return gates;
}
