// Sets each endpoint's slack beside OpenSTA 3.1.0's, on the timing and sign-off cases. Errors are in per cent of the
// clock's period. Further arguments go to `tauten sta`.
import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { slackErrors } from "../support/slack-errors.mjs";
import { data, row, tauten } from "./measure.mjs";

const SUFFIX = ".slacks.json.gz";
const HEADINGS = [
  "Endpoints",
  "Missing or extra",
  "Worst slack",
  "Worst hold slack",
  "Largest setup error",
  "Largest hold error",
];
const percent = (share) => (share === undefined ? "" : `${(100 * share).toFixed(3)}%`);

row(["Case", "Wires", ...HEADINGS], true);
for (const folder of ["cases/timing", "cases/sign-off"]) {
  for (const file of readdirSync(data(folder)).filter((name) => name.endsWith(SUFFIX))) {
    const name = file.slice(0, -SUFFIX.length);
    const path = data(`${folder}/${name}.json`);
    const expected = JSON.parse(gunzipSync(readFileSync(data(`${folder}/${file}`))));
    const errors = slackErrors(
      JSON.parse(tauten("sta", "--json", "--design", path, ...process.argv.slice(2)).stdout),
      expected,
    );
    row([
      name,
      JSON.parse(readFileSync(path)).spef ? "SPEF" : "none",
      Object.keys(expected.endpoints).length,
      errors.unmatched.length,
      ...[errors.worst, errors.worstHold, errors.largest, errors.largestHold].map(percent),
    ]);
  }
}
