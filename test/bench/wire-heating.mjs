// wire-heating as in its paper: heat-unaware sizing first, and from there under a cap, without replicas and with them.
// Usage: node test/bench/wire-heating.mjs [PATTERN]
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openProject } from "../../dist/entry/index.js";
import { geometricMean, row, scratch } from "./measure.mjs";
import { withThreeThresholds } from "./placed-cases.mjs";

/** The clock is this much longer than the period that closure reaches, so that it can be met with leakage to choose. */
const RELAXATION = 1.15;

async function run(design, config, folder) {
  const project = await openProject({ design, config });
  const report = await project.run({ verify: true });
  if (report.verification.verdict !== "proved" || report.steps.some(({ outcome }) => outcome === "failed"))
    throw new Error(JSON.stringify(report.steps));
  project.write(join(scratch, folder));
  return { ...report, design: { ...design, def: join(scratch, folder, "design.def") } };
}

const heating = (options) => ({ flow: [{ use: "wire-heating", with: { load: "pins", ...options } }] });
const ratios = [];
row(["Design", "Cap (fF)", "Replicas", "Leakage", "Nets over the cap", "Period (ns)", "Time (s)"], true);
for (const name of ["gcd-asap7", "ispd26"].filter((one) => one.match(process.argv[2] ?? ""))) {
  const closed = await run(withThreeThresholds(name), { extends: "closure" }, "closed");
  const sdc = join(scratch, "relaxed.sdc");
  const periodPs = Math.round(1000 * RELAXATION * closed.after.periodNs);
  writeFileSync(
    sdc,
    readFileSync([closed.design.sdc].flat()[0], "utf8").replace(
      /-period [\d.]+( -waveform \{.*?\})?/,
      `-period ${periodPs}`,
    ),
  );
  const unaware = await run({ ...closed.design, sdc }, heating({ loadShare: 2 }), "unaware");
  const [without, withThem] = [
    await run(unaware.design, heating({ replicate: false }), "out"),
    await run(unaware.design, heating({}), "out"),
  ];
  const { stats, seconds } = withThem.steps[0];
  const each = (value) => [without, withThem].map(value).join(", ");
  ratios.push(withThem.after.leakageUw / without.after.leakageUw);
  row([
    name,
    stats.capFf.toFixed(1),
    `${((100 * stats.replicas) / withThem.before.cells).toFixed(1)}%`,
    each(({ after }) => (after.leakageUw / unaware.after.leakageUw).toFixed(3)),
    each(({ steps }) => steps[0].stats.hotNets),
    `${unaware.after.periodNs.toFixed(3)} → ${each(({ after }) => after.periodNs.toFixed(3))}`,
    seconds.toFixed(0),
  ]);
}
console.log(`\nLeakage with replicas against without: ${geometricMean(ratios).toFixed(3)}.`);
