import { type NetId, NONE, type PinId, type Stats, type Timer, type TransformContext, Type } from "tauten";
import { type RepeaterTree, rootOf, treeAt } from "tauten/design";
import { criticalDrivers, criticalSlackNs, type Edit, epsilonOption, passesOption, ratesOf } from "tauten/optimize";
import { type Guard, tnsGuard } from "../../kit/guards.ts";

/** Slacks that differ by less than this share of the period count as alike. */
const SLACK_BIN = 0.002;

/** Required times are brought up to date at most this often in a pass. Arrivals, which the judge needs, always are. */
const BACKWARD_UPDATES = 12;
/** A tree with no accepted edit is skipped for this many passes, unless it is on the worst path. */
const SKIPPED_PASSES = 3;

/** The schemas of the options that the transforms on critical trees share. */
export const criticalOptions = {
  cellWorth: Type.Number({
    minimum: 0,
    default: 0.001,
    description: "The slack that an added cell of average area must gain at its gate, as a share of the period.",
  }),
  epsilon: { ...epsilonOption, default: 0.03 },
  passes: passesOption(15),
};

/** `cellWorth` as a price of area. */
export function nsPerUm2({ design, periodNs }: Timer, cellWorth: number): number {
  return ratesOf(design, { cellNs: cellWorth * periodNs, lateness: 0, slackFloorNs: 0 }).areaNsPerUm2;
}

export interface CriticalOptions {
  readonly epsilon: number;
  readonly passes: number;
}

/** 0 on the worst path, and one more for each bin of slack. */
function slackBinOf({ local, worstSlackNs, periodNs }: Timer, driver: PinId): number {
  return Math.floor((local.slackNs(driver) - worstSlackNs) / (SLACK_BIN * periodNs) + 1e-6);
}

/** The trees that hold an ε-critical driver: least slack first, and among like slacks the largest fanout first. */
function criticalTrees({ design, timer, random }: TransformContext, epsilon: number): RepeaterTree[] {
  const roots = new Set(criticalDrivers(timer, epsilon).map((driver) => rootOf(design, driver)));
  return random
    .shuffle([...roots].flatMap((root) => treeAt(design, root) ?? []))
    .sort((a, b) => slackBinOf(timer, a.root) - slackBinOf(timer, b.root) || b.leaves.length - a.leaves.length);
}

/** Gives the pins on some nets their required times, each net after those that it feeds. It recurses down one tree. */
function refreshRequired({ design, local }: Timer, nets: ReadonlySet<NetId>): void {
  const stale = new Set(nets);
  function refresh(net: NetId): void {
    if (!stale.delete(net) || !design.hasNet(net) || design.driverOf(net) === NONE) return;
    for (const sink of design.sinksOf(net)) {
      const output = design.isPort(sink) ? NONE : design.outputOf(design.instanceOf(sink));
      if (output !== NONE) refresh(design.netOf(output));
    }
    local.refreshRequired(design.driverOf(net));
  }
  for (const net of nets) refresh(net);
}

/** Keeps an edit if the judge finds the design better, and `keepsTns` holds. */
function attempt({ design, timer, judge }: TransformContext, edit: Edit, keepsTns: Guard): boolean {
  return design.transact((transaction) => {
    if (!judge.attempt(() => edit() !== false && keepsTns())) return false;
    refreshRequired(timer, transaction.changes().nets);
    return true;
  });
}

/** Offers each critical tree to `propose`, for as long as passes shorten the critical path. TNS never ends worse. */
export async function improveCriticalTrees(
  context: TransformContext,
  { epsilon, passes }: CriticalOptions,
  propose: (tree: RepeaterTree) => Edit | undefined,
): Promise<Stats> {
  const { design, timer } = context;
  const keepsTns = tnsGuard(timer);
  const stats = { tried: 0, kept: 0, passes: 0 };
  /** By root: the last pass in which no edit was accepted there. */
  const failures = new Map<PinId, number>();
  const isDue = ({ root }: RepeaterTree): boolean =>
    stats.passes > (failures.get(root) ?? -Infinity) + SKIPPED_PASSES || slackBinOf(timer, root) === 0;

  function visit(root: PinId): void {
    const tree = treeAt(design, root);
    const edit = tree && propose(tree);
    if (edit !== undefined) stats.tried++;
    if (edit !== undefined && attempt(context, edit, keepsTns)) stats.kept++;
    else failures.set(root, stats.passes);
  }

  while (stats.passes < passes) {
    const { worstSlackNs } = timer;
    const trees = criticalTrees(context, epsilon).filter(isDue);
    const thresholdNs = criticalSlackNs(timer, epsilon);
    const stride = Math.ceil(trees.length / BACKWARD_UPDATES);
    for (const [index, { root }] of trees.entries()) {
      if (!(await context.proceed((stats.passes + index / trees.length) / passes)))
        return { ...stats, stopped: "interrupted" };
      if (index % stride === 0) timer.update();
      else timer.updateArrivals();
      if (design.hasPin(root) && timer.local.slackNs(root) < thresholdNs) visit(root);
    }
    stats.passes++;
    if (timer.worstSlackNs <= worstSlackNs) return { ...stats, stopped: "nothing left to gain" };
  }
  return { ...stats, stopped: "out of passes" };
}
