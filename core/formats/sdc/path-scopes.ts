/** Set operations on the paths that exceptions name. */
import type { PathPoints, PathScope } from "../../design/constraints.ts";

type MaybePoints = PathPoints | undefined;

/** Pins rank above clocks, so a scope that mixes the two at an end becomes one for each. */
export function splitByKind(scope: PathScope): PathScope[] {
  const split = (points: MaybePoints): MaybePoints[] =>
    points?.pins.size && points.clocks.size
      ? [
          { ...points, clocks: new Set() },
          { ...points, pins: new Set() },
        ]
      : [points];
  return split(scope.from).flatMap((from) => split(scope.to).map((to) => ({ ...scope, from, to })));
}

/**
 * What is left of a rule once `scope` is reset. It loses the paths that it names by the same points in every list that
 * `scope` has, however many other lists narrow it.
 */
export function withoutScope<Rule extends PathScope>(rule: Rule, scope: PathScope): Rule[] {
  if ((rule.bounds & ~scope.bounds) !== 0) return [rule];
  const lists = [rule.from, rule.to, ...rule.through];
  const pairs = [scope.from, scope.to, ...scope.through].flatMap((points, index) => (points ? { points, index } : []));
  const shares = ({ points, index }: (typeof pairs)[number]): boolean =>
    lists[index]?.edges === points.edges && !isEmpty(select(lists[index], points, true));
  if (pairs.length === 0 || !pairs.every(shares)) return [rule];
  const left: Rule[] = [];
  for (const { points, index } of pairs) {
    const own = lists[index] as PathPoints;
    const rest = select(own, points, false);
    const [from, to, ...through] = lists.with(index, rest);
    if (!isEmpty(rest)) left.push({ ...rule, from, to, through });
    lists[index] = select(own, points, true);
  }
  return left;
}

/** Those of `points` that are, or are not, among `others`. */
function select(points: PathPoints, others: PathPoints, isAmong: boolean): PathPoints {
  return {
    ...points,
    pins: new Set([...points.pins].filter((pin) => others.pins.has(pin) === isAmong)),
    clocks: new Set([...points.clocks].filter((clock) => others.clocks.has(clock) === isAmong)),
  };
}

function isEmpty({ pins, clocks }: PathPoints): boolean {
  return pins.size + clocks.size === 0;
}
