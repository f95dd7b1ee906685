// Cuts the inputs and the constraints out of an OpenSTA script, and leaves its reports and queries behind.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { gunzipSync } from "node:zlib";

const CONSTRAINT = /^\s*(create_\w+|set_(?!property)\w+|group_path|read_sdf)\s/m;
const NETLIST_EDIT = /^(connect_pin|disconnect_pin|replace_cell|(make|delete)_(instance|net))$/;

/** The commands at the top level of a script. One ends with a line on which all its braces are closed. */
function commandsOf(script) {
  const commands = [];
  let depth = 0;
  for (const line of script.replace(/\\\n/g, " ").split("\n")) {
    if (/^\s*(#|$)/.test(line)) continue;
    if (depth === 0) commands.push(line.trim());
    else commands[commands.length - 1] += `\n${line}`;
    depth += line.split("{").length - line.split("}").length;
  }
  return commands;
}

/** Marks the constraints, the loops around them, and the variables that they read. */
function constraintsAmong(commands) {
  const kept = new Set();
  for (const command of commands.toReversed()) {
    const variable = /^set\s+(\w+)/.exec(command)?.[1];
    const isRead = variable !== undefined && [...kept].some((later) => later.includes(`$${variable}`));
    if (isRead || (!command.startsWith("proc") && CONSTRAINT.test(command))) kept.add(command);
  }
  return kept;
}

function libraryNameOf(path) {
  const stored = readFileSync(path);
  return /^\s*library\s*\(\s*"?(\w+)/m.exec(path.endsWith(".gz") ? gunzipSync(stored) : stored)[1];
}

/**
 * The analyses that a script sets up, each of one corner in one mode: a scene, or the libraries of one bound. A script
 * that reads no library gives none. `stages` are its constraints, split wherever it reports timing in between, up to
 * its first edit of the netlist. `settings` are commands for OpenSTA alone.
 */
export function viewsOf(script, folder) {
  const view = { folder, verilog: [], stages: [""], settings: [], bounds: ["max", "min"], hasPower: false };
  const [libraries, scenes, modes, spefs] = [[], [], {}, {}];
  const commands = commandsOf(script);
  const constraints = constraintsAmong(commands);
  for (const command of commands) {
    const [name, ...words] = command.split(/\s+/);
    const option = (key) => (words.includes(key) ? words[words.indexOf(key) + 1] : undefined);
    const path = resolve(folder, words.find((word) => /\.\w+$/.test(word)) ?? "");
    if (NETLIST_EDIT.test(name)) break;
    if (constraints.has(command)) view.stages.push(`${view.stages.pop()}${command}\n`);
    else if (name === "read_liberty") libraries.push({ path, bound: /-(min|max)\s/.exec(command)?.[1] });
    else if (name === "read_verilog" && view.top === undefined) view.verilog.push(path);
    else if (name === "link_design" || name === "link") view.top = words[0];
    else if (name === "read_sdc" && option("-mode")) modes[option("-mode")] = readFileSync(path, "utf8");
    else if (name === "read_sdc") view.stages.push(`${view.stages.pop()}${readFileSync(path, "utf8")}\n`);
    else if (name === "read_spef") view.spef = spefs[option("-name")] = path;
    else if (name === "define_scene") scenes.push(["-liberty", "-mode", "-spef"].map(option));
    else if (name === "sta::set_delay_calculator") view.settings.push(command);
    else if (/^read_(vcd|saif)$/.test(name) && view[name.slice(5)] === undefined) {
      view[name.slice(5)] = path;
      view.settings.push(command);
    } else if (name === "report_power") view.hasPower = true;
    else if (/^(report_checks|\w+_at)$/.test(name) && view.stages.at(-1) !== "") view.stages.push("");
  }
  if (view.stages.length > 1 && view.stages.at(-1) === "") view.stages.pop();
  const having = (isWanted) => ({ ...view, liberty: libraries.filter(isWanted).map(({ path }) => path) });
  if (scenes.length > 0) {
    return scenes.map(([library, mode, spef]) => ({
      ...having(({ path }) => libraryNameOf(path) === library),
      spef: spefs[spef],
      stages: view.stages.map((stage, index) => (index === 0 ? `${modes[mode] ?? ""}\n${stage}` : stage)),
    }));
  }
  if (libraries.every(({ bound }) => bound === undefined)) return libraries.length === 0 ? [] : [having(() => true)];
  return view.bounds.map((own) => ({ ...having(({ bound = own }) => bound === own), bounds: [own] }));
}
