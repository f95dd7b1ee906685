import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { analyse } from "../../../core/experiment/statistics/analysis.ts";
import { meanEstimator } from "../../../core/experiment/statistics/interval.ts";
import { PairedRuns } from "../../../core/experiment/statistics/paired-runs.ts";
import { summarize } from "../../../core/experiment/statistics/summary.ts";
import { NOISES, runOf, simulate } from "../../support/simulated-runs.mjs";

const METRICS = ["periodNs", "tnsNs", "areaUm2", "powerUw", "hpwlUm", "seconds"];
const analysed = (runs, baseline?) =>
  analyse(new PairedRuns(runs, { metrics: METRICS, objective: METRICS.slice(0, 3) }), baseline);
const find = ({ comparisons }, metric) => comparisons.find((one) => one.metric === metric);
const bySeed = (arm, afters) => afters.map((after, seed) => runOf(arm, "d", seed, after));

test("an interval is Student's, by the printed tables", () => {
  // The mean is 3 and its standard error √(2.5 / 5). With four degrees of freedom, 97.5% of t lies below 2.776.
  const { mean, halfWidth } = meanEstimator(0.1)([[1, 2, 3, 4, 5]]);
  expect([mean, halfWidth / Math.sqrt(0.5)]).toEqual([3, expect.closeTo(2.776, 3)]);
  // Designs that disagree widen nothing: each has a variance of 1, and two degrees of freedom give 9.925 at 99.5%.
  const apart = meanEstimator(0.02)([
    [1, 2, 3],
    [101, 102, 103],
  ]);
  expect(apart.halfWidth / Math.sqrt(1 / 6)).toBeCloseTo(9.925, 3);
  expect(meanEstimator(0.05)([[1]]).halfWidth).toBe(Infinity);
});

test.each([
  [2, 1, 3, "normal"],
  [2, 10, 3, "one noisy design"],
  [2, 4, 1, "normal"],
  [4, 3, 5, "heavy tails"],
  [4, 2, 4, "skewed"],
])(
  "%i equal arms on %i designs with %i seeds (%s) get a false verdict at most one time in twenty",
  (arms, designs, seeds, noise) => {
    const random = new Random(1);
    const experiments = Array.from({ length: 300 }, () =>
      analysed(simulate(random, Array(arms).fill(1), designs, seeds, NOISES[noise])),
    );
    const wrong = experiments.filter(({ comparisons }) => comparisons.some(({ verdict }) => verdict !== "unresolved"));
    expect(wrong.length / experiments.length).toBeLessThanOrEqual(0.05);
  },
);

test("a true difference is found, and lies within its interval", () => {
  const random = new Random(2);
  const found = Array.from({ length: 100 }, () => find(analysed(simulate(random, [1, 0.97], 3, 5)), "periodNs"));
  expect(found.filter(({ verdict }) => verdict === "better").length).toBeGreaterThan(95);
  expect(found.filter(({ low, high }) => low < 0.97 && high > 0.97).length).toBeGreaterThan(95);
});

test("the runs that are said to be needed are about enough", () => {
  const random = new Random(3);
  const period = (seeds) => find(analysed(simulate(random, [1, 0.992], 2, seeds)), "periodNs");
  const advice = Array.from({ length: 101 }, () => period(5)).map(({ runsNeeded }) => runsNeeded ?? Infinity);
  const seeds = advice.sort((a, b) => a - b)[40] / 4;
  const settled = Array.from({ length: 100 }, () => period(seeds)).filter(({ verdict }) => verdict === "better");
  expect(settled.length).toBeGreaterThan(55);
  expect(settled.length).toBeLessThan(99);
});

test("more arms widen the intervals, and a baseline narrows them again", () => {
  const runs = simulate(new Random(4), [1, 1, 1, 1, 1], 2, 4);
  const width = (analysis) => find(analysis, "periodNs").high / find(analysis, "periodNs").low;
  const ofTwo = width(analysed(runs.filter(({ arm }) => arm < "arm 2")));
  expect(width(analysed(runs, "arm 0"))).toBeGreaterThan(ofTwo);
  expect(width(analysed(runs))).toBeGreaterThan(width(analysed(runs, "arm 0")));
});

test("a tie in period goes to TNS and then to area, and a met clock makes the period a tie", () => {
  const verdictOn = (a, b) => analysed([...bySeed("a", [a, a]), ...bySeed("b", [b, b])]).verdicts[0];
  expect(verdictOn({}, { periodNs: 0.9, tnsNs: -20 })).toMatchObject({ verdict: "better", metric: "periodNs" });
  expect(verdictOn({}, { tnsNs: -20, areaUm2: 1 })).toMatchObject({ verdict: "worse", metric: "tnsNs" });
  expect(verdictOn({}, { areaUm2: 90 })).toMatchObject({ verdict: "better", metric: "areaUm2" });
  expect(verdictOn({}, { powerUw: 1 }).verdict).toBe("unresolved");
  const met = { worstSlackNs: 0.01, tnsNs: 0 };
  expect(verdictOn(met, { ...met, periodNs: 0.9, areaUm2: 110 })).toMatchObject({
    verdict: "worse",
    metric: "areaUm2",
  });
});

test("TNS near zero gives no wild ratio", () => {
  const ratioOf = (a, b) =>
    find(analysed([...bySeed("a", [{ tnsNs: a }]), ...bySeed("b", [{ tnsNs: b }])]), "tnsNs").ratio;
  expect([ratioOf(0, 0), ratioOf(-1e-6, -1e-3), ratioOf(0, -0.05), ratioOf(-4, -2)]).toEqual(
    [1, 1, 5, 0.5].map((ratio) => expect.closeTo(ratio, 9)),
  );
});

test("no verdict favours an arm with a failed run, and the summary counts it", () => {
  const fast = { periodNs: 0.5, areaUm2: 200 };
  const runs = [...bySeed("a", [{}, {}, {}]), ...bySeed("b", [fast, fast, fast])];
  runs[5] = { ...runs[5], status: "failed", after: {}, steps: [] };
  const analysis = analysed(runs);
  expect(find(analysis, "periodNs")).toMatchObject({ ratio: 0.5, verdict: "unresolved", pairs: 2, failedPairs: 1 });
  expect(find(analysis, "areaUm2").verdict).toBe("worse");
  expect([analysis.verdicts[0].verdict, analysis.ranking[0]]).toEqual(["unresolved", "a"]);
  expect(summarize(analysis, runs)).toMatch(/Failed runs stand in the way.* 1 of 6 runs failed\.$/);
});
