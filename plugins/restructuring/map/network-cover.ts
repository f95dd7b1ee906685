import { type Cell, FALL, RISE } from "tauten";
import { IntList } from "tauten/base";
import type { Aig, AigLiteral } from "tauten/logic";
import type { MappedGate, NetworkMapping } from "tauten/optimize";
import { CUT_WORDS, Cuts, LEAVES, SIZE, TRUTH } from "../common/cuts.ts";
import type { Match, Matchable, Matches } from "../common/matches.ts";

/** A gate whose delays do not depend on its load. */
export interface FixedGate extends Matchable {
  /** By `4 * input + transition`. −∞ for a transition that it lacks. */
  readonly delaysNs: Float64Array;
}

export interface FixedLibrary {
  readonly matches: Matches<FixedGate>;
  readonly inverters: readonly Match<FixedGate>[];
}

/** What a pass minimises at each node: arrival, area shared out among fanouts, or the area that only it needs. */
type Goal = "delay" | "flow" | "area";

const PASSES: readonly Goal[] = ["delay", "flow", "flow", "area", "area"];
const CUTS_PER_NODE = 40;
/** Times and areas that differ by less than this share count as equal. */
const TIE = 1e-9;

/** The best match so far for one literal. */
class Choice {
  match: Match<FixedGate> | undefined;
  cut = 0;
  riseNs = 0;
  fallNs = 0;
  cost = 0;

  clear(): void {
    this.match = undefined;
    this.riseNs = this.fallNs = this.cost = Infinity;
  }
}

/**
 * Covers a graph for the least delay, and then recovers area under the required times of that cover (Chatterjee et al.,
 * TCAD 2006). Both polarities of each node are mapped, and one may be an inverter on the other.
 */
export class NetworkCover {
  private readonly cuts = new Cuts(CUTS_PER_NODE);
  private readonly cone: Int32Array;
  /** By literal. An input's own literal has no match. */
  private readonly matchOf: (Match<FixedGate> | undefined)[];
  private readonly cutOf: Int32Array;
  private readonly areaFlows: Float64Array;
  private readonly uses: Int32Array;
  private readonly expectedUses: Float64Array;
  /** By `2 * literal + edge`. */
  private readonly arrivalsNs: Float64Array;
  private readonly requiredNs: Float64Array;
  private readonly direct = [new Choice(), new Choice()];
  private readonly inverted = [new Choice(), new Choice()];
  private readonly pending = new IntList();
  private goal: Goal = "delay";

  constructor(
    private readonly library: FixedLibrary,
    private readonly aig: Aig,
    private readonly outputs: readonly AigLiteral[],
  ) {
    const literalCount = 2 * aig.nodeCount;
    this.cone = aig.coneOf(outputs);
    this.cuts.enumerate(aig, this.cone);
    this.matchOf = new Array(literalCount).fill(undefined);
    this.cutOf = new Int32Array(literalCount);
    this.areaFlows = new Float64Array(literalCount);
    this.uses = new Int32Array(literalCount);
    this.expectedUses = new Float64Array(literalCount);
    this.arrivalsNs = new Float64Array(2 * literalCount);
    this.requiredNs = new Float64Array(2 * literalCount).fill(Infinity);
    for (const literal of [...outputs, ...Array.from(this.cone).flatMap((node) => [aig.left(node), aig.right(node)])])
      this.expectedUses[literal ^ 1] = ++this.expectedUses[literal];
  }

  solve(): NetworkMapping {
    const { uses, expectedUses, arrivalsNs, outputs } = this;
    let delayNs = Infinity;
    for (const goal of PASSES) {
      this.goal = goal;
      for (const node of this.cone) this.choose(node);
      delayNs = outputs.reduce(
        (most, one) => Math.max(most, arrivalsNs[2 * one + RISE], arrivalsNs[2 * one + FALL]),
        0,
      );
      uses.fill(0);
      for (const output of outputs) if (uses[output]++ === 0) this.count(this.cutOf[output], this.matchOf[output], 1);
      for (let literal = 0; literal < uses.length; literal++)
        expectedUses[literal] = (expectedUses[literal] + 2 * Math.max(uses[literal], 1)) / 3;
      this.require(delayNs);
    }
    return this.mapping(delayNs);
  }

  private leafOf(cut: number, { leaves }: Match<FixedGate>, input: number): AigLiteral {
    return 2 * this.cuts.data[cut + LEAVES + (leaves[input] >> 1)] + (leaves[input] & 1);
  }

  private isInverter(literal: AigLiteral): boolean {
    return this.matchOf[literal]?.leaves.length === 1;
  }

  private choose(node: number): void {
    const { cuts, direct, inverted, uses, library } = this;
    const isExact = this.goal === "area";
    // An inverter lets go of the other polarity first, so that what remains are the uses from outside the node.
    for (let literal = 2 * node; isExact && literal < 2 * node + 2; literal++)
      if (uses[literal] > 0 && this.isInverter(literal)) this.count(this.cutOf[literal], this.matchOf[literal], -1);
    for (let literal = 2 * node; isExact && literal < 2 * node + 2; literal++)
      if (uses[literal] > 0 && !this.isInverter(literal)) this.count(this.cutOf[literal], this.matchOf[literal], -1);
    for (let phase = 0; phase < 2; phase++) {
      const best = direct[phase];
      best.clear();
      if (phase === 0 && !this.aig.isAnd(node)) best.riseNs = best.fallNs = best.cost = 0;
      for (let cut = cuts.starts[node] + CUT_WORDS; cut < cuts.ends[node]; cut += CUT_WORDS) {
        if (cuts.data[cut + SIZE] < 2) continue;
        for (const match of library.matches.of(cuts.data[cut + TRUTH] ^ -phase))
          this.offer(best, 2 * node + phase, cut, match);
      }
      this.adopt(2 * node + phase, best);
    }
    for (let phase = 0; phase < 2; phase++) {
      inverted[phase].clear();
      for (const inverter of library.inverters)
        if ((inverter.leaves[0] ^ phase) === 1)
          this.offer(inverted[phase], 2 * node + phase, cuts.starts[node], inverter);
    }
    const phase = this.phaseToInvert(node);
    if (phase >= 0) this.adopt(2 * node + phase, inverted[phase]);
    for (let literal = 2 * node; isExact && literal < 2 * node + 2; literal++)
      if (uses[literal] > 0 && !this.isInverter(literal)) this.count(this.cutOf[literal], this.matchOf[literal], 1);
    for (let literal = 2 * node; isExact && literal < 2 * node + 2; literal++)
      if (uses[literal] > 0 && this.isInverter(literal)) this.count(this.cutOf[literal], this.matchOf[literal], 1);
  }

  /** The polarity that gains more from being an inverter on the other, or −1 if neither gains. */
  private phaseToInvert(node: number): number {
    const { direct, inverted, goal, uses } = this;
    const gainOf = (phase: number): number => {
      if (inverted[phase].match === undefined || !this.isBetter(inverted[phase], direct[phase])) return 0;
      if (direct[phase].cost === Infinity) return Infinity;
      if (goal === "delay") return 1;
      return goal === "area" && uses[2 * node + phase] === 0
        ? TIE
        : direct[phase].cost - inverted[phase].cost + 2 * TIE;
    };
    const [positive, negative] = [gainOf(0), gainOf(1)];
    return Math.max(positive, negative) <= 0 ? -1 : Number(negative > positive);
  }

  private isBetter({ riseNs, fallNs, cost }: Pick<Choice, "riseNs" | "fallNs" | "cost">, other: Choice): boolean {
    const [timeNs, otherNs] = [Math.max(riseNs, fallNs), Math.max(other.riseNs, other.fallNs)];
    if (this.goal === "delay")
      return timeNs < otherNs * (1 - TIE) || (timeNs <= otherNs * (1 + TIE) && cost < other.cost);
    return cost < other.cost * (1 - TIE) || (cost <= other.cost * (1 + TIE) && timeNs < otherNs);
  }

  private readonly trial = new Choice();

  private offer(best: Choice, literal: AigLiteral, cut: number, match: Match<FixedGate>): void {
    const { arrivalsNs, requiredNs, trial } = this;
    const { delaysNs, cell } = match.gate;
    let riseNs = 0;
    let fallNs = 0;
    let flow = cell.areaUm2;
    for (let input = 0; input < match.leaves.length; input++) {
      const leaf = this.leafOf(cut, match, input);
      for (let edge = RISE; edge <= FALL; edge++) {
        riseNs = Math.max(riseNs, arrivalsNs[2 * leaf + edge] + delaysNs[4 * input + 2 * edge + RISE] || 0);
        fallNs = Math.max(fallNs, arrivalsNs[2 * leaf + edge] + delaysNs[4 * input + 2 * edge + FALL] || 0);
      }
      flow += this.areaFlows[leaf] / Math.max(this.expectedUses[leaf], 1);
    }
    if (flow === Infinity || riseNs > requiredNs[2 * literal + RISE] || fallNs > requiredNs[2 * literal + FALL]) return;
    trial.riseNs = riseNs;
    trial.fallNs = fallNs;
    trial.cost = this.goal === "area" ? this.exactAreaOf(cut, match, best.cost) : flow;
    if (!this.isBetter(trial, best)) return;
    best.match = match;
    best.cut = cut;
    best.riseNs = riseNs;
    best.fallNs = fallNs;
    best.cost = trial.cost;
  }

  private exactAreaOf(cut: number, match: Match<FixedGate>, bound: number): number {
    const { areaUm2 } = match.gate.cell;
    if (areaUm2 > bound) return Infinity;
    if (match.leaves.length === 1) {
      const other = this.leafOf(cut, match, 0);
      return areaUm2 + (this.uses[other] > 0 ? 0 : this.direct[other & 1].cost);
    }
    this.count(cut, match, 1);
    return this.count(cut, match, -1);
  }

  private adopt(literal: AigLiteral, { match, cut, riseNs, fallNs, cost }: Choice): void {
    this.matchOf[literal] = match;
    this.cutOf[literal] = cut;
    this.arrivalsNs[2 * literal + RISE] = riseNs;
    this.arrivalsNs[2 * literal + FALL] = fallNs;
    this.areaFlows[literal] = cost;
  }

  /** Adds or takes away a match's uses of its leaves, and so on down. Returns the area that comes or goes. */
  private count(cut: number, match: Match<FixedGate> | undefined, step: 1 | -1): number {
    const { uses, pending } = this;
    let areaUm2 = 0;
    for (let at = cut, next = match; ; ) {
      for (let input = 0; next !== undefined && input < next.leaves.length; input++) {
        const leaf = this.leafOf(at, next, input);
        uses[leaf] += step;
        if (uses[leaf] === (step > 0 ? 1 : 0)) pending.push(leaf);
      }
      areaUm2 += next?.gate.cell.areaUm2 ?? 0;
      if (pending.length === 0) return areaUm2;
      const literal = pending.pop();
      at = this.cutOf[literal];
      next = this.matchOf[literal];
    }
  }

  /** The literals in use, each after those that feed it. */
  private usedLiterals(): AigLiteral[] {
    return Array.from(this.cone)
      .flatMap((node) => (this.isInverter(2 * node) ? [2 * node + 1, 2 * node] : [2 * node, 2 * node + 1]))
      .filter((literal) => this.uses[literal] > 0 && this.matchOf[literal] !== undefined);
  }

  private require(delayNs: number): void {
    const { requiredNs } = this;
    requiredNs.fill(Infinity);
    for (const output of this.outputs) requiredNs.fill(delayNs * (1 + TIE), 2 * output, 2 * output + 2);
    for (const literal of this.usedLiterals().reverse()) {
      const match = this.matchOf[literal] as Match<FixedGate>;
      for (let slot = 0; slot < 4 * match.leaves.length; slot++) {
        const at = 2 * this.leafOf(this.cutOf[literal], match, slot >> 2) + ((slot >> 1) & 1);
        requiredNs[at] = Math.min(requiredNs[at], requiredNs[2 * literal + (slot & 1)] - match.gate.delaysNs[slot]);
      }
    }
  }

  private mapping(delayNs: number): NetworkMapping {
    const used = this.usedLiterals();
    const literals = [...this.aig.inputs.map((node) => 2 * node), ...used];
    const signals = new Map(literals.map((literal, signal) => [literal, signal]));
    const gates = used.map((literal): MappedGate => {
      const match = this.matchOf[literal] as Match<FixedGate>;
      const inputs = Array.from(match.leaves, (_, input) =>
        signals.get(this.leafOf(this.cutOf[literal], match, input)),
      );
      return { cell: match.gate.cell as Cell, inputs: inputs as number[] };
    });
    const outputs = this.outputs.map((output) => signals.get(output) as number);
    return { gates, outputs, literals, delayNs, areaUm2: gates.reduce((sum, { cell }) => sum + cell.areaUm2, 0) };
  }
}
