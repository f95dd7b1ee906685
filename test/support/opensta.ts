import { folderWith, run } from "./outside.ts";

const SCRIPT = `foreach file [lsort [glob *.lib]] { read_liberty $file }
read_verilog design.v
link_design top
source design.sdc
foreach bound {max min} {
  foreach end [find_timing_paths -path_delay $bound -group_count 100000 -endpoint_count 1] {
    puts "@ $bound [get_full_name [[$end vertex] pin]] [expr {[$end slack] * 1e9}]"
  }
}
puts "@ done"
`;

/** Each endpoint's slack by OpenSTA, for setup and then for hold. `liberty` is a library's text, or several. */
export function openStaSlacks({ liberty, verilog, sdc }, program = "sta") {
  // Debian's OpenSTA credits even an ideal clock for the spread of its tree, which is not in the path.
  const removesPessimism = Number(sdc.includes("set_propagated_clock"));
  const conditions = `set_operating_conditions -analysis_type on_chip_variation\nset sta_crpr_enabled ${removesPessimism}\n`;
  const folder = folderWith({
    ...Object.fromEntries([liberty].flat().map((text, index) => [`cells${index}.lib`, text])),
    "design.v": verilog,
    "design.sdc": conditions + sdc,
    "run.tcl": SCRIPT,
  });
  const { stdout, stderr } = run(program, ["-no_splash", "-exit", "run.tcl"], folder);
  if (!stdout.includes("@ done") || /^Error/m.test(stdout + stderr))
    throw new Error(`OpenSTA failed: ${stdout}${stderr}`);
  const slacks = [{}, {}];
  for (const [, bound, name, slack] of stdout.matchAll(/^@ (max|min) (\S+) (\S+)/gm)) {
    const ofBound = slacks[bound === "max" ? 0 : 1];
    ofBound[name] = Math.min(ofBound[name] ?? Infinity, Number(slack));
  }
  return slacks;
}
