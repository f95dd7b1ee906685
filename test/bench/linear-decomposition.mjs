// Linear decomposition's spans against spectral ordering, and its cuts at 45–55%, beside the paper's.
// Usage: node test/bench/linear-decomposition.mjs [CIRCUIT…]
import { readdirSync } from "node:fs";
import { data, row } from "./measure.mjs";
import { mean, percent } from "./networks.mjs";
import { chosen, runOnCircuit, runOnFile } from "./sequential-circuits.mjs";

/** Tables 1 and 2: the cut, and the spans of EIG1, EIG2 and PANZA. */
const PAPER = {
  s1423: [15, 12416, 9924, 9060],
  s9234: [40, 463210, 290472, 266617],
  s13207: [66, 790430, 608820, 451210],
  s15850: [44, 1377295, 1072068, 728103],
  s35932: [43, 2052699, 1693484, 920607],
  s38417: [49, 3115066, 2386239, 1711139],
  s38584: [47, 3915095, 3480634, 1728237],
  s1488: [44],
  struct: [33],
  biomed: [83],
};

const hypergraphs = data("data/mcnc-partition");
function run(name, goal) {
  const file = readdirSync(hypergraphs).find((one) => one.startsWith(`${name}.hgr`));
  if (file !== undefined) return runOnFile(`${hypergraphs}/${file}`, "linear-decomposition", { goal });
  return runOnCircuit(name, "linear-decomposition", { goal }, goal === "cut");
}

const gainsOf = ([ours, theirs]) => [0, 1].map((column) => `${percent(ours[column])} (${percent(theirs[column])})`);
const [cuts, ratios] = [[0, 0], []];
row(["Circuit", "Cut", "CPU (s)", "Span", "Against EIG1", "Against EIG2", "CPU (s)"], true);
for (const name of chosen(Object.keys(PAPER))) {
  const [paperCut, eig1, eig2, panza] = PAPER[name];
  const { cut, cpuSeconds } = run(name, "cut");
  const cells = [name, `${cut} (${paperCut})`, cpuSeconds.toFixed(0)];
  cuts[0] += cut;
  cuts[1] += paperCut;
  if (panza !== undefined) {
    const order = run(name, "span");
    ratios.push([
      [order.span / order.spectralSpan, order.span / order.linearizedSpan],
      [panza / eig1, panza / eig2],
    ]);
    cells.push(`${order.span} (${panza})`, ...gainsOf(ratios.at(-1)), order.cpuSeconds.toFixed(0));
  }
  row([...cells, "", "", "", ""].slice(0, 7));
}
const means = [0, 1].map((whose) => [0, 1].map((column) => mean(ratios.map((both) => both[whose][column]))));
row(["Total or mean", `${cuts[0]} (${cuts[1]})`, "", "", ...gainsOf(means), ""]);
