import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, needData, tauten } from "../../support/outside.ts";
import { slackErrors } from "../../support/slack-errors.mjs";

const WITH_SPEF = ["gcd-asap7", "gcd-nangate45", "gcd-sky130hd", "riscv32i-sky130hd"];
const WITHOUT = [
  "aes-asap7",
  "ibex-asap7",
  "ibex-nangate45",
  "ibex-sky130hd",
  "jpeg-asap7",
  "jpeg-nangate45",
  "jpeg-sky130hd",
  "riscv32i-asap7",
];

const SIGN_OFF = ["iobuf-fast", "iobuf-slow", "ppwm-fast", "ppwm-slow", "ppwm-typ"];

/** The folder, the cases, and the largest error of any slack, as a share of the clock's period. */
const GROUPS = [
  ["timing", WITH_SPEF, 0.005],
  ["timing", WITHOUT, 0.001],
  ["sign-off", SIGN_OFF, 0.005],
];

for (const [folder, names, tolerance] of GROUPS) {
  for (const name of names) {
    test(`${name} has OpenSTA's endpoints and slacks`, (context) => {
      const path = (extension) => needData(context, `cases/${folder}/${name}.${extension}`);
      const expected = JSON.parse(gunzipSync(readFileSync(path("slacks.json.gz"))));
      const ours = JSON.parse(tauten(["sta", "--json", "--design", path("json")], folderWith()).stdout);
      const { unmatched, largest, largestHold, worst, worstHold } = slackErrors(ours, expected);
      expect(unmatched).toEqual([]);
      for (const error of [largest, worst, worstHold, ...(folder === "sign-off" ? [largestHold] : [])])
        expect(error).toBeLessThan(tolerance);
    });
  }
}

// The reference cut a cycle at the first divider's clock, and differs at gating checks: see docs/results.md.
test("clocking has OpenSTA's slacks at its registers and ports, once its clock is stopped at the same arc", (context) => {
  const expected = JSON.parse(gunzipSync(readFileSync(needData(context, "cases/sign-off/clocking.slacks.json.gz"))));
  const folder = folderWith({ "cut.sdc": "set_disable_timing -from B1 -to Y [get_cells _307_]" });
  const sdc = [needData(context, "data/asic/clocking-sky130hd/final.sdc"), "cut.sdc"];
  const ours = JSON.parse(
    tauten(["sta", "--json", "--design", needData(context, "cases/sign-off/clocking.json"), "--sdc", ...sdc], folder)
      .stdout,
  );
  for (const enable of ["_311_/A1", "_311_/A3"]) {
    expect(expected.holdEndpoints[enable] - ours.holdEndpoints[enable]).toBeCloseTo(expected.clockNs, 2);
    for (const { holdEndpoints } of [ours, expected]) delete holdEndpoints[enable];
  }
  const { unmatched, largest, largestHold, worst } = slackErrors(ours, expected);
  expect(unmatched.sort()).toEqual(["_308_/A_N", "_311_/A2"]);
  expect(Math.max(largest, largestHold, worst)).toBeLessThan(0.001);
});
