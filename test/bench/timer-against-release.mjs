// Times this build's timer and another's in turn, each in fresh processes, and gives this one's ratios to the other's.
// Usage: node test/bench/timer-against-release.mjs BUILT_CHECKOUT
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { data, ROOT, row, timed } from "./measure.mjs";

const CASES = { "jpeg, propagated clock": "timing/jpeg-nangate45.json", "aes, ideal clock": "aes-nangate45/case.json" };
const [ROUNDS, UPDATES, RESIZES] = [8, 9, 1500];

async function millisecondsOf(work) {
  const startMs = performance.now();
  await work();
  return performance.now() - startMs;
}

async function measure(root, file) {
  const { openProject } = await import(pathToFileURL(resolve(root, "dist/entry/index.js")));
  let project;
  const readingMs = await millisecondsOf(async () => {
    project = await openProject({ design: file });
  });
  const { design, timer } = project;
  const firstMs = await millisecondsOf(() => timer.worstSlackNs);
  let [fullMs, requiredMs] = [Infinity, Infinity];
  for (let update = 0; update < UPDATES; update++) {
    timer.invalidate();
    fullMs = Math.min(fullMs, await millisecondsOf(() => timer.worstSlackNs));
    requiredMs = Math.min(requiredMs, await millisecondsOf(() => timer.update()));
  }
  const sizesOf = (gate) => design.library.sizesOf(design.cellOf(gate));
  const gates = design.instances().filter((gate) => design.canResize(gate) && sizesOf(gate).length > 1);
  const resizesMs = await millisecondsOf(() => {
    for (let turn = 0; turn < RESIZES; turn++) {
      const gate = gates[(turn * 7919) % gates.length];
      design.resize(gate, sizesOf(gate)[turn % sizesOf(gate).length]);
      timer.updateArrivals();
    }
  });
  return [readingMs, firstMs, fullMs, requiredMs, resizesMs];
}

const [other, file] = process.argv.slice(2);
if (file !== undefined) console.log(JSON.stringify(await measure(other, file)));
else {
  row(["Case", "Reading", "First update", "Full update", "Required times", "Resizes"], true);
  for (const [name, path] of Object.entries(CASES)) {
    const once = (root) =>
      JSON.parse(
        timed(process.execPath, [fileURLToPath(import.meta.url), resolve(root), data(`cases/${path}`)]).stdout,
      );
    const rounds = Array.from({ length: ROUNDS }, () => [once(ROOT), once(other)]);
    // Noise only ever adds time, so the fastest round of each is the fairest.
    const fastest = (side, column) => Math.min(...rounds.map((round) => round[side][column]));
    row([name, ...rounds[0][0].map((_, column) => (fastest(0, column) / fastest(1, column)).toFixed(2))]);
  }
}
