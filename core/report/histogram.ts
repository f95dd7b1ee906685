export interface Bin {
  readonly fromNs: number;
  readonly toNs: number;
  count: number;
}

/** Equal bins that span `overNs`, so that two histograms can share theirs. */
export function histogramOf(slacksNs: readonly number[], binCount: number, overNs = slacksNs): Bin[] {
  if (overNs.length === 0) return [];
  const leastNs = overNs.reduce((a, b) => Math.min(a, b));
  const widthNs = (overNs.reduce((a, b) => Math.max(a, b)) - leastNs) / binCount;
  const bins = Array.from({ length: widthNs === 0 ? 1 : binCount }, (_, bin) => ({
    fromNs: leastNs + bin * widthNs,
    toNs: leastNs + (bin + 1) * widthNs,
    count: 0,
  }));
  for (const slackNs of slacksNs)
    bins[Math.min(Math.floor((slackNs - leastNs) / widthNs) || 0, bins.length - 1)].count++;
  return bins;
}
