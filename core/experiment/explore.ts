/**
 * Successive halving (Karnin, Koren and Somekh, 2013). Many arms get one seed; the better half go on to more, and so on.
 * The best of many noisy arms owes something to luck, so only seeds that the search never saw give the verdict.
 */
import { InputError } from "../base/errors.ts";
import type { Budget } from "./budget.ts";
import { compare, pairRuns, seedsFrom } from "./compare.ts";
import type { Arm } from "./definition/arms.ts";
import type { Study } from "./definition/study.ts";
import type { Lab } from "./lab.ts";
import type { Results, Run, SearchRound } from "./results.ts";
import { decisionOf } from "./statistics/analysis.ts";

/** Fewer seeds give no interval on one design. */
const LEAST_CONFIRMING_SEEDS = 2;
const MOST_CONFIRMING_SHARE = 0.4;

export async function explore(study: Study, lab: Pick<Lab, "run">, budget: Budget): Promise<[Results, winner: Arm]> {
  const designCount = study.subjects.length;
  const leastRuns = 2 * designCount * (1 + LEAST_CONFIRMING_SEEDS);
  if (budget.totalRuns < leastRuns)
    throw new InputError(`A search on these designs needs at least ${leastRuns} runs. Raise --runs.`);
  const baseline = study.arms.find(({ name }) => name === study.baseline) ?? study.arms[0];
  const race = new Race(study, lab, budget);
  await race.start([baseline, ...study.arms.filter((arm) => arm !== baseline)]);
  await race.halve();

  // If the search ends where it began, what needs confirming is that the runner-up is no better.
  const [first, second] = race.standing;
  const challenger = first === baseline ? second : first;
  const seeds = seedsFrom(race.nextSeed, confirmingSeeds(study, budget.runsLeft));
  const results = await compare(study, lab, [baseline, challenger], seeds);
  const verdict = decisionOf(results, baseline.name, challenger.name)?.verdict;
  const hasFailed = results.runs.some(({ arm, status }) => arm === challenger.name && status === "failed");
  const winner = verdict === "better" ? challenger : verdict === "worse" || hasFailed ? baseline : first;
  const search = { candidates: race.rounds[0].ranking.length, rounds: race.rounds, winner: winner.name };
  const summary = `The search chose "${winner.name}" from ${search.candidates} flows. On ${seeds.length} new seeds: ${results.summary}`;
  return [{ ...results, summary, runs: [...race.runs, ...results.runs], search }, winner];
}

function confirmingSeeds({ subjects, seedCount }: Study, runs: number): number {
  return Math.max(Math.min(Math.floor(runs / (2 * subjects.length)), seedCount), LEAST_CONFIRMING_SEEDS);
}

class Race {
  readonly runs: Run[] = [];
  readonly rounds: SearchRound[] = [];
  /** The arms of the last round, best first. */
  standing: readonly Arm[] = [];
  nextSeed: number;

  constructor(
    private readonly study: Study,
    private readonly lab: Pick<Lab, "run">,
    private readonly budget: Budget,
  ) {
    this.nextSeed = study.firstSeed;
  }

  /** Gives one seed to as many candidates as half of the search's share allows. The later rounds take about as much. */
  async start(candidates: readonly Arm[]): Promise<void> {
    const seeds = [this.nextSeed];
    let count = 0;
    for (;;) {
      const affordable = Math.floor((count + this.turnsLeft) / 2);
      // The pace is only known by running, so a budget of time is approached in growing batches.
      const next = Math.min(
        Math.max(Math.min(affordable, this.budget.isTimed ? 3 * count : Infinity), 2),
        candidates.length,
      );
      if (next <= count) break;
      await this.run(candidates.slice(count, next), seeds, candidates);
      count = next;
    }
    this.endRound(candidates.slice(0, count), seeds);
  }

  async halve(): Promise<void> {
    do {
      const count = Math.min(Math.max(Math.ceil(this.standing.length / 2), 2), this.turnsLeft);
      if (count < 2) return;
      const arms = this.standing.slice(0, count);
      const evenShare = Math.floor(this.turnsLeft / Math.ceil(Math.log2(count)) / count);
      const seeds = seedsFrom(this.nextSeed, Math.min(Math.max(evenShare, 1), this.study.seedCount));
      await this.run(arms, seeds, arms);
      this.endRound(arms, seeds);
    } while (this.standing.length > 2);
  }

  /** How often one more arm can run on every design, with enough kept back for the confirmation. */
  private get turnsLeft(): number {
    const { study, budget } = this;
    const reservedTurns = 2 * confirmingSeeds(study, MOST_CONFIRMING_SHARE * budget.totalRuns);
    return Math.floor(budget.runsLeft / study.subjects.length) - reservedTurns;
  }

  private async run(arms: readonly Arm[], seeds: readonly number[], kin: readonly Arm[]): Promise<void> {
    const runs = await this.lab.run(arms, seeds, kin);
    this.budget.spend(runs.length);
    this.runs.push(...runs);
  }

  private endRound(arms: readonly Arm[], seeds: readonly number[]): void {
    const byName = new Map(arms.map((arm) => [arm.name, arm]));
    const ranking = pairRuns(
      this.study,
      this.runs.filter(({ arm }) => byName.has(arm)),
    ).rank();
    this.standing = ranking.flatMap((name) => byName.get(name) ?? []);
    this.rounds.push({ seeds, ranking });
    this.nextSeed += seeds.length;
  }
}
