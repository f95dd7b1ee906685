import {
  criticalDrivers,
  criticalSlackNs,
  type Edit,
  type RepeaterTree,
  ratesOf,
  repeatPasses,
  rootOf,
  type Stats,
  type Timer,
  type TransformContext,
  Type,
  treeAt,
} from "tauten";

/** Slacks that differ by less than this share of the period count as alike. */
const SLACK_GRAIN = 0.002;

export const cellWorthOption = Type.Number({
  minimum: 0,
  default: 0.001,
  description: "The slack that an added cell of average area must gain at its gate, as a share of the period.",
});

/** `cellWorth` as a price of area. */
export function nsPerUm2({ design, periodNs }: Timer, cellWorth: number): number {
  return ratesOf(design, { cellNs: cellWorth * periodNs, lateness: 0, slackFloorNs: 0 }).areaNsPerUm2;
}

export interface CriticalOptions {
  readonly epsilon: number;
  readonly passes: number;
}

/** The trees that hold an ε-critical driver: least slack first, and among like slacks the largest fanout first. */
export function criticalTrees({ design, timer, random }: TransformContext, epsilon: number): RepeaterTree[] {
  const roots = new Set(criticalDrivers(timer, epsilon).map((driver) => rootOf(design, driver)));
  const { worstSlackNs, periodNs } = timer;
  const grade = ({ root }: RepeaterTree): number =>
    Math.floor((timer.local.slackNs(root) - worstSlackNs) / (SLACK_GRAIN * periodNs) + 1e-6);
  return random
    .shuffle([...roots].flatMap((root) => treeAt(design, root) ?? []))
    .sort((a, b) => grade(a) - grade(b) || b.leaves.length - a.leaves.length);
}

/**
 * Offers each critical tree to `propose`, with exact timing, for as long as passes gain. An edit stays if the judge
 * finds the design better and its TNS is no worse than at the start.
 */
export function improveCriticalTrees(
  context: TransformContext,
  { epsilon, passes }: CriticalOptions,
  propose: (tree: RepeaterTree) => Edit | undefined,
): Promise<Stats> {
  const { design, timer, judge } = context;
  const floorTnsNs = timer.tnsNs;
  return repeatPasses(context, passes, async (tally, proceed) => {
    const trees = criticalTrees(context, epsilon);
    const thresholdNs = criticalSlackNs(timer, epsilon);
    for (const [index, { root }] of trees.entries()) {
      if (!(await proceed(index / trees.length))) return;
      const tree = design.hasPin(root) && timer.slackNs(root) < thresholdNs ? treeAt(design, root) : undefined;
      const edit = tree && propose(tree);
      if (edit === undefined) continue;
      tally.tried++;
      if (judge.attempt(() => edit() !== false && timer.tnsNs >= floorTnsNs)) tally.kept++;
    }
  });
}
