/**
 * Fanout trees of free shape, in the load-dependent model and without wires (Murgai, §IV-B). Each method groups the
 * sinks; a nested group is one that a buffer should drive.
 */
import type { LinearDriver, Repeater } from "tauten/timing";
import type { Sink } from "../common/sinks.ts";
import type { Group } from "../common/topology.ts";

type SinkTiming = Pick<Sink, "loadFf" | "requiredNs">;

export interface Structure {
  readonly group: Group;
  /** The required time at the driver's input. */
  readonly requiredNs: number;
}

/** A two-level tree has at most this many buffers; the spine supplies more levels. */
const MAX_BRANCHES = 16;

function byRequiredTime(sinks: readonly SinkTiming[]): number[] {
  return [...sinks.keys()].sort((a, b) => sinks[a].requiredNs - sinks[b].requiredNs || a - b);
}

/**
 * Touati's LT-trees: a spine of buffers, each of which drives the next most critical sinks, and which ends in sinks or
 * in a two-level tree. The dynamic program finds the best tree for each driver and each tail of the sorted sinks.
 */
export function ltTree(driver: LinearDriver, buffers: readonly Repeater[], sinks: readonly SinkTiming[]): Structure {
  const order = byRequiredTime(sinks);
  const count = order.length;
  /** By the tail's start and the buffer that drives it. Groups are made only for the winner. */
  const tails: { requiredNs: number; group(): Group }[][] = [];

  function bestTail(start: number, source: LinearDriver, twoLevels: readonly TwoLevel[]): (typeof tails)[0][0] {
    const firstNs = sinks[order[start]].requiredNs;
    let best = { requiredNs: -Infinity, group: (): Group => order.slice(start) };
    const offer = (requiredNs: number, group: () => Group): void => {
      if (requiredNs > best.requiredNs) best = { requiredNs, group };
    };
    offer(firstNs - source.delayNs(order.slice(start).reduce((sum, sink) => sum + sinks[sink].loadFf, 0)), best.group);
    for (const { requiredNs, loadFf, groups } of twoLevels) offer(requiredNs - source.delayNs(loadFf), () => groups);
    let directFf = 0;
    for (let split = start + 1; split < count; split++) {
      directFf += sinks[order[split - 1]].loadFf;
      for (const [index, tail] of tails[split].entries()) {
        const requiredNs = Math.min(firstNs, tail.requiredNs) - source.delayNs(directFf + buffers[index].inputFf);
        if (requiredNs > best.requiredNs) offer(requiredNs, () => [...order.slice(start, split), tail.group()]);
      }
    }
    return best;
  }

  for (let start = count - 1; start > 0; start--) {
    const twoLevels = twoLevelTrees(order.slice(start), buffers, sinks);
    tails[start] = buffers.map((buffer) => bestTail(start, buffer.driver, twoLevels));
  }
  const { requiredNs, group } = bestTail(0, driver, twoLevelTrees(order, buffers, sinks));
  return { requiredNs, group: group() };
}

interface TwoLevel extends SinkTiming {
  readonly groups: Group;
}

/**
 * For each buffer and number of them, assigns the sinks, most critical first, each to the buffer that it slows least.
 */
function twoLevelTrees(
  order: readonly number[],
  buffers: readonly Repeater[],
  sinks: readonly SinkTiming[],
): TwoLevel[] {
  const trees: TwoLevel[] = [];
  for (const buffer of buffers) {
    for (let width = 1; width <= Math.min(order.length, MAX_BRANCHES); width = Math.ceil(1.4 * width)) {
      const branches = order
        .slice(0, width)
        .map((sink) => ({ members: [sink], loadFf: sinks[sink].loadFf, requiredNs: sinks[sink].requiredNs }));
      const requiredWith = (branch: SinkTiming, addedFf: number): number =>
        branch.requiredNs - buffer.driver.delayNs(branch.loadFf + addedFf);
      for (const sink of order.slice(width)) {
        const { loadFf } = sinks[sink];
        const branch = branches.reduce((a, b) => (requiredWith(b, loadFf) > requiredWith(a, loadFf) ? b : a));
        branch.members.push(sink);
        branch.loadFf += loadFf;
      }
      const requiredNs = Math.min(...branches.map((branch) => requiredWith(branch, 0)));
      trees.push({ requiredNs, loadFf: width * buffer.inputFf, groups: branches.map(({ members }) => members) });
    }
  }
  return trees;
}

/**
 * Combinational merging (Golumbic; Hoover et al.): puts the least critical sinks behind a buffer, which becomes a sink
 * in their place, for as long as that improves the driver's required time. Every size of group is tried each time.
 */
export function mergedTree(
  driver: LinearDriver,
  buffers: readonly Repeater[],
  sinks: readonly SinkTiming[],
): Structure {
  let list = byRequiredTime(sinks).map((sink): SinkTiming & { member: number | Group } => ({
    ...sinks[sink],
    member: sink,
  }));
  for (;;) {
    const totalFf = list.reduce((sum, { loadFf }) => sum + loadFf, 0);
    const requiredNs = list[0].requiredNs - driver.delayNs(totalFf);
    let best: (SinkTiming & { start: number; gainNs: number }) | undefined;
    let groupFf = list[list.length - 1].loadFf;
    for (let start = list.length - 2; start >= 0; start--) {
      groupFf += list[start].loadFf;
      for (const buffer of buffers) {
        const bufferedNs = list[start].requiredNs - buffer.driver.delayNs(groupFf);
        const gainNs =
          Math.min(list[0].requiredNs, bufferedNs) - driver.delayNs(totalFf - groupFf + buffer.inputFf) - requiredNs;
        if (gainNs > (best?.gainNs ?? 0)) best = { start, gainNs, requiredNs: bufferedNs, loadFf: buffer.inputFf };
      }
    }
    if (best === undefined) return { requiredNs, group: list.map(({ member }) => member) };
    const merged = {
      requiredNs: best.requiredNs,
      loadFf: best.loadFf,
      member: list.slice(best.start).map(({ member }) => member),
    };
    list = [...list.slice(0, best.start), merged].sort((a, b) => a.requiredNs - b.requiredNs || 0);
  }
}
