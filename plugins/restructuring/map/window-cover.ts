import type { AigLiteral } from "tauten/logic";
import type { MappedGate, WindowMapping, WindowProblem } from "tauten/optimize";
import { CUT_WORDS, Cuts, LEAVES, MAX_LEAVES, SIZE, TRUTH } from "../common/cuts.ts";
import type { GateFamily, GateSize, Gates } from "../common/gates.ts";
import type { Match } from "../common/matches.ts";

const CUTS_PER_NODE = 10;
/** An inner gate's load is not yet known, so the best is kept for each of these, in inputs of the smallest inverter. */
const LOAD_BINS = [1.5, 5];

/** A way to make a literal. Its times are without a load. */
interface Solution {
  /** The mean of its arrivals through each input, weighed by their λ, and the latest of them. */
  readonly meanNs: number;
  readonly latestNs: number;
  readonly nsPerFf: number;
  /** Of all but time. */
  readonly price: number;
  readonly pricePerFf: number;
  /** A gate, or the number of a source. */
  readonly maker: GateSize | number;
  readonly inputs: readonly Solution[];
}

/** The best solution for each of some loads. */
interface Contest {
  readonly loadsFf: readonly number[];
  readonly lambda: number;
  readonly requiredNs: number;
  readonly merits: number[];
  readonly winners: Solution[];
}

/** Covers one output's logic for the least price, by dynamic programming over cuts, polarities, sizes and load bins. */
export class WindowCover {
  private readonly cuts = new Cuts(CUTS_PER_NODE);
  /** What feeds each input of the match at hand. */
  private readonly literals = new Int32Array(MAX_LEAVES);
  private readonly picks: Solution[] = [];
  private problem!: WindowProblem;
  /** By literal, and by node. */
  private readonly solutions: Solution[][] = [];
  private lambdas: number[] = [];
  private urgencies: number[] = [];

  constructor(private readonly gates: Gates) {}

  solve(problem: WindowProblem): WindowMapping | undefined {
    const { aig, roots, sources, loadFf, wireFf, requiredNs } = problem;
    const cone = aig.coneOf(roots);
    if (roots.some((root) => root >> 1 === 0)) return undefined;
    this.problem = problem;
    this.cuts.enumerate(aig, cone);
    for (let literal = 0; literal < 2 * aig.nodeCount; literal++) this.solutions[literal] = [];
    this.weigh(cone);
    this.addSources();
    const binsFf = LOAD_BINS.map((gain) => gain * this.gates.unitFf + wireFf);
    const final = this.contest(roots[0] >> 1, [loadFf], requiredNs);
    for (let at = 0; at < cone.length; at++) this.coverNode(cone[at], binsFf, final);
    const [best] = final.winners;
    return (
      best && {
        gates: gatesOf(best, sources.length),
        price: final.merits[0],
        arrivalNs: best.latestNs + best.nsPerFf * loadFf,
      }
    );
  }

  private addSources(): void {
    const { sources } = this.problem;
    for (let maker = 0; maker < sources.length; maker++) {
      const { literal, arrivalNs, nsPerFf, price, pricePerFf } = sources[maker];
      this.solutions[literal].push({
        meanNs: arrivalNs,
        latestNs: arrivalNs,
        nsPerFf,
        price,
        pricePerFf,
        maker,
        inputs: [],
      });
    }
  }

  /** Both polarities by matching, and then each as the inverse of the other. A root also enters the `final`. */
  private coverNode(node: number, binsFf: readonly number[], final: Contest): void {
    const { aig, roots, requiredNs } = this.problem;
    const { solutions } = this;
    const innerNs = requiredNs - this.gates.repeaters.stageDelayNs;
    const contests = [this.contest(node, binsFf, innerNs), this.contest(node, binsFf, innerNs)];
    const sourceCounts = [solutions[2 * node].length, solutions[2 * node + 1].length];
    const finals = [roots.includes(2 * node) ? final : undefined, roots.includes(2 * node + 1) ? final : undefined];
    const adopt = (phase: number): void => {
      const own = solutions[2 * node + phase];
      own.length = sourceCounts[phase];
      for (const winner of contests[phase].winners) if (!own.includes(winner)) own.push(winner);
    };
    for (let phase = 0; phase < 2; phase++) {
      this.matchCuts(2 * node + phase, contests[phase], finals[phase]);
      adopt(phase);
    }
    for (let phase = 0; phase < 2; phase++) this.invert(2 * node + phase, contests[phase], finals[phase]);
    for (let phase = 0; phase < 2; phase++) {
      adopt(phase);
      this.urgencies[2 * node + phase] = this.urgencyOf(2 * node + phase);
    }
    // A root that is an input needs a gate all the same, and so may take two inverters.
    for (let phase = 0; phase < 2; phase++) if (finals[phase] && !aig.isAnd(node)) this.invert(2 * node + phase, final);
  }

  /** A node's λ is that of the inputs on which it depends. */
  private weigh(cone: Int32Array): void {
    const { aig, lambdas } = this.problem;
    const supports = new Int32Array(aig.nodeCount);
    for (const [input, node] of aig.inputs.entries()) supports[node] = 1 << input;
    this.lambdas = new Array(aig.nodeCount).fill(0);
    this.urgencies = new Array(2 * aig.nodeCount).fill(0);
    for (const node of cone) {
      supports[node] |= supports[aig.left(node) >> 1] | supports[aig.right(node) >> 1];
      for (let input = 0; input < lambdas.length; input++)
        if ((supports[node] >> input) & 1) this.lambdas[node] += lambdas[input];
    }
  }

  /** Among symmetric inputs, the most urgent signal gets the quickest. Without λ, that is the latest. */
  private urgencyOf(literal: AigLiteral): number {
    return this.lambdas[literal >> 1] || Math.min(...this.solutions[literal].map(({ latestNs }) => latestNs));
  }

  private contest(node: number, loadsFf: readonly number[], requiredNs: number): Contest {
    return { loadsFf, lambda: this.lambdas[node], requiredNs, merits: loadsFf.map(() => Infinity), winners: [] };
  }

  private matchCuts(literal: AigLiteral, contest: Contest, final: Contest | undefined): void {
    const { data, starts, ends } = this.cuts;
    for (let cut = starts[literal >> 1] + CUT_WORDS; cut < ends[literal >> 1]; cut += CUT_WORDS) {
      if (data[cut + SIZE] < 2) continue;
      for (const match of this.gates.matches.of(data[cut + TRUTH] ^ -(literal & 1))) {
        this.assignInputs(cut, match);
        this.offer(match.gate, contest, final);
      }
    }
  }

  private invert(literal: AigLiteral, contest: Contest, final?: Contest): void {
    this.literals[0] = literal ^ 1;
    if (this.gates.inverters !== undefined) this.offer(this.gates.inverters, contest, final);
  }

  private assignInputs(cut: number, { gate, leaves }: Match<GateFamily>): void {
    const { literals, urgencies } = this;
    for (const pins of gate.classes) {
      for (let count = 0; count < pins.length; count++) {
        const leaf = leaves[pins[count]];
        const literal = 2 * this.cuts.data[cut + LEAVES + (leaf >> 1)] + (leaf & 1);
        let at = count;
        for (; at > 0 && urgencies[literals[pins[at - 1]]] < urgencies[literal]; at--)
          literals[pins[at]] = literals[pins[at - 1]];
        literals[pins[at]] = literal;
      }
    }
  }

  /** Tries a family's sizes on `literals`. */
  private offer({ cell, sizes }: GateFamily, contest: Contest, final: Contest | undefined): void {
    const { literals, picks, lambdas } = this;
    const { areaNsPerUm2, wireFf, lateness } = this.problem;
    const { inputCount } = cell;
    let inputLambda = 0;
    for (let input = 0; input < inputCount; input++) inputLambda += lambdas[literals[input] >> 1];
    for (let size = 0; size < sizes.length; size++) {
      const gate = sizes[size];
      let price = this.problem.cellPrice?.(gate.cell) ?? areaNsPerUm2 * gate.cell.areaUm2;
      let meanNs = 0;
      let latestNs = -Infinity;
      for (let input = 0; input < inputCount; input++) {
        const share = lambdas[literals[input] >> 1] / inputLambda || 0;
        const loadFf = gate.inputsFf[input] + wireFf;
        const options = this.solutions[literals[input]];
        if (options.length === 0) return;
        let pick = options[0];
        for (let index = 0, least = Infinity; options.length > 1 && index < options.length; index++) {
          const option = options[index];
          const delayNs = option.nsPerFf * loadFf;
          const merit =
            option.price +
            option.pricePerFf * loadFf +
            share * contest.lambda * (option.meanNs + delayNs) +
            lateness * Math.max(option.latestNs + delayNs + gate.delaysNs[input] - contest.requiredNs, 0);
          if (merit < least) {
            least = merit;
            pick = option;
          }
        }
        picks[input] = pick;
        price += pick.price + pick.pricePerFf * loadFf;
        meanNs += share * (pick.meanNs + pick.nsPerFf * loadFf + gate.delaysNs[input]);
        latestNs = Math.max(latestNs, pick.latestNs + pick.nsPerFf * loadFf + gate.delaysNs[input]);
      }
      const isWinner = this.enter(contest, gate, meanNs, latestNs, price);
      // A larger size seldom wins where a smaller one has lost.
      if (!(final !== undefined && this.enter(final, gate, meanNs, latestNs, price)) && !isWinner && size > 0) return;
    }
  }

  private enter(contest: Contest, gate: GateSize, meanNs: number, latestNs: number, price: number): boolean {
    const { loadsFf, lambda, requiredNs, merits, winners } = contest;
    const { nsPerFf } = gate;
    let solution: Solution | undefined;
    for (let bin = 0; bin < loadsFf.length; bin++) {
      const delayNs = nsPerFf * loadsFf[bin];
      const merit =
        price + lambda * (meanNs + delayNs) + this.problem.lateness * Math.max(latestNs + delayNs - requiredNs, 0);
      if (merit >= merits[bin]) continue;
      solution ??= {
        meanNs,
        latestNs,
        nsPerFf,
        price,
        pricePerFf: 0,
        maker: gate,
        inputs: this.picks.slice(0, gate.inputsFf.length),
      };
      merits[bin] = merit;
      winners[bin] = solution;
    }
    return solution !== undefined;
  }
}

/** Gates of one family on the same signals are made once. It recurses only through one window. */
function gatesOf(root: Solution, sourceCount: number): MappedGate[] {
  const gates: MappedGate[] = [];
  function signalOf({ maker, inputs: fanins }: Solution): number {
    if (typeof maker === "number") return maker;
    const inputs = fanins.map(signalOf);
    const twin = gates.findIndex(
      (gate) => gate.cell.family === maker.cell.family && gate.inputs.every((signal, at) => signal === inputs[at]),
    );
    return sourceCount + (twin >= 0 ? twin : gates.push({ cell: maker.cell, inputs }) - 1);
  }
  signalOf(root);
  return gates;
}
