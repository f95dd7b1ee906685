import { stringify } from "../../base/bundled/yaml.ts";
import { type Bound, EARLY, LATE } from "../../design/ids.ts";
import { counted } from "../../experiment/statistics/summary.ts";
import type { PageMaker } from "../../flow/project.ts";
import type { Metrics, Report, StepReport } from "../../flow/run/run-report.ts";
import { engineOf } from "../../timing/incremental-timer.ts";
import { Timer } from "../../timing/timer.ts";
import { formatBottleneck } from "../bottleneck.ts";
import { formatNumber } from "../format.ts";
import { histogramOf } from "../histogram.ts";
import { gainOf, isUnitless, relativeChange, shownMetrics, titleOf } from "../metrics.ts";
import { MOVE_ALIGNMENT, MOVE_HEADINGS, moveRows } from "../move-table.ts";
import { type PathRecord, pathRecord } from "../path-record.ts";
import { formatPath } from "../path-report.ts";
import { caveatsOf, stepsRun } from "../run-table.ts";
import { summarizeUntimed, untimedRows } from "../untimed-report.ts";
import { layoutOf, layoutSection } from "./layout.ts";
import { type Content, figure, folded, html, section, table } from "./markup.ts";
import { pageOf } from "./page.ts";
import type { RunData } from "./page-data.ts";

const HISTOGRAM_BINS = 30;
const PATH_COUNT = 10;
/** A step's table leaves out changes below this share. */
const LEAST_CHANGE = 1e-5;
const CHARTED = ["periodNs", "tnsNs", "areaUm2"];
const CHARTED_OF_FPGA = ["periodNs", "hpwlUm", "luts"];

/** `root` is the package's folder. */
export function runPageMaker(root: string): PageMaker {
  return (services, baseline) => {
    const timer = services.get(Timer);
    const beforeNs = endpointSlacksNs(timer);
    return (report) => {
      const afterNs = endpointSlacksNs(timer);
      const kept = report.steps.filter(({ outcome }) => outcome === "kept");
      const states = [report.before, ...kept.map(({ after }) => after)];
      const charted = (timer.design.fabric === undefined ? CHARTED : CHARTED_OF_FPGA).filter(
        (key) => key in report.after,
      );
      const binsOf = (when: "before" | "after", slacksNs: readonly number[]) =>
        histogramOf(slacksNs, HISTOGRAM_BINS, beforeNs.concat(afterNs)).map((bin) => ({ when, ...bin }));
      const data: RunData = {
        kind: "run",
        stepNames: ["input", ...kept.map(({ id, use }) => id ?? use)],
        progress: charted.map((key) => ({ id: key, values: states.map((metrics) => metrics[key] ?? null) })),
        histograms: [...binsOf("before", beforeNs), ...binsOf("after", afterNs)],
        layout: layoutOf(timer, baseline),
      };
      const body = [
        html`<header><p class="kicker">Tauten run</p><h1>${report.design}</h1><p class="verdict">${verdictOn(report)}</p><p class="note">${caveatsOf(report).join(" ")}</p></header>`,
        html`<div class="cards">${shownMetrics(report).map((key) => card(key, report))}</div>`,
        section(
          "What each step gained and cost",
          "",
          stepTable(report),
          kept.length > 0 &&
            html`<div class="figures">${charted.map((key) => figure(key, titleOf(key, report.before)))}</div>`,
        ),
        moveSection(report),
        afterNs.length > 0 && slackSection(beforeNs, afterNs),
        data.layout && layoutSection(data.layout),
        pathSection("Worst paths", timer, LATE),
        // Without a Liberty library there are no hold times.
        !isUnitless(report.after) && pathSection("Worst hold paths", timer, EARLY),
        timer.design.constraints.clocks.length > 0 && untimedSection(timer),
        recordSection(report),
      ];
      return pageOf(root, `${report.design}: Tauten run`, body, data);
    };
  };
}

function endpointSlacksNs(timer: Timer): number[] {
  return timer.endpoints.map((pin) => timer.endpointSlackNs(pin)).filter((slackNs) => slackNs < Infinity);
}

function verdictOn(report: Report): string {
  const { before, after, steps, interrupted, seconds, verification } = report;
  const ns = (value: number): string => formatNumber(value) + (isUnitless(before) ? "" : " ns");
  const failedCount = steps.filter(({ outcome }) => outcome === "failed").length;
  const hasClock = after.periodNs + after.worstSlackNs > 0;
  const sentences = [
    before.periodNs > 0 &&
      `The period went from ${ns(before.periodNs)} to ${ns(after.periodNs)} in ${seconds.toFixed(1)} s.`,
    hasClock &&
      (after.worstSlackNs >= 0
        ? "The design meets its clock."
        : `The design misses its clock by ${ns(-after.worstSlackNs)}.`),
    formatBottleneck(report) ?? false,
    failedCount > 0 && `${counted(failedCount, "step")} failed.`,
    verification !== undefined &&
      (verification.verdict === "proved"
        ? "The result is proved equivalent to the input."
        : `The result is not proved equivalent to the input: ${verification.reason}.`),
    interrupted && "The run was stopped early.",
  ];
  return sentences.filter((sentence) => sentence !== false).join(" ");
}

function tinted(key: string, before: Metrics, after: Metrics, text: string): Content {
  const gain = gainOf(key, before, after);
  return html`<span class="${gain > 0 ? "better" : gain < 0 ? "worse" : "unresolved"}">${text}</span>`;
}

function card(key: string, { before, after }: Report): Content {
  return html`<div class="card"><h3>${titleOf(key, before)}</h3><p>${formatNumber(after[key])}</p>
<small>from ${formatNumber(before[key])} ${tinted(key, before, after, relativeChange(key, before, after))}</small></div>`;
}

function stepTable(report: Report): Content {
  const keys = shownMetrics(report).filter((key) => key !== "worstSlackNs");
  const values = (metrics: Metrics): string[] => keys.map((key) => formatNumber(metrics[key]));
  const change = (key: string, { outcome, before, after }: StepReport): Content => {
    const amount = after[key] - before[key];
    if (outcome !== "kept" || !(Math.abs(amount) > LEAST_CHANGE * Math.abs(before[key]))) return "";
    return tinted(key, before, after, `${amount > 0 ? "+" : ""}${formatNumber(amount, 3)}`);
  };
  const outcomeOf = ({ outcome, reason, stats }: StepReport): Content =>
    outcome === "kept"
      ? `kept ${stats.kept} of ${stats.tried} tried`
      : html`<span class="${outcome === "failed" ? "worse" : "unresolved"}">${[outcome, reason ?? []].flat().join(": ")}</span>`;
  return table(
    ["step", ...keys.map((key) => titleOf(key, report.before)), "time (s)", "outcome"],
    [
      ["input", ...values(report.before), "", ""],
      ...stepsRun(report).map((step) => [
        step.id ?? step.use,
        ...keys.map((key) => change(key, step)),
        step.seconds.toFixed(1),
        outcomeOf(step),
      ]),
      ["result", ...values(report.after), report.seconds.toFixed(1), ""].map((cell) => html`<b>${cell}</b>`),
    ],
    `l${"r".repeat(keys.length + 1)}l`,
  );
}

function moveSection(report: Report): Content {
  const rows = moveRows(report);
  const note =
    "The gain is what a move took off the price, which weighs delay, area, leakage, wire and limits together.";
  return rows.length > 0 && section("What each move did", note, table(MOVE_HEADINGS, rows, MOVE_ALIGNMENT));
}

function slackSection(beforeNs: readonly number[], afterNs: readonly number[]): Content {
  const late = (slacksNs: readonly number[]): string =>
    `${slacksNs.filter((slackNs) => slackNs < 0).length} of ${counted(slacksNs.length, "endpoint")} late`;
  const figures = [
    figure("slack-before", `Before: ${late(beforeNs)}`),
    figure("slack-after", `After: ${late(afterNs)}`),
  ];
  return section("Slack", "", html`<div class="figures">${figures}</div>`);
}

function pathSection(title: string, timer: Timer, bound: Bound): Content {
  const paths = timer.worstPaths(PATH_COUNT, bound).map((path) => pathOf(pathRecord(engineOf(timer), path)));
  return paths.length > 0 && section(title, "", paths);
}

function untimedSection(timer: Timer): Content {
  const rows = untimedRows(summarizeUntimed(timer));
  return rows.length > 0 && section("Not timed", "", table(["count", "what", "names"], rows, "rll"));
}

function pathOf(path: PathRecord): Content {
  const [from, to] = [path.points[0], path.points[path.points.length - 1]].map(({ pin }) => pin);
  return folded(
    html`<span class="${path.slackNs < 0 ? "worse" : "better"}">${path.slackNs.toFixed(4)} ns</span> ${from} → ${to}`,
    html`<pre>${formatPath(path)}</pre>`,
  );
}

function recordSection({ warnings, config, inputs }: Report): Content {
  return section(
    "For the record",
    "",
    warnings.length > 0 && folded(counted(warnings.length, "warning"), html`<pre>${warnings.join("\n")}</pre>`),
    folded("Config", html`<pre>${stringify(config)}</pre>`),
    folded("Inputs", table(["file", "SHA-256"], Object.entries(inputs), "ll")),
  );
}
