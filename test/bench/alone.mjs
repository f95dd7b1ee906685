// Runs each transform alone on the placed cases, and has the referee set each result beside its input.
// Usage: node test/bench/alone.mjs TRANSFORM…    (CASES=PATTERN picks some of the cases)
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { data, geometricMean, judge, row, scratch, tauten } from "./measure.mjs";

const { cases } = JSON.parse(readFileSync(data("cases/openroad.json")));
const chosen = Object.entries(cases).filter(([name]) => new RegExp(process.env.CASES ?? "").test(name));

for (const transform of process.argv.slice(2)) {
  row([transform, "Period", "TNS", "Area", "Wire", "Wire power", "CPU (s)", "Sound"], true);
  const ratios = chosen.map(([name, figures]) => {
    const { cpuSeconds } = tauten(
      "run",
      transform,
      "--design",
      data(`cases/${name}/case.json`),
      "--out",
      name,
      "--set",
      "report=[wirePower]",
    );
    const { before, after } = JSON.parse(readFileSync(join(scratch, name, "report.json")));
    const judged = judge(name, name, figures);
    const own = ["periodNs", "tnsNs", "areaUm2", "hpwlUm"].map((key) => judged[key] / figures.input[key]);
    // The referee has no activities, so this one figure is our own.
    own.push(after.wirePowerUw / before.wirePowerUw);
    row([
      name,
      ...own.map((ratio) => ratio.toFixed(3)),
      cpuSeconds.toFixed(1),
      judged.isSound ? "yes" : `no: ${judged.faults}`,
    ]);
    return own;
  });
  row(["Geometric mean", ...ratios[0].map((_, i) => geometricMean(ratios.map((own) => own[i])).toFixed(3)), "", ""]);
  console.log(`\nShorter on ${ratios.filter(([period]) => period < 0.9995).length} of ${ratios.length}.\n`);
}
