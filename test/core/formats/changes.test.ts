import { join } from "node:path";
import { openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { tclWord } from "../../../core/formats/changes-writer.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { connectivityOf, LIBERTY, load } from "../../support/designs.ts";
import { folderWith, needProgram, readText, run } from "../../support/outside.ts";

function sta(script, files = {}) {
  const folder = folderWith({ ...files, "run.tcl": script });
  const { stdout, stderr } = run("sta", ["-no_splash", "-exit", "run.tcl"], folder);
  expect(stdout + stderr).not.toMatch(/Error|Warning/);
  return stdout;
}

test("OpenSTA replays changes.tcl to the netlist and the places of the result", async (context) => {
  needProgram(context, "sta");
  const builder = randomDesign({ gateCount: 60 });
  const def = builder.toDef().replace(/\b([gn])(\d+)/g, "$1\\[$2\\]$$x");
  const project = await openDesign(
    { toDef: () => def, toSdc: () => builder.toSdc() },
    { config: { extends: "closure", outputs: ["changes"] } },
  );
  const { design } = project;
  const verilog = writeVerilog(design)
    .toString()
    .replace(/^ *TAP .*\n/m, "");
  await project.run();
  const folder = folderWith();
  project.write(folder);
  const stdout = sta(
    `read_liberty cells.lib
read_verilog in.v
link_design top
# Debian's OpenSTA is from before connect_pin took any name.
proc sta::path_regexp {} { return {^(.+)/([^/]+)$} }
proc place_inst {args} { puts "at [lindex $args 1] [lindex $args 3]" }
source changes.tcl
foreach cell [get_cells *] { puts "cell [get_full_name $cell] [get_property $cell ref_name]" }
foreach net [get_nets *] { set names {}; foreach pin [get_pins -quiet -of_objects $net] { lappend names [get_full_name $pin] }; puts "net [join $names]" }`,
    { "cells.lib": LIBERTY, "in.v": verilog, "changes.tcl": readText(folder, "changes.tcl") },
  ).replaceAll("\\", "");
  const lines = (kind) => [...stdout.matchAll(new RegExp(`^${kind} (.+)`, "gm"))].map(([, rest]) => rest.split(" "));
  const named = design.instances().filter((instance) => design.instanceName(instance) !== "tap");
  expect(lines("cell").sort()).toEqual(named.map((one) => [design.instanceName(one), design.cellOf(one).name]).sort());
  const ofInstances = (nets) =>
    nets
      .map((pins) =>
        pins
          .filter((pin) => pin.includes("/"))
          .sort()
          .join(),
      )
      .filter(Boolean)
      .sort();
  expect(ofInstances(lines("net"))).toEqual(ofInstances(connectivityOf(design).map((net) => net.split(" "))));
  const input = load({ def }).design;
  const placesOf = (one) =>
    one.instances().map((id) => [one.instanceName(id), `${one.xDbu(id) / 1000} ${one.yDbu(id) / 1000}`]);
  const places = new Map([...placesOf(input), ...lines("at").map(([name, ...at]) => [name, at.join(" ")])]);
  expect(placesOf(design).filter(([name, at]) => places.get(name) !== at)).toEqual([]);
  expect(readText(join(folder, "changes.tcl"))).toMatch(/delete_instance[\s\S]*replace_cell[\s\S]*make_instance/);
});

test("any name stays text in Tcl", (context) => {
  needProgram(context, "sta");
  const names = ["[exit]", "$x", '"; exit; "', "a{b", "c\\", "d\ne"];
  expect(sta(names.map((name) => `puts ${tclWord(name)}\n`).join(""))).toBe(`${names.join("\n")}\n`);
});
