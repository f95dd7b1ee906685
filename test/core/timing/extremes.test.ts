import { join } from "node:path";
import { DesignBuilder } from "tauten/testing";
import { expect, test } from "vitest";
import { DEMO, filesOf, folderWith, tauten } from "../../support/outside.ts";

const COUNT = 100_000;

test("a chain 100,000 gates deep is timed, and its path traced", () => {
  const gates = Array.from({ length: COUNT }, (_, i) => `BUF_X1 u${i} (.A(n${i}), .Y(n${i + 1}));`).reverse();
  const folder = folderWith({
    "chain.v": `module top (n0, n${COUNT}); input n0; output n${COUNT};\n${gates.join("\n")}\nendmodule`,
    "chain.sdc": `create_clock -name clk -period 1\nset_input_delay 0 -clock clk n0\nset_output_delay 0 -clock clk n${COUNT}`,
  });
  const { paths, periodNs } = JSON.parse(
    tauten(
      ["sta", "--json", "--liberty", join(DEMO, "cells.lib"), "--verilog", "chain.v", "--sdc", "chain.sdc"],
      folder,
    ).stdout,
  );
  const { points } = paths[0];
  expect(points).toHaveLength(2 * COUNT + 2);
  expect(periodNs / (COUNT * (points[102].timeNs - points[100].timeNs))).toBeCloseTo(1, 3);
});

test("a placed net with 100,000 sinks is timed", () => {
  const builder = new DesignBuilder({ sizeUm: 900 }).input("a");
  for (let i = 0; i < COUNT; i++) builder.gate(`r${i}`, "DFF_X1", { CK: "clk", D: "a" });
  const { endpoints, failingEndpoints } = JSON.parse(
    tauten(["sta", "--json", "--design", "design.yaml"], folderWith(filesOf(builder))).stdout,
  );
  expect([Object.keys(endpoints).length, failingEndpoints]).toEqual([COUNT, COUNT]);
  expect(endpoints["r0/D"]).toBeGreaterThan(endpoints[`r${COUNT - 1}/D`]);
});
