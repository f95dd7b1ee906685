// The multilevel partitioner and plain FM on ISPD98's ibm01 to ibm10, against the best known cuts at 48–52%.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { data, geometricMean, row, scratch, tauten } from "./measure.mjs";
import { save } from "./networks.mjs";

/** From the leaderboard of TILOS-AI-Institute/HypergraphPartitioning. */
const BEST_KNOWN = [203, 326, 963, 592, 1728, 977, 952, 1143, 621, 1283];

/** The cut of design.part, counted from the files alone. A partition outside 48–52% is an error. */
function recount(hgr) {
  const blocks = readFileSync(join(scratch, "out/design.part"), "utf8").trim().split("\n");
  const share = blocks.filter((block) => block === "0").length / blocks.length;
  if (Math.abs(share - 0.5) > 0.02) throw new Error(`${hgr}: one side holds ${share} of the vertices.`);
  const nets = gunzipSync(readFileSync(hgr)).toString().trim().split("\n").slice(1);
  return nets.filter((net) => new Set(net.match(/\d+/g).map((vertex) => blocks[vertex - 1])).size > 1).length;
}

function run(hgr, method) {
  const config = save("config.json", JSON.stringify({ flow: [{ use: "partition", with: { method } }] }));
  const { cpuSeconds } = tauten("run", config, "--design", hgr, "--out", "out");
  return { cut: recount(hgr), cpuSeconds };
}

const methods = process.argv.includes("--fm") ? ["multilevel", "fm"] : ["multilevel"];
const ratios = methods.map(() => []);
row(["Circuit", "Best known", ...methods.flatMap((method) => [method, "CPU (s)"])], true);
for (const [index, best] of BEST_KNOWN.entries()) {
  const name = `ibm${String(index + 1).padStart(2, "0")}`;
  const results = methods.map((method) => run(data(`data/ispd98/${name}.hgr.gz`), method));
  for (const [column, { cut }] of results.entries()) ratios[column].push(cut / best);
  row([name, best, ...results.flatMap(({ cut, cpuSeconds }) => [cut, cpuSeconds.toFixed(1)])]);
}
row(["Geometric mean", "", ...ratios.flatMap((column) => [`×${geometricMean(column).toFixed(3)}`, ""])]);
