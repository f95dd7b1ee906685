import { expect, test, vi } from "vitest";
import { errorOf, LIBERTY, load } from "../../support/designs.ts";
import { folderWith, needData, readJson, readText, tauten } from "../../support/outside.ts";

const verilog = `module top (clk, a, y); input clk, a; output y;
  DFF_X1 r (.CK(clk), .D(a), .Q(n)); INV_X1 u (.A(n), .Y(y)); endmodule`;

test("$::env holds the design's variables, and nothing of the process", () => {
  vi.stubEnv("PERIOD", "7");
  const sdc =
    "proc period {} { global env; return $env(PERIOD) }; create_clock -name [array names ::env] -period [period] clk";
  const [clock] = load({ verilog, sdc, settings: { sdcVariables: { PERIOD: 3 } } }).design.constraints.clocks;
  expect([clock.name, clock.periodNs]).toEqual(["PERIOD", 3]);
  expect(errorOf(() => load({ verilog, sdc }))).toMatch(
    /^sdc:1: env\(PERIOD\) is not set.*--sdc-variable PERIOD=VALUE/,
  );
  vi.unstubAllEnvs();
});

test("source looks in the working folder, then beside the file that names it", () => {
  const others = { "inc/outer.tcl": "source inc/a.tcl; source b.tcl; source c.tcl", "inc/a.tcl": "set a 1" };
  Object.assign(others, { "b.tcl": "set b 2", "inc/b.tcl": "set b 9", "inc/c.tcl": "set c [file tail [info script]]" });
  const sdc = "source inc/outer.tcl; create_clock -period 1 -name $a$b$c[file exists b.tcl][file exists d.tcl]";
  expect(load({ verilog, sdc, others }).design.constraints.clocks[0].name).toBe("12c.tcl10");
  expect(load({ verilog, sdc: "catch {source d.tcl}" }).warnings).toEqual([]);
  expect(errorOf(() => load({ verilog, sdc: "\nsource d.tcl" }))).toMatch(/^sdc:2: There is no file "d.tcl"/);
});

test("LibreLane's constraints load with no warning", (context) => {
  const sdc = readText(needData(context, "data/sdc/librelane-base.sdc"));
  const sdcVariables = {
    CLOCK_PORT: "clk",
    CLOCK_PERIOD: 10,
    IO_DELAY_CONSTRAINT: 20,
    MAX_FANOUT_CONSTRAINT: 10,
    SYNTH_DRIVING_CELL: "INV_X2/Y",
    OUTPUT_CAP_LOAD: 5,
    CLOCK_UNCERTAINTY_CONSTRAINT: 0.25,
    CLOCK_TRANSITION_CONSTRAINT: 0.15,
    TIME_DERATING_CONSTRAINT: 5,
    OPENLANE_SDC_IDEAL_CLOCKS: true,
  };
  const { design, warnings } = load({ verilog, sdc, settings: { sdcVariables } });
  expect(warnings).toEqual([]);
  expect(design.constraints.port(design.findPort("a").pin).inputDelays[0].delayNs).toEqual([2, 2, 2, 2]);
});

test("variables add up from a design's file and the command line, and reach an experiment's runs and keys", () => {
  const folder = folderWith({
    "cells.lib": LIBERTY,
    "top.v": verilog,
    "a.yaml": "flow: []",
    "b.yaml": "flow: [buffer-removal]",
    "inc/clock.tcl": "source [file dirname [file normalize [info script]]]/period.tcl",
    "inc/period.tcl": "create_clock -period [expr {$::env(LONG) / $::env(PARTS)}] clk",
    "constraints/top.sdc": "source inc/clock.tcl; set_output_delay 3 -clock clk y",
    "design.yaml":
      "liberty: cells.lib\nverilog: top.v\nsdc: constraints/top.sdc\nsdcVariables: { LONG: 5.0, PARTS: 1 }",
  });
  const compare = (parts) => {
    const args = ["--design", "design.yaml", "--sdc-variable", `PARTS=${parts}`, "--seeds", "1", "--threads", "1"];
    const { status, stderr } = tauten(["compare", "a.yaml", "b.yaml", "--out", "out", ...args], folder);
    expect(status, stderr).toBe(0);
    return readJson(folder, "out", "results.json");
  };
  const slackIn = (results) => results.runs[0].before.worstSlackNs;
  // 5.0 / 2 is 2.5 in Tcl, where 5 / 2 would be 2. The second run must not be served from the first one's checkpoints.
  expect(slackIn(compare(2)) - slackIn(compare(4))).toBeCloseTo(1.25, 2);
});
