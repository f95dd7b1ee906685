/** Section II.2: clusters the gates of some critical paths with the logic that feeds them. */
import type { PinId, Timer } from "tauten";
import { getOrCreate } from "tauten/base";
import type { TimingPath } from "tauten/timing";
import { byLevel, faninsOf } from "../../kit/pin-timing.ts";
import { outputsOf } from "../../kit/pins.ts";
import { hopsOf } from "../../kit/worst-paths.ts";
import { isFree, type Window } from "../common/window.ts";

export interface SuperCell extends Window {
  /** The roots of the super-cells from which the paths enter it. */
  readonly criticalInputs: readonly PinId[];
  /** If not, it is a register, a port or a protected gate, and stands alone. */
  readonly isFree: boolean;
}

/** The curves grow with the square of a super-cell's size. */
const MAX_GATES = 10;

/**
 * In topological order. A critical gate whose wire has more than `longFf` is not merged into its successor, since a
 * super-cell has one position. Nor is one that feeds a cell with several outputs, which each need it.
 */
export function superCellsOf(timer: Timer, paths: readonly TimingPath[], levels: number, longFf: number): SuperCell[] {
  const { design, local } = timer;
  const predecessors = new Map<PinId, Set<PinId>>();
  for (const path of paths) {
    const drivers = hopsOf(timer, path).map(({ driver }) => driver);
    for (const [index, driver] of drivers.entries()) {
      const known = getOrCreate(predecessors, driver, () => new Set());
      if (index > 0) known.add(drivers[index - 1]);
    }
  }
  const claimed = new Set(predecessors.keys());
  const members = new Map<PinId, PinId[]>();
  for (const root of [...claimed].sort((a, b) => local.slackNs(a) - local.slackNs(b))) {
    const own = [root];
    for (let level = 0, done = 0; level < levels && isFree(timer, root); level++) {
      const fanins = own.slice(done).flatMap((driver) => faninsOf(timer, driver));
      done = own.length;
      for (const fanin of fanins) {
        if (claimed.has(fanin) || !isFree(timer, fanin) || own.length >= MAX_GATES / 2) continue;
        claimed.add(fanin);
        own.push(fanin);
      }
    }
    members.set(root, own);
  }
  const roots = byLevel(timer, predecessors.keys());
  for (const root of roots.filter((driver) => isFree(timer, driver))) {
    const own = members.get(root) as PinId[];
    for (const before of predecessors.get(root) ?? []) {
      const theirs = members.get(before) ?? [];
      const isClose = design.pinCountOf(design.netOf(before)) === 2 && local.wireLoadFf(before) <= longFf;
      if (
        !isClose ||
        outputsOf(design, design.instanceOf(root)).length > 1 ||
        !isFree(timer, before) ||
        own.length + theirs.length > MAX_GATES
      )
        continue;
      own.push(...theirs);
      members.delete(before);
    }
  }
  return roots
    .filter((root) => members.has(root))
    .map((root) => {
      const inner = byLevel(timer, members.get(root) as PinId[]);
      const outside = (drivers: PinId[]): PinId[] => [...new Set(drivers)].filter((driver) => !inner.includes(driver));
      const criticalInputs = outside(inner.flatMap((driver) => [...(predecessors.get(driver) ?? [])]));
      const leaves = isFree(timer, root) ? outside(inner.flatMap((driver) => faninsOf(timer, driver))) : criticalInputs;
      return { inner, leaves, criticalInputs, isFree: isFree(timer, root) };
    });
}
