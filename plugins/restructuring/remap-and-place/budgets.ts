/** Section II.1: shares the slack out among the gates, so that all can spend theirs at once. */
import { NONE, type PinId, type Timer } from "tauten";
import { getOrCreate } from "tauten/base";
import { criticalDrivers } from "tauten/optimize";

/** A gate, after all those that feed it. */
export interface SlackNode {
  /** How much its delay responds to load. Its share of a path's slack goes by this. */
  readonly weight: number;
  /** How much later each fanin could come before the gate's output would. */
  readonly fanins: readonly { readonly node: number; readonly gapNs: number }[];
  /** The slack of the paths that leave the graph at its output. */
  readonly endSlackNs: number;
}

/**
 * The zero-slack algorithm, on all paths at once: each round gives a gate its slack times its share of the heaviest
 * path through it. No round overspends a path, and the slacks tend to zero.
 */
export function zeroSlackBudgets(nodes: readonly SlackNode[], rounds: number): Float64Array {
  const byNode = (): Float64Array => new Float64Array(nodes.length);
  const [budgetsNs, delaysNs, slacksNs, weightsBefore] = [byNode(), byNode(), byNode(), byNode()];
  const weightOf = (node: number): number => (slacksNs[node] > 1e-12 ? nodes[node].weight : 0);
  for (let round = 0; round < rounds; round++) {
    const [roomsNs, weightsAfter] = [Float64Array.from(nodes, ({ endSlackNs }) => endSlackNs), byNode()];
    for (const [node, { fanins }] of nodes.entries())
      delaysNs[node] = budgetsNs[node] + Math.max(0, ...fanins.map((fanin) => delaysNs[fanin.node] - fanin.gapNs));
    for (let node = nodes.length - 1; node >= 0; node--) {
      slacksNs[node] = roomsNs[node] - delaysNs[node];
      for (const fanin of nodes[node].fanins) {
        roomsNs[fanin.node] = Math.min(roomsNs[fanin.node], roomsNs[node] - budgetsNs[node] + fanin.gapNs);
        weightsAfter[fanin.node] = Math.max(weightsAfter[fanin.node], weightsAfter[node] + weightOf(node));
      }
    }
    for (const [node, { fanins }] of nodes.entries()) {
      weightsBefore[node] = weightOf(node) + Math.max(0, ...fanins.map((fanin) => weightsBefore[fanin.node]));
      budgetsNs[node] += (slacksNs[node] * weightOf(node)) / (weightsBefore[node] + weightsAfter[node]) || 0;
    }
  }
  return budgetsNs;
}

/** Only gates within this share of the period of the worst slack compete for it. Any other may spend that much. */
const CRITICAL_RANGE = 0.05;
const ROUNDS = 3;

/** How much later each driver may come, with no path ending worse than the worst is now. */
export function budgetsOf(timer: Timer, weightOf: (driver: PinId) => number): (driver: PinId) => number {
  const { design, local, worstSlackNs } = timer;
  const drivers = criticalDrivers(timer, CRITICAL_RANGE);
  const numbers = new Map(drivers.map((driver, node) => [driver, node]));
  const fanins = new Map<PinId, { node: number; gapNs: number }[]>();
  const nodes = drivers.map((driver, node): SlackNode => {
    let endSlackNs = Infinity;
    for (const sink of design.sinksOf(design.netOf(driver))) {
      const gate = design.instanceOf(sink);
      const next = gate !== NONE && design.cellOf(gate).isCombinational ? design.outputOf(gate) : NONE;
      if ((numbers.get(next) ?? -1) > node)
        getOrCreate(fanins, next, () => []).push({ node, gapNs: local.slackNs(sink) - local.slackNs(next) });
      else endSlackNs = Math.min(endSlackNs, local.slackNs(sink) - worstSlackNs);
    }
    return { weight: weightOf(driver), fanins: fanins.get(driver) ?? [], endSlackNs };
  });
  const budgetsNs = zeroSlackBudgets(nodes, ROUNDS);
  const spareNs = CRITICAL_RANGE * timer.periodNs;
  return (driver) =>
    budgetsNs[numbers.get(driver) ?? -1] ?? Math.max(local.slackNs(driver) - worstSlackNs - spareNs, spareNs / 2);
}
