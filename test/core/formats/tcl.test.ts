import { describe, expect, test } from "vitest";
import { InputError } from "../../../core/base/errors.ts";
import { Random } from "../../../core/base/random.ts";
import { Interpreter } from "../../../core/formats/tcl/interpreter.ts";
import { standardCommands } from "../../../core/formats/tcl/library.ts";
import { joinList } from "../../../core/formats/tcl/lists.ts";
import { folderWith, needProgram, run } from "../../support/outside.ts";
import { TCL_SCRIPTS } from "../../support/tcl-scripts.ts";

function evaluate(script, extraSteps = 0) {
  const fail = (name) => {
    throw new Error(`${name} is missing`);
  };
  const read = (path, place) => {
    throw new InputError(`There is no file "${path}".`, place);
  };
  const tcl = new Interpreter(fail);
  tcl.allow(extraSteps);
  for (const entry of standardCommands(tcl, read, fail)) tcl.commands.set(...entry);
  return tcl.source({ name: "script", bytes: Buffer.from(script) });
}

function outcomeOf(script) {
  try {
    return evaluate(script);
  } catch (error) {
    if (error instanceof InputError) return "an error";
    throw error;
  }
}

/** Runs each script in a real Tcl, and expects the same of ours. */
function expectAsTclsh(context, scripts, isolates = true) {
  needProgram(context, "tclsh");
  const folder = folderWith({
    scripts: scripts.join("\0"),
    "run.tcl": `set file [open scripts]; fconfigure $file -encoding utf-8; fconfigure stdout -encoding utf-8
      foreach script [split [read $file] \\0] {
        if {${Number(isolates)} || ![info exists child]} { set child [interp create] }
        if {[catch {$child eval $script} result]} { set result "an error" }
        puts -nonewline "$result\\0"
      }`,
  });
  const results = run("tclsh", ["run.tcl"], folder).stdout.split("\0");
  const differences = scripts
    .map((script, i) => ({ script, ours: outcomeOf(script), tcls: results[i] }))
    .filter(({ ours, tcls }) => ours !== tcls);
  expect(differences).toEqual([]);
  expect(results.filter((result) => result === "an error").length).toBeLessThan(scripts.length / 4);
}

describe("it agrees with tclsh on", () => {
  const random = new Random(1);
  const textOf = (pieces, longest) =>
    Array.from({ length: random.below(longest + 1) }, () => random.pick([...pieces])).join("");
  const many = (make) => Array.from({ length: 300 }, make);

  test("scripts that use each command", (context) => expectAsTclsh(context, TCL_SCRIPTS));

  test("random regular expressions", (context) => {
    const atom = (depth) =>
      depth > 0 && random.below(3) === 0
        ? `(?:${choice(depth - 1)})`
        : random.pick(["a", "b", "c", ".", "[ab]", "[^a]", "\\w"]);
    const piece = (depth) => atom(depth) + random.pick(["", "", "", "*", "+", "?", "{1,2}", "{2}"]);
    const branch = (depth) => Array.from({ length: 1 + random.below(3) }, () => piece(depth)).join("");
    const choice = (depth) => Array.from({ length: 1 + random.below(2) }, () => branch(depth)).join("|");
    const pattern = () => random.pick(["", "", "^", "(?!b)"]) + choice(2) + random.pick(["", "", "$"]);
    expectAsTclsh(
      context,
      many(() => `regexp -all -inline -indices {${pattern()}} {${textOf("abc/", 8)}}`),
      false,
    );
  });

  test("random lists and globs", (context) => {
    const awkward = () =>
      textOf('ab {}[]"\\$;#\n', 4).replace(/./gs, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, "0")}`);
    const lists = many(() => `set l [list "${awkward()}" "${awkward()}"]; list $l [lindex $l 0] [lindex $l 1]`);
    const globs = many(() =>
      joinList(["string", "match", textOf(["a", "b", "*", "?", "[ab]", "[b-c]", "\\*"], 4), textOf("abc*", 4)]),
    );
    expectAsTclsh(context, [...lists, ...globs], false);
  });

  test("random arithmetic and formats", (context) => {
    const number = () =>
      random.pick([String(random.below(40) - 9), (random.below(400) / 16).toFixed(4), `${random.below(9)}e-3`]);
    const formula = (depth) =>
      depth === 0
        ? number()
        : `(${formula(depth - 1)} ${random.pick([..."+-*<", "==", "&&"])} ${formula(random.below(depth))}) / ${random.pick(["3", "-2", "0.7"])}`;
    const specifier = () =>
      `%${random.pick(["", "+", "-", "0"])}${1 + random.below(9)}.${random.below(5)}${random.pick([..."feg"])}`;
    expectAsTclsh(
      context,
      many(() => `list [expr {${formula(2)}}] [format ${specifier()} ${number()}]`),
      false,
    );
  });
});

describe("the budget", () => {
  const SMALL = -4_800_000;
  test.each([
    ["regexp {^(a*)*(a*)*\\1\\2b} [string repeat a 200]"],
    ["regexp -all {(?=.*b)a} [string repeat a 100000]"],
    ["regexp {((((a{255}){255}){255})){255}} a"],
    ["string match *[string repeat a 3000]b [string repeat a 100000]"],
    ["string repeat abc 1e12"],
    ["lrepeat 1000000000 a"],
    ["format %999999999d 1"],
    ["expr {(9 ** 300) ** 1000}"],
    ["set s [string repeat a 9999]; string map [list a $s] $s"],
    ["set s [string repeat a 9999]; regsub -all a $s $s"],
    ["while 1 { dict set d [incr i] x; dict set d 1 $i }"],
    ["while 1 { try { while 1 {} } on error {} {} }"],
    ["interp alias {} f {} f; f"],
    ["set s {[subst $s]}; subst $s"],
  ])("stops %s", (script) => expect(() => evaluate(script, SMALL)).toThrow(/limit|too large/));

  test("a pattern on which backtracking takes exponential time is cheap", () =>
    expect(evaluate("regexp {^(a+)+$} [string repeat a 1000]b", SMALL)).toBe("0"));

  test("a loop may fill and index a long list or dictionary", () => {
    const script = `for {set i 0} {$i < 10000} {incr i} { lappend l item$i; dict set d item$i $i }
      for {set i 0} {$i < [llength $l]} {incr i} { incr sum [dict get $d [lindex $l $i]] }; set sum`;
    expect(evaluate(script)).toBe("49995000");
  });
});
