import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { Budget } from "../../../core/experiment/budget.ts";
import { explore } from "../../../core/experiment/explore.ts";
import { prepare } from "../../../core/flow/open.ts";
import { host } from "../../../entry/host.ts";
import { experimentOf, STUDY_FILES } from "../../support/experiments.ts";
import { folderWith, readJson, tauten } from "../../support/outside.ts";
import { NOISES, runOf } from "../../support/simulated-runs.mjs";

/** Searches arms whose true periods are known, on two designs, at a second a run. */
async function search(periodOf, { armCount = 24, runs = Infinity, seconds = Infinity, seed = 1 }) {
  const setup = await prepare({}, host);
  const random = new Random(seed);
  const arms = Array.from({ length: armCount }, (_, index) => ({ name: String(index), setup }));
  const subjects = [{ name: "x" }, { name: "y" }];
  let clockMs = 0;
  const lab = {
    run: async (some, seeds) =>
      some.flatMap(({ name }) =>
        subjects.flatMap((design) =>
          seeds.map((runSeed) => {
            clockMs += 1000;
            const periodNs = periodOf(Number(name), runSeed) * Math.exp(0.01 * NOISES.normal(random));
            return runOf(name, design.name, runSeed, { periodNs });
          }),
        ),
      ),
  };
  const study = { arms, subjects, firstSeed: 1, seedCount: 5 };
  return (await explore(study, lab, new Budget(runs, seconds, () => clockMs)))[0];
}

test("the search finds the best arm, drops losers early, and confirms on new seeds", async () => {
  const { search: found, runs, seeds, verdicts } = await search((arm) => (arm === 17 ? 0.95 : 1), { runs: 140 });
  expect([found.winner, found.candidates, verdicts[0].verdict]).toEqual(["17", 24, "better"]);
  expect(found.rounds.map(({ ranking }) => ranking.length)).toEqual([24, 12, 6, 3, 2]);
  expect(found.rounds.flatMap((round) => round.seeds).filter((seed) => seeds.includes(seed))).toEqual([]);
  expect([seeds.length, runs.length <= 140]).toEqual([5, true]);
});

test("no budget of runs is overspent, and one of time is met to within a run's worth on each design", async () => {
  for (const limit of [12, 13, 17, 25, 40, 77, 150, 400]) {
    expect((await search(() => 1, { runs: limit, armCount: 200 })).runs.length).toBeLessThanOrEqual(limit);
    const timed = (await search(() => 1, { seconds: limit, armCount: 200 })).runs.length;
    expect([timed <= limit, timed > 0.7 * limit]).toEqual([true, true]);
  }
  await expect(search(() => 1, { runs: 11 })).rejects.toThrow("at least 12 runs");
});

test("luck in the search earns no verdict, and a winner that fails its confirmation gives way to the baseline", async () => {
  const verdicts = [];
  for (let seed = 0; seed < 40; seed++) verdicts.push((await search(() => 1, { runs: 120, seed })).verdicts[0].verdict);
  expect(verdicts.filter((verdict) => verdict !== "unresolved").length).toBeLessThanOrEqual(2);
  const fluke = await search((arm, seed) => (arm === 0 ? 1 : seed === 1 ? 0.01 : 1.2), { armCount: 2, runs: 40 });
  expect([fluke.search.rounds.at(-1).ranking[0], fluke.search.winner]).toEqual(["1", "0"]);
});

test("the winner's config runs as it stands, and gives what the search saw", () => {
  const flows = ["pin-swap", { flow: ["a", "lagrangian"], vary: { "lagrangian.sweeps": [1, 8] } }];
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf(flows, { seeds: 4 }) });
  expect(tauten(["explore", "e.yaml", "--runs", "20"], folder).status).toBe(0);
  const { search: found, runs } = readJson(folder, "out", "results.json");
  expect(found.winner).toBe("a → lagrangian, lagrangian.sweeps=8");
  const elsewhere = folderWith();
  expect(tauten(["run", `${folder}/out/best.yaml`], elsewhere).status).toBe(0);
  const seen = runs.find(({ arm, seed }) => arm === found.winner && seed === 1);
  expect(seen.after).toMatchObject(readJson(elsewhere, "out", "report.json").after);
});
