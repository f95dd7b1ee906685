// What no circuit of two-input ANDs and ORs can beat, for an AND-OR path with whole arrival times.

/**
 * Whether the path can be ready by `deadline`, judged exactly on its `kept` latest inputs, and by Kraft's inequality on
 * all. Leaving inputs out only makes a path easier, so a "no" is a proof. The output gate of a best circuit shares out
 * the inputs of its own kind, and each side takes those of the other kind that come before its last (Brenner, Silvanus
 * and Silvanus, 2022).
 */
export function canMeet(times, deadline, kept = times.length) {
  if (times.reduce((sum, time) => sum + 2 ** time, 0) > 2 ** deadline) return false;
  const latest = [...times.keys()].sort((a, b) => times[b] - times[a]).slice(0, kept);
  const top = (mask) => 31 - Math.clz32(mask);
  const weightOf = (mask) => (mask === 0 ? 0 : 2 ** times[top(mask)] + weightOf(mask ^ (1 << top(mask))));
  const known = new Map();
  function meets(mask, time) {
    const key = mask * 64 + time;
    if (!known.has(key))
      known.set(key, weightOf(mask) <= 2 ** time && [0x55555555, 0x2aaaaaaa].some((kind) => splits(mask, kind, time)));
    return known.get(key);
  }
  function splits(mask, kind, time) {
    const last = 1 << top(mask);
    const [same, other] = [mask & kind & ~last, mask & ~kind & ~last];
    for (let part = same; part > 0; part = (part - 1) & same)
      if (meets(mask ^ part, time - 1) && meets(part | (other & ((1 << top(part)) - 1)), time - 1)) return true;
    return mask === last;
  }
  return meets(
    latest.reduce((mask, input) => mask | (1 << input), 0),
    deadline,
  );
}
