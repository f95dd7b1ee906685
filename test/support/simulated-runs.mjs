// Runs with known true differences, for the tests and the benchmark of the statistics.

const normal = (random) => Math.sqrt(-2 * Math.log(1 - random.fraction())) * Math.cos(2 * Math.PI * random.fraction());

/** Each gives a run's error in per cent. */
export const NOISES = {
  normal,
  "one noisy design": (random, design) => normal(random) * (design === 0 ? 5 : 0.5),
  "heavy tails": (random) => normal(random) * (random.below(10) === 0 ? 6 : 0.7),
  skewed: (random) => -Math.log(1 - random.fraction()),
};

const TYPICAL = { periodNs: 1, worstSlackNs: -0.1, tnsNs: -10, areaUm2: 100, powerUw: 50, hpwlUm: 1000 };

export function runOf(arm, design, seed, after, seconds = 1) {
  return { arm, design, seed, status: "done", before: TYPICAL, after: { ...TYPICAL, ...after }, steps: [{}], seconds };
}

/** An arm for each of `periods`. Every metric has noise of its own, which is the worst case for false verdicts. */
export function simulate(random, periods, designCount, seedCount, noise = normal) {
  const range = (length) => [...Array(length).keys()];
  return periods.flatMap((periodNs, arm) =>
    range(designCount).flatMap((design) =>
      range(seedCount).map((seed) => {
        const noisy = (value) => value * (1 + design) * Math.exp(0.01 * noise(random, design));
        const after = Object.entries({ ...TYPICAL, periodNs }).map(([key, value]) => [key, noisy(value)]);
        return runOf(`arm ${arm}`, `design ${design}`, seed, Object.fromEntries(after), noisy(1));
      }),
    ),
  );
}
