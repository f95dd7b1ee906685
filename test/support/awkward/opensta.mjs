// Times many designs in one OpenSTA process, whose start costs more than a small design does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";

/** On a few designs OpenSTA never finishes. Others take it a hundredth of this. */
const TIME_LIMIT_MS = 5000;

/** Defines `slacks`, which prints each endpoint's. It works in version 2.0.17 and in current ones. */
const PROCEDURES = `read_liberty cells.lib
set is_old [string match 2.0.* [sta::version]]
proc load_design {} {
  read_verilog top.v
  link_design top
  set_operating_conditions -analysis_type on_chip_variation
  set file [open top.sdc]
  set sdc [read $file]
  close $file
  # The old version credits even an ideal clock for the spread of its tree, which is not in the path.
  set ::sta_crpr_enabled [expr {!$::is_old || [string match *set_propagated_clock* $sdc]}]
  uplevel #0 $sdc
}
proc slacks {args} {
  set count [expr {$::is_old ? "-group_count" : "-group_path_count"}]
  foreach bound {max min} {
    foreach end [find_timing_paths -path_delay $bound $count 10000 {*}$args] {
      puts "@ $bound [get_full_name [[$end vertex] pin]] [expr {[$end slack] * 1e9}]"
    }
  }
}
`;

const SERVER = `${PROCEDURES}
while {[gets stdin options] >= 0} {
  if {[catch {load_design; eval slacks $options} message]} { puts "@ error [string map {\\n { }} $message]" }
  puts "@ done"
  flush stdout
}
`;

/** The files with which anyone can time a design again: `sta -exit run.tcl`. */
export function filesFor({ liberty, verilog, sdc }, lastCommands = "") {
  const script = `${PROCEDURES}load_design\nslacks\n${lastCommands}\n`;
  return { "cells.lib": liberty, "top.v": verilog, "top.sdc": sdc, "run.tcl": script };
}

/** Keeps a process for each library. */
export class OpenSta {
  sessions = new Map();

  constructor(program) {
    this.program = program;
  }

  /** See `Session.time`. */
  time(texts, options) {
    if (!this.sessions.has(texts.liberty)) this.sessions.set(texts.liberty, new Session(this.program, texts.liberty));
    this.last = this.sessions.get(texts.liberty);
    return this.last.time(texts, options);
  }

  /** Makes the next design with the last one's library the first of a new process. */
  restart() {
    this.last?.restart();
  }

  close() {
    for (const session of this.sessions.values()) session.close();
  }
}

class Session {
  constructor(program, liberty) {
    this.program = program;
    this.folder = mkdtempSync(join(tmpdir(), "tauten-opensta-"));
    writeFileSync(join(this.folder, "cells.lib"), liberty);
    writeFileSync(join(this.folder, "serve.tcl"), SERVER);
  }

  /**
   * `{ slacks }`, by bound and then by endpoint, or `{ error }` if OpenSTA refuses the design or crashes. `options` are
   * further ones of `find_timing_paths`.
   */
  async time({ verilog, sdc }, options = "") {
    if (this.child === undefined) await this.start();
    writeFileSync(join(this.folder, "top.v"), verilog);
    writeFileSync(join(this.folder, "top.sdc"), sdc);
    const { child, lines } = this;
    const watchdog = setTimeout(() => child.kill("SIGKILL"), TIME_LIMIT_MS);
    child.stdin.write(`${options}\n`);
    const slacks = [{}, {}];
    let error;
    for (;;) {
      const { value: line, done } = await lines.next();
      if (done) error = child.killed ? "OpenSTA did not finish." : "OpenSTA crashed.";
      if (done || line === "@ done") break;
      const [mark, kind, name, slack] = line.replaceAll("\\", "").split(" ");
      if (mark !== "@") continue;
      if (kind === "error") error = line.slice("@ error ".length);
      const ofBound = slacks[kind === "max" ? 0 : 1];
      // An unconstrained path has a slack of 1e30 seconds.
      if (Math.abs(slack) < 1e9) ofBound[name] = Math.min(ofBound[name] ?? Infinity, Number(slack));
    }
    clearTimeout(watchdog);
    if (error === undefined) return { slacks };
    this.restart();
    return { error };
  }

  async start() {
    const options = { cwd: this.folder, stdio: ["pipe", "pipe", "ignore"] };
    const child = spawn(this.program, ["-no_init", "-no_splash", "-exit", "serve.tcl"], options);
    await once(child, "spawn");
    // A crash shows as the end of its output.
    child.stdin.on("error", () => {});
    this.lines = createInterface(child.stdout)[Symbol.asyncIterator]();
    this.child = child;
  }

  /** Makes the next design the first of a new process, so that no earlier one can leave anything behind. */
  restart() {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  close() {
    this.restart();
    rmSync(this.folder, { recursive: true, force: true });
  }
}
