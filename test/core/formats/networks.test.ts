import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openProject } from "tauten";
import { cloneGate } from "tauten/design";
import { randomNetwork } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { decodeInput } from "../../../core/formats/input.ts";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { genericCell } from "../../../core/formats/logic/generic-cells.ts";
import { LogicCheck } from "../../../core/proof/logic-check.ts";
import { errorOf, LIBERTY, slacksOf } from "../../support/designs.ts";
import { areEquivalent, GENLIB, loadNetwork } from "../../support/networks.ts";
import { folderWith, needData, needProgram, readJson, readText, run, tauten } from "../../support/outside.ts";

const rewritten = (texts) => writeBlif(loadNetwork(texts).design).toString();

const BENCH = `# a flip-flop, and gates of one, two and three levels
INPUT(a)
INPUT(b)
OUTPUT(y)
OUTPUT(a)
q = DFF(d)
n = NAND(a, b, q)
d = xor(n,b)
y = NOT( m )
m = BUFF(n)
`;
const MAPPED = `.model m
.inputs a b
.outputs y z
.gate nand a=a b=b Y=n
.gate inv a=n Y=y
.gate xor b=n a=a Y=z
.end
`;

describe("BLIF", () => {
  test("keeps covers of any width and polarity, constants and feedthroughs, with continuations and no .end", (context) => {
    const inputs = Array.from({ length: 40 }, (_, i) => `x${i}`);
    const blif = `.model wide # comment\n.inputs ${inputs.join(" \\\n ")}\n.outputs y z one zero x0
      .names ${inputs.join(" ")} y\n${"1".repeat(40)} 1\n${"-".repeat(38)}01 1
      .names x1 x2 z\n1- 0\n-0 0\n.names one\n1\n.names zero`.replace(/^ +\./gm, ".");
    const written = rewritten({ blif });
    expect(loadNetwork({ blif }).timer.periodNs).toBe(1);
    expect(areEquivalent(context, `${blif}\n.end\n`, written)).toBe(true);
    expect(areEquivalent(context, written.replace("01 1", "11 1"), written)).toBe(false);
  });

  test("the guard sees a change at the far end of a wide gate, and a constant at the near end blocks only itself", () => {
    const inputs = Array.from({ length: 33 }, (_, i) => `x${i}`);
    const { design, timer } = loadNetwork({
      blif: `.inputs ${inputs.slice(1).join(" ")}\n.outputs y\n.names x0\n.names x32 late\n0 1
        .names ${inputs.slice(0, 32).join(" ")} late y\n${"-".repeat(32)}1 1`,
    });
    expect(timer.periodNs).toBe(2);
    const check = new LogicCheck(design);
    design.connect(design.findPin("y/I32"), design.findNet("x32"));
    expect(check.difference()).toBe("y");
  });

  test("keeps each latch's type, clock and initial value", () => {
    const latches = ["d q0 0", "d q1 re clk 1", "d q2 fe other 2", "d q3 ah NIL 3", "q3 q4 al clk 0", "d q5 as clk 1"];
    const statements = latches.map((latch) => `.latch ${latch}\n`).join("");
    const blif = `.model m\n.inputs d other\n.outputs q0\n.clock clk\n${statements}`;
    expect(rewritten({ blif: `${blif}.latch d q6\n` })).toBe(`${blif}.latch d q6 3\n.end\n`);
  });

  test("reads Yosys's registers, and writes the plain ones as latches", () => {
    const enabled = ".subckt $_SDFFE_PN0P_ C=c D=d E=e R=r Q=q1\n";
    const blif = `.model m\n.inputs c d e r\n.outputs y\n.names $false\n${enabled}.cname u1\n.attr src "m.v:1"
      .subckt $_DFF_N_ C=c D=q1 Q=q2\n.subckt $dff CLK=c D=q2 Q=q3\n.param CLK_POLARITY 0\n.names d e r\\\n n\n111 1
      .gate $_DFFE_PP_ C=c D=q3 E=n Q=q4\n.conn q4 y\n.end`;
    const { design, timer, warnings } = loadNetwork({ blif });
    const written = writeBlif(design).toString();
    for (const line of [enabled, ".latch q1 q2 fe c 2\n", ".latch q2 q3 fe c 2\n", "E=n Q=y\n"])
      expect(written).toContain(line);
    expect([slacksOf(timer)["q4/E"], warnings]).toEqual([-1, []]);
  });

  test("flattens subcircuits, whose inner names stay apart", (context) => {
    const blif = `.model top\n.inputs a b\n.outputs y\n.subckt and x=a w=b o=and_0/t\n.subckt and x=and_0/t w=a o=y\n.end
.model and\n.inputs x w\n.outputs o\n.names x w t\n11 0\n.names t o\n0 1\n.end\n`;
    const flat = ".model top\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";
    expect(loadNetwork({ blif }).timer.periodNs).toBe(4);
    expect(loadNetwork({ blif, settings: { top: "and" } }).timer.periodNs).toBe(2);
    expect(areEquivalent(context, flat, rewritten({ blif }))).toBe(true);
  });

  test("a port keeps its name when a copy takes it over, and wires and constants stay among gates", (context) => {
    const ports = ".model m\n.inputs a b\n.outputs n y w k\n";
    const rest = ".names a w\n1 1\n.names k\n.end\n";
    const blif = `${ports}.gate nand a=a b=b Y=n\n.gate inv a=n Y=y\n${rest}`;
    for (const genlib of [GENLIB, GENLIB.replace(/GATE buf.*/, "")]) {
      const { design } = loadNetwork({ blif, genlib });
      cloneGate(design, design.findInstance("n"), [design.findPin("n")]);
      expect(design.instances()).toHaveLength(4);
      const plain = `${ports}.names a b n\n11 0\n.names a b y\n11 1\n${rest}`;
      expect(areEquivalent(context, plain, writeBlif(design))).toBe(true);
    }
    expect(rewritten({ blif: ".gate _const1_ z=k\n" })).toContain(".names k\n1\n");
    const barbuf = ".barbuf a w\n";
    expect(rewritten({ blif: blif.replace(".names a w\n1 1\n", barbuf), genlib: GENLIB })).toContain(barbuf);
  });

  test("names an undriven net, and what it passes over", () => {
    const blif = ".inputs a\n.outputs y\n.wire_load_slope 0\n.names a ghost y\n11 1\n.exdc\n.names a y\n1 1\n.end";
    expect(loadNetwork({ blif }).warnings).toEqual([
      expect.stringMatching(/^blif:3: .wire_load_slope is passed over/),
      expect.stringMatching(/^blif:6: The external don't-cares/),
      expect.stringMatching(/^blif:4: Nothing drives the net "ghost"/),
    ]);
  });
});

test("bench has its gates' functions, and flip-flops that start at 0", (context) => {
  const blif = `.model m\n.inputs a b\n.outputs y a\n.latch d q 0\n.names a b q y\n111 1\n.names y b d\n00 1\n11 1\n.end\n`;
  expect(areEquivalent(context, blif, rewritten({ bench: BENCH }), { command: "dsec" })).toBe(true);
});

test.each([
  ["blif", ".inputs a\n\nhello\n", /^blif:3: Expected a statement such as .names, but found "hello"/],
  ["blif", ".inputs a \\\nb\n.names a b y\n1 1\n", /^blif:4: Expected a row of 2 inputs/],
  ["blif", ".names a y\n1 1\n0 0\n", /^blif:3: The rows of one .names must all end in 1, or all in 0/],
  ["blif", ".names y\n.end\n.names z\n", /^blif:3: Expected a .model after .end/],
  ["blif", ".nmaes a y\n", /^blif:1: ".nmaes" is not a BLIF statement.*Did you mean ".names"/],
  ["blif", ".latch d q up clk 0\n", /^blif:1: Expected .latch input output/],
  ["blif", ".names y\n.inputs y\n", /^blif:2: The net "y" already has a driver, on line 1/],
  ["blif", ".outputs a\n.conn a b\n.conn b a\n", /driven only by itself/],
  ["blif", ".gate nand a=a b=b Y=y\n", /^blif:1: "nand" is neither a gate.*--genlib/],
  ["blif", ".subckt $_DFFE_PP_ C=c D=d Q=q\n", /^blif:1: The input "E" of this \$_DFFE_PP_ is not connected/],
  ["blif", ".model m\n.inputs a\n.subckt m a=a\n", /^blif:3: The model "m" contains itself/],
  ["blif", ".subckt n b=a\n.model n\n.inputs a\n", /^blif:1: The model "n" has no port "b"/],
  ["blif", ".subckt ram a=a\n.model ram\n.inputs a\n.blackbox\n", /^blif:1: "ram" is neither/],
  ["blif", "# nothing\n", /holds no model/],
  ["bench", "INPUT(a)\nwhat now\n", /^bench:2: Expected INPUT\(a\)/],
  ["bench", "y = NAND(a,,b)\n", /^bench:1: Expected INPUT\(a\)/],
  ["bench", "y = NANDD(a, b)\n", /^bench:1: There is no gate type "NANDD". Did you mean "NAND"/],
  ["bench", "y = NOT(a, b)\n", /^bench:1: This NOT has 2 inputs, and must have 1/],
  ["genlib", `${GENLIB}oops`, /^genlib:11: Expected GATE or LATCH, but found "oops"/],
  ["genlib", "GATE g 1 Y=a*b;\nPIN a INV 1 1 1 1 1 1", /^genlib:1: The gate "g" has no PIN for its input "b"/],
  ["genlib", "GATE g 1 Y=!a\nPIN a INV 1 1 1 1 1 1", /^genlib:2: Expected ";"/],
  ["genlib", "GATE g 1 Y=!a;\nPIN a INV 1 1 0,5 1 1 1", /^genlib:2: Expected a rise block delay, a number/],
  ["genlib", "GATE g 1 Y=!a;\nPIN a INV 1 1", /^genlib:2: The file ends where/],
])("a faulty %s is refused with its line: %j", (kind, text, message) => {
  expect(errorOf(() => loadNetwork({ ...(kind === "genlib" && { blif: MAPPED }), [kind]: text }))).toMatch(message);
});

test("garbled files are read or refused, and never crash", () => {
  const random = new Random(1);
  const sets = [{ bench: BENCH }, { blif: MAPPED, genlib: GENLIB }, randomNetwork({ gateCount: 6 })];
  const outcomes = new Set();
  for (let round = 0; round < Number(process.env.FUZZ_ROUNDS ?? 100); round++) {
    const texts = { ...random.pick(sets) };
    const kind = random.pick(Object.keys(texts));
    const words = texts[kind].split(/(?<=[\s(),;=])/);
    words.splice(random.below(words.length), random.below(3), random.pick([...words, "\\", "#", "=", "-1"]));
    try {
      const { design, timer } = loadNetwork({ ...texts, [kind]: words.join("") });
      outcomes.add(typeof timer.worstPaths(1) + typeof writeBlif(design));
    } catch (error) {
      if (error.name !== "InputError") throw error;
      outcomes.add("refused");
    }
  }
  expect(outcomes.size).toBe(2);
});

test.each(
  Object.entries({
    CRLF: (text) => text.replaceAll("\n", "\r\n"),
    "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    "tabs and trailing blanks": (text) => text.replaceAll(" ", "\t").replaceAll("\n", " \n"),
    gzip: (text) => gzipSync(text),
  }),
)("%s changes nothing", (_, encode) => {
  for (const texts of [{ bench: BENCH }, { blif: MAPPED.replace(" b\n", " \\\nb\n"), genlib: GENLIB }]) {
    const encoded = Object.fromEntries(Object.entries(texts).map(([kind, text]) => [kind, encode(text)]));
    expect(slacksOf(loadNetwork(encoded).timer)).toEqual(slacksOf(loadNetwork(texts).timer));
  }
});

describe("delay models, against sums by hand", () => {
  test("unit counts levels between ports and flip-flops", () => {
    expect(slacksOf(loadNetwork({ bench: BENCH }).timer)).toEqual({ y: -3, "a (output)": 0, "q/D": -2 });
  });

  test("unit-fanout charges gates, inputs and flip-flops for each fanout, an output among them", () => {
    const { timer } = loadNetwork({ bench: BENCH, settings: { delayModel: "unit-fanout", fanoutDelay: 0.5 } });
    expect(slacksOf(timer)).toEqual({ y: -(1 + 2 + 1.5 + 1.5), "a (output)": -1, "q/D": -(1 + 2 + 1.5) });
  });

  test("linear follows each pin and edge, with the smallest inverter outside each port", () => {
    // b falls at 0.25 · 2, so n rises at 0.5 + 2 + 0.5 · 3 = 4. Each output has a load of 1.
    const { timer } = loadNetwork({ blif: MAPPED, genlib: GENLIB });
    expect(slacksOf(timer)).toEqual({ y: -(4 + 0.5 + 0.25), z: -(4 + 2 + 1) });
    expect(loadNetwork({ blif: MAPPED, genlib: GENLIB, settings: { delayModel: "unit" } }).timer.periodNs).toBe(2);
  });

  test("a genlib's latch times the latches of its type", () => {
    const genlib = `${GENLIB}LATCH ff 9 Q=D; PIN D NONINV 2 99 0 0 0 0
      SEQ Q ANY RISING_EDGE CONTROL C 1 99 3 1 3 1 CONSTRAINT D 0.125 0`;
    const { design, timer } = loadNetwork({ blif: ".latch d q 0\n.gate inv a=q Y=d\n", genlib });
    expect([timer.periodNs, design.areaUm2]).toEqual([3 + 1 + 0.5 + 0.25 * 2 + 0.125, 10]);
    expect(timer.worstPaths(1)[0].points.map(({ timeNs }) => timeNs)).toEqual([0, 4, 4, 5, 5]);
  });

  test("an SDC's clocks reach the latches that they can, and its first stands in for the rest", () => {
    const blif = ".inputs c\n.latch a b fe c 0\n.latch b d 0\n.latch d e re c 0\n.names e a\n0 1\n";
    const { timer } = loadNetwork({ blif, sdc: "create_clock -period 10 c" });
    expect(slacksOf(timer)).toEqual({ "b/D": 4, "d/D": 5, "e/D": 10 });
  });

  test("Liberty cells can be gates, and logic among them is timed as an inverter, with a warning", () => {
    const load = (gate) => loadNetwork({ blif: `.inputs a\n.outputs y\n${gate}\n`, liberty: LIBERTY });
    const [mapped, unmapped] = [load(".gate INV_X1 A=a Y=y"), load(".names a y\n0 1")];
    expect(unmapped.timer.periodNs).toBeCloseTo(mapped.timer.periodNs, 3);
    expect([mapped.warnings.length, unmapped.warnings.length]).toEqual([0, 1]);
  });

  test("a model that the files cannot serve is refused", () => {
    const errorWith = (settings) => errorOf(() => loadNetwork({ bench: BENCH, settings }));
    expect(errorWith({ delayModel: "linear" })).toMatch(/needs a genlib/);
    expect(errorWith({ delayModel: "unit", fanoutDelay: 1 })).toMatch(/Only the unit-fanout model/);
  });
});

test("generic cells come back the same, in another library, from their JSON", () => {
  const { library } = loadNetwork(randomNetwork()).design;
  const other = loadNetwork({ blif: ".inputs a\n.outputs a" }).design.library;
  for (const { generic } of library.cells) genericCell(other, JSON.parse(JSON.stringify(generic)));
  expect(other.cells).toEqual(library.cells);
});

test("a bare file needs no config, and the flow's transform chooses its delay model", async () => {
  const folder = folderWith({ "in.bench": BENCH, "m.BLIF.gz": gzipSync(MAPPED), "g.genlib": GENLIB });
  expect(tauten(["run", "duplication-gain", "--design", "in.bench", "--out", "out"], folder).status).toBe(0);
  expect(readJson(folder, "out", "report.json").before.period).toBe(4.2);
  expect(readText(folder, "out", "design.blif")).toContain(".latch d q 0");
  const { stdout, stderr } = tauten(["sta", "--design", "m.BLIF.gz", "--genlib", "g.genlib", "--json"], folder);
  expect([JSON.parse(stdout).period, stderr]).toEqual([7, ""]);
  const project = await openProject({ flow: "nand-decompose", design: join(folder, "in.bench") });
  expect((await project.run()).before.period).toBe(3);
});

/** Every twentieth file, unless `FUZZ_ROUNDS` asks for a long run. */
test.for(["iscas85", "iscas89", "itc99", "mcnc", "mcnc20", "epfl"])("ABC finds %s unchanged", (set, context) => {
  needProgram(context, "berkeley-abc");
  const source = needData(context, `data/${set}`);
  const names = readdirSync(source).filter((name) => /\.(blif|bench)(\.gz)?$/.test(name));
  expect(names.length).toBeGreaterThan(0);
  for (const name of names.filter((_, index) => process.env.FUZZ_ROUNDS || index % 20 === 0)) {
    const kind = name.includes(".blif") ? "blif" : "bench";
    const { bytes } = decodeInput(name, readFileSync(join(source, name)));
    const text = kind === "blif" ? `${bytes}\n.end\n`.replace(/\.end\s+\.end/, ".end") : bytes;
    const folder = folderWith({ [`in.${kind}`]: text, "out.blif": rewritten({ [kind]: bytes }) });
    expect(run("berkeley-abc", ["-q", `cec in.${kind} out.blif`], folder).stdout, name).toContain("are equivalent");
  }
});

test.each([
  [{ blif: MAPPED.replace(".end", ".param INIT 0110") }, /^blif:6: The .param of a library's gate/],
  [{ blif: MAPPED.replace(".end", ".attr keep 00000001") }, /^blif:7: The attribute "keep"/],
  [
    { genlib: GENLIB + "LATCH d 4 Q=D; PIN D NONINV 1 99 1 0 1 0 SEQ Q ANY RISING_EDGE\n".repeat(2) },
    /^genlib:12: An earlier LATCH has the same type/,
  ],
])("what is not honoured gets a warning with its line: %#", (texts, message) =>
  expect(loadNetwork({ blif: MAPPED, genlib: GENLIB, ...texts }).warnings).toEqual([expect.stringMatching(message)]),
);
