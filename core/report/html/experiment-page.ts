import { stringify } from "../../base/bundled/yaml.ts";
import type { Comparison, Results, Run } from "../../experiment/results.ts";
import { meanOf } from "../../experiment/statistics/interval.ts";
import { counted, formatChange, formatInterval, wordFor } from "../../experiment/statistics/summary.ts";
import { formatVerdict } from "../experiment-table.ts";
import { formatNumber } from "../format.ts";
import { gainOf, titleOf } from "../metrics.ts";
import { type Standing, standingsOf } from "../standings.ts";
import { type Content, figure, folded, html, section, table } from "./markup.ts";
import { pageOf } from "./page.ts";
import type { ExperimentData, IntervalData, TrajectoryData } from "./page-data.ts";

/** `root` is the package's folder. */
export function experimentPage(results: Results, root: string): string {
  const { description = "Which flow is better?", metrics, designs, seeds, ranking } = results;
  const { reference, standings } = standingsOf(results);
  const [lead] = results.objective;
  const runs = results.runs.filter(({ seed }) => seeds.includes(seed));
  const costs = ["areaUm2", "seconds"].filter((key) => key !== lead && metrics.includes(key));
  const data: ExperimentData = {
    kind: "experiment",
    arms: ranking,
    intervals: [...new Set([lead, ...metrics])].map((metric) => [wordFor(metric), intervalsOf(standings, metric)]),
    tradeOffs: costs.map((key) => [`against-${key}`, wordFor(key), wordFor(lead)]),
    trajectoryTitle: titleOf(lead, runs[0].before),
    trajectories: designs.map(({ name }) => [
      name,
      runs.filter(({ design, seed }) => design === name && seed === seeds[0]).flatMap((run) => trajectoryOf(run, lead)),
    ]),
  };
  const size = [counted(ranking.length, "flow"), counted(designs.length, "design"), counted(seeds.length, "seed")];
  const body = [
    html`<header><p class="kicker">Tauten experiment: ${size.join(" × ")}</p><h1>${description}</h1>
<p class="verdict">${results.summary}</p></header>`,
    failureSection(results.runs),
    section(
      "Intervals",
      `Each flow against "${reference}", as geometric means of runs paired by design and seed. Less is better. With ${100 * results.confidence}% confidence, all the intervals hold at once. They speak only of these designs.`,
      html`<div class="controls" id="metric-choice"></div><div id="intervals"></div>`,
      standingTable(metrics, standings),
    ),
    costs.length > 0 &&
      section(
        "Trade-offs",
        `Changes against "${reference}". Lower and further left is better.`,
        html`<div class="figures">${costs.map((key) => figure(`against-${key}`, `${wordFor(lead)} against ${wordFor(key)}`))}</div>`,
      ),
    designSection(results, runs, lead),
    section(
      "Trajectories",
      `Each flow step by step, with seed ${seeds[0]}.`,
      html`<div class="controls" id="design-choice"></div><div id="trajectories"></div>`,
    ),
    results.search && searchSection(results.search),
    section(
      "The flows",
      "",
      results.arms.map(({ name, config }) => folded(name, html`<pre>${stringify(config)}</pre>`)),
    ),
  ];
  return pageOf(root, `${description} Tauten experiment`, body, data);
}

function intervalsOf(standings: readonly Standing[], metric: string): IntervalData[] {
  return standings.flatMap(({ arm, comparisons }): IntervalData[] => {
    const comparison = comparisons.find((one) => one.metric === metric);
    if (comparison === undefined) return [{ arm, ratio: 1, low: null, high: null, verdict: "reference" }];
    const { ratio, low, high, verdict } = comparison;
    return ratio === null ? [] : [{ arm, ratio, low, high, verdict }];
  });
}

function trajectoryOf({ arm, before, steps }: Run, metric: string): TrajectoryData[] {
  const points = [{ arm, step: "input", seconds: 0, value: before[metric] }];
  for (const { id, use, outcome, after, seconds } of steps) {
    const last = points[points.length - 1];
    points.push({
      arm,
      step: id ?? use,
      seconds: last.seconds + seconds,
      value: outcome === "kept" ? after[metric] : last.value,
    });
  }
  return points.filter(({ value }) => value !== undefined);
}

function standingTable(metrics: readonly string[], standings: readonly Standing[]): Content {
  const cellOf = (one: Comparison): Content =>
    html`<span class="${one.verdict}" title="${formatVerdict(one)}">${formatChange(one.ratio)}</span><small>${formatInterval(one)}</small>`;
  const rows = standings.map(({ arm, comparisons, decision }) =>
    decision === undefined
      ? [arm, "reference", ...metrics.map(() => "")]
      : [
          arm,
          html`<span class="${decision.verdict}">${formatVerdict(decision)}</span><small>by ${wordFor(decision.metric)}</small>`,
          ...comparisons.map(cellOf),
        ],
  );
  return table(["flow", "verdict", ...metrics.map(wordFor)], rows, `ll${"r".repeat(metrics.length)}`);
}

function designSection({ designs, ranking }: Results, runs: readonly Run[], metric: string): Content {
  const columns = designs.map(({ name }) => {
    const own = runs.filter(({ design, after }) => design === name && metric in after);
    const byArm = ranking.map((arm) => own.filter((run) => run.arm === arm).map(({ after }) => after[metric]));
    const means = byArm.map(meanOf);
    const cells = byArm.map((values, arm): Content => {
      if (values.length === 0) return "-";
      const isBest = means.every((other) => !(gainOf(metric, { [metric]: means[arm] }, { [metric]: other }) > 0));
      const [mean, least, most] = [means[arm], Math.min(...values), Math.max(...values)].map((one) =>
        formatNumber(one),
      );
      return html`${isBest ? html`<b>${mean}</b>` : mean}<small>${least} to ${most}</small>`;
    });
    return [formatNumber(own[0]?.before[metric]), ...cells];
  });
  return section(
    "By design",
    `The mean and the range of ${titleOf(metric, runs[0].before)} over the seeds. The best mean is in bold.`,
    table(
      ["flow", ...designs.map(({ name }) => name)],
      ["input", ...ranking].map((label, row) => [label, ...columns.map((cells) => cells[row])]),
      `l${"r".repeat(designs.length)}`,
    ),
  );
}

function failureSection(runs: readonly Run[]): Content {
  const rows = runs
    .filter(({ status }) => status === "failed")
    .map(({ arm, design, seed, error }) => [arm, design, seed, error]);
  if (rows.length === 0) return undefined;
  const note = "No verdict favours a flow that has a failed run.";
  return section(counted(rows.length, "failed run"), note, table(["flow", "design", "seed", "cause"], rows, "llrl"));
}

function searchSection({ rounds }: NonNullable<Results["search"]>): Content {
  return section(
    "The search",
    "Each round ranks its flows on all the seeds so far, and the better half go on. None of these seeds is in the verdict.",
    rounds.map(({ seeds, ranking }, index) =>
      folded(
        `Round ${index + 1}: ${counted(ranking.length, "flow")}, adding ${counted(seeds.length, "seed")}`,
        html`<ol>${ranking.map((arm) => html`<li>${arm}</li>`)}</ol>`,
      ),
    ),
  );
}
