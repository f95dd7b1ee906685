/** Chen and Tsui, "Timing Optimization of Logic Network Using Gate Duplication", ASP-DAC 1999. */
import type { Network, Node } from "./network.ts";

/** Sums of one delay in another order differ by less than this. */
const TOLERANCE = 1e-9;

/** A copy of the gate `node` takes over one input of `fanout`. The copy is the network's next node. */
export interface Duplication {
  readonly node: number;
  readonly fanout: number;
  readonly input: number;
  /** The network's worst slack once this is done. */
  readonly worstSlack: number;
}

/** A node's duplication gain (equation 3), and its tightest fanout, which a copy would drive. */
export function gainOf(network: Network, node: Node): { readonly gain: number; readonly tightest: Node } {
  let [tightest] = node.fanouts;
  if (!node.canDuplicate || node.fanouts.length < 3) return { gain: 0, tightest };
  let [least, runnerUp] = [Infinity, Infinity];
  for (const fanout of node.fanouts) {
    const required = network.requiredAtInput(fanout);
    if (required < least) [tightest, least, runnerUp] = [fanout, required, least];
    else runnerUp = Math.min(runnerUp, required);
  }
  const others = tightest.fanins.toSpliced(tightest.fanins.indexOf(node.id), 1);
  const arrivalLead = node.arrival - others.reduce((most, id) => Math.max(most, network.nodes[id].arrival), -Infinity);
  const saving = network.fanoutDelay * (node.fanouts.length - 2);
  const gain =
    node.levelFromInputs * Math.min(runnerUp - least, saving) + node.levelFromOutputs * Math.min(arrivalLead, saving);
  return { gain, tightest };
}

/** One round of Figure 2's outer loop, on a freshly traced network. `shuffle` orders nodes of equal gain. */
export function* duplicateByGain(
  network: Network,
  epsilon: number,
  shuffle = (nodes: Node[]): Node[] => nodes,
): Generator<Duplication> {
  network.trace();
  const criticalSlack = network.worstSlack + epsilon + TOLERANCE;
  const isCritical = (node: Node): boolean => node.required - node.arrival <= criticalSlack;
  const candidates = shuffle(network.nodes.filter(isCritical))
    .map((node) => ({ node, gain: gainOf(network, node).gain }))
    .sort((a, b) => b.gain - a.gain);
  for (const { node } of candidates) {
    while (isCritical(node)) {
      const { gain, tightest } = gainOf(network, node);
      if (!(gain > TOLERANCE)) break;
      const input = tightest.fanins.indexOf(node.id);
      network.duplicate(node, tightest, input);
      yield { node: node.id, fanout: tightest.id, input, worstSlack: network.worstSlack };
    }
  }
}

export interface GainOptions {
  readonly epsilon: number;
  readonly passes: number;
  readonly shuffle?: (nodes: Node[]) => Node[];
}

/** The whole algorithm. The first `bestCount` duplications give the fastest network that it met. */
export function optimize(
  network: Network,
  { epsilon, passes, shuffle }: GainOptions,
): { duplications: Duplication[]; bestCount: number; stopped: string } {
  const duplications: Duplication[] = [];
  let best = { slack: network.worstSlack, count: 0 };
  const result = (stopped: string) => ({ duplications, bestCount: best.count, stopped });
  for (let pass = 0; pass < passes; pass++) {
    const countBefore = duplications.length;
    for (const duplication of duplicateByGain(network, epsilon, shuffle)) {
      duplications.push(duplication);
      if (duplication.worstSlack > best.slack + TOLERANCE)
        best = { slack: duplication.worstSlack, count: duplications.length };
    }
    if (best.count <= countBefore) return result("the delay stopped falling");
  }
  return result("out of passes");
}
