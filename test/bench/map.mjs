// `map` against ABC's `map`, on the EPFL and ISCAS'85 circuits. ABC measures both results, and proves ours.
// Usage: node test/bench/map.mjs [GENLIB [PATTERN]]
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { data, geometricMean, row } from "./measure.mjs";
import { abc, runProved, save } from "./networks.mjs";

const [library = "lib2", pattern = ""] = process.argv.slice(2);
const genlib = data(`data/mcnc/${library}.genlib`);
const measured = (script) =>
  /area =\s*([\d.]+)\s+delay =\s*([\d.]+)/
    .exec(abc(`read_library ${genlib}; ${script}; print_stats`))
    .slice(1)
    .map(Number);

const ratios = [];
row(["Circuit", "ABC's delay", "ABC's area", "Our delay", "Our area", "Time (s)"], true);
for (const set of ["epfl", "iscas85"]) {
  for (const file of readdirSync(data(`data/${set}`)).filter(
    (name) => /\.(blif|bench)/.test(name) && name.match(pattern),
  )) {
    const [name, format] = file.split(".");
    const bytes = readFileSync(data(`data/${set}/${file}`));
    const path = save(`${name}.${format}`, file.endsWith(".gz") ? gunzipSync(bytes) : bytes);
    const { seconds } = await runProved(["map"], { [format]: path, genlib }, path);
    const [theirs, ours] = [measured(`read ${path}; map`), measured("read out/design.blif")];
    ratios.push([ours[1] / theirs[1], ours[0] / theirs[0]]);
    row([name, theirs[1], theirs[0], ...ratios.at(-1).map((ratio) => ratio.toFixed(3)), seconds.toFixed(1)]);
  }
}
row(["Geometric mean", "", "", ...[0, 1].map((at) => geometricMean(ratios.map((both) => both[at])).toFixed(3)), ""]);
