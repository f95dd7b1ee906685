import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { folderWith, needData, tauten } from "../../support/outside.ts";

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

for (const name of [...WITH_SPEF, ...WITHOUT]) {
  test(`${name} has OpenSTA's endpoints and slacks`, (context) => {
    const expected = JSON.parse(gunzipSync(readFileSync(needData(context, `cases/timing/${name}.slacks.json.gz`))));
    const ours = JSON.parse(
      tauten(["sta", "--json", "--design", needData(context, `cases/timing/${name}.json`)], folderWith()).stdout,
    );
    const tolerance = WITH_SPEF.includes(name) ? 0.005 : 0.001;
    const error = (a, b) => Math.abs(a - b) / expected.clockNs;
    expect(Object.keys(ours.endpoints).sort()).toEqual(Object.keys(expected.endpoints).sort());
    expect(
      Math.max(...Object.entries(expected.endpoints).map(([pin, slackNs]) => error(slackNs, ours.endpoints[pin]))),
    ).toBeLessThan(tolerance);
    expect(error(ours.worstHoldSlackNs, expected.worstHoldSlackNs)).toBeLessThan(tolerance);
  });
}
