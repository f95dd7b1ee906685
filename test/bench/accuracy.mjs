// Sets each endpoint's slack beside OpenSTA 3.1.0's, on the timing cases. Errors are in per cent of the clock's period.
// Further arguments go to `tauten sta`.
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { data, row, tauten } from "./measure.mjs";

row(
  ["Case", "Wires", "Endpoints", "Missing or extra", "Worst slack", "Worst hold slack", "Largest endpoint error"],
  true,
);
for (const file of readdirSync(data("cases/timing")).filter((name) => name.endsWith(".json"))) {
  const path = data(`cases/timing/${file}`);
  const expected = JSON.parse(gunzipSync(readFileSync(path.replace(/json$/, "slacks.json.gz"))));
  const ours = JSON.parse(tauten("sta", "--json", "--design", path, ...process.argv.slice(2)).stdout);
  const error = (a, b) => (100 * Math.abs(a - b)) / expected.clockNs;
  const names = new Set([ours, expected].flatMap(({ endpoints }) => Object.keys(endpoints)));
  const errors = [...names].map((name) => error(ours.endpoints[name], expected.endpoints[name]));
  const shown = [
    error(ours.worstSlackNs, expected.worstSlackNs),
    error(ours.worstHoldSlackNs, expected.worstHoldSlackNs),
    Math.max(...errors),
  ];
  const wires = JSON.parse(readFileSync(path)).spef ? "SPEF" : "none";
  row([
    file.replace(".json", ""),
    wires,
    names.size,
    errors.filter(Number.isNaN).length,
    ...shown.map((value) => `${value.toFixed(3)}%`),
  ]);
}
