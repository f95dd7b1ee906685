// Measures how often equal flows get a verdict, what a second thread and shared steps save, and how fast a large page is.
// Usage: node test/bench/experiments.mjs [verdicts] [threads] [sharing] [page]
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { Random } from "../../dist/core/base/random.js";
import { analyse } from "../../dist/core/experiment/statistics/analysis.js";
import { PairedRuns } from "../../dist/core/experiment/statistics/paired-runs.js";
import { DesignBuilder, openDesign } from "../../dist/entry/testing.js";
import { launchChromium } from "../support/browser.mjs";
import { NOISES, simulate } from "../support/simulated-runs.mjs";
import { data, median, ROOT, row, scratch, tauten } from "./measure.mjs";

const caseOf = (name) => data(`cases/${name}/case.json`);

function verdicts() {
  const metrics = ["periodNs", "tnsNs", "areaUm2", "powerUw", "hpwlUm", "seconds"];
  const random = new Random(1);
  row(["Arms × designs × seeds", ...Object.keys(NOISES)], true);
  for (const [arms, designs, seeds] of [
    [2, 1, 3],
    [2, 3, 5],
    [2, 10, 3],
    [6, 3, 5],
  ]) {
    const rates = Object.values(NOISES).map((noise) => {
      const isWrong = () =>
        analyse(
          new PairedRuns(simulate(random, Array(arms).fill(1), designs, seeds, noise), { metrics, objective: metrics }),
        ).comparisons.some(({ verdict }) => verdict !== "unresolved");
      return `${(Array.from({ length: 2000 }, isWrong).filter(Boolean).length / 20).toFixed(1)}%`;
    });
    row([`${arms} × ${designs} × ${seeds}`, ...rates]);
  }
}

function threads() {
  const flows = ["compare", "sizing", "buffering", "--design", caseOf("dynamic_node-nangate45"), "--seeds", "8"];
  const [one, two] = ["1", "2"].map(
    (count) => tauten(...flows, "--threads", count, "--out", `threads${count}`).seconds,
  );
  row(["One thread (s)", "Two threads (s)", "Throughput"], true);
  row([one.toFixed(1), two.toFixed(1), `${(one / two).toFixed(2)}×`]);
}

function sharing() {
  const study = ["compare", join(ROOT, "configs/experiments/orderings.yaml"), "--seeds", "1", "--threads", "1"];
  row(["Case", "24 separate runs, CPU (s)", "One experiment, CPU (s)", "Share"], true);
  for (const name of (process.env.CASES ?? "gcd-sky130hd dynamic_node-nangate45").split(" ")) {
    const design = ["--design", caseOf(name)];
    const orders = tauten(...study, ...design, "--dry-run")
      .stdout.trim()
      .split("\n");
    const runOf = (order) => {
      writeFileSync(join(scratch, "order.json"), JSON.stringify({ flow: order.split(" → ") }));
      return tauten("run", "order.json", ...design).cpuSeconds;
    };
    const separate = orders.map(runOf).reduce((a, b) => a + b);
    const together = tauten(...study, ...design, "--out", name).cpuSeconds;
    row([name, separate.toFixed(0), together.toFixed(0), `${((100 * together) / separate).toFixed(0)}%`]);
  }
}

async function page() {
  const builder = new DesignBuilder({ sizeUm: 900 }).input("n0").output("y", "n100000");
  for (let i = 0; i < 100_000; i++) builder.gate(`u${i}`, "INV_X1", { A: `n${i % 10 ? i : i / 10}`, Y: `n${i + 1}` });
  const project = await openDesign(builder, { config: { flow: [], outputs: [] } });
  await project.run();
  project.write(scratch);
  const browser = await launchChromium();
  const tab = await browser.newPage();
  const startMs = performance.now();
  await tab.goto(pathToFileURL(join(scratch, "report.html")).href);
  await tab.locator("#layout").scrollIntoViewIfNeeded();
  const openMs = performance.now() - startMs;
  const framesMs = await tab.locator("#layout").evaluate(async (canvas) => {
    const times = [];
    for (let frame = 0; frame < 60; frame++) {
      const frameMs = performance.now();
      canvas.dispatchEvent(new WheelEvent("wheel", { deltaY: -10, clientX: 600, clientY: 360 }));
      await new Promise(requestAnimationFrame);
      times.push(performance.now() - frameMs);
    }
    return times;
  });
  await browser.close();
  row(["Cells", "Opens in (s)", "Frame while zooming (ms)"], true);
  row(["100,000", (openMs / 1000).toFixed(1), median(framesMs).toFixed(0)]);
}

for (const [name, part] of Object.entries({ verdicts, threads, sharing, page })) {
  if (process.argv.length > 2 && !process.argv.includes(name)) continue;
  await part();
  console.log();
}
