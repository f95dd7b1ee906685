/**
 * How far the output of `sta --json` is from reference slacks, in shares of the clock's period. `unmatched` lists the
 * endpoints that only one side has. `largestHold` is undefined if the reference has no hold slack by endpoint.
 */
export function slackErrors(ours, expected) {
  const error = (a, b) => Math.abs(a - b) / expected.clockNs;
  const unmatched = new Set();
  const [largest, largestHold] = ["endpoints", "holdEndpoints"].map((key) => {
    if (expected[key] === undefined) return undefined;
    let most = 0;
    for (const name of Object.keys({ ...ours[key], ...expected[key] })) {
      if (name in ours[key] && name in expected[key])
        most = Math.max(most, error(ours[key][name], expected[key][name]));
      else unmatched.add(name);
    }
    return most;
  });
  const [worst, worstHold] = ["worstSlackNs", "worstHoldSlackNs"].map((key) => error(ours[key], expected[key]));
  return { unmatched: [...unmatched], largest, largestHold, worst, worstHold };
}
