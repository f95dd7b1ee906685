// Usage: node library.mjs DESIGN.yaml OUT
import { openProject } from "tauten";

const [design, out] = process.argv.slice(2);
const project = await openProject({ design, flow: "closure", onWarning: console.warn });
console.log(`Worst slack before: ${project.timer.worstSlackNs} ns`);

const report = await project.run({
  signal: AbortSignal.timeout(60_000),
  onStep: ({ use, outcome }) => console.log(`${use}: ${outcome}`),
  onProgress: ({ fraction }) => process.stderr.write(`${Math.round(100 * fraction)}%\r`),
});
console.log(`Worst slack after: ${report.after.worstSlackNs} ns`);
project.write(out);
