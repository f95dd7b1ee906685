import { gzipSync } from "node:zlib";
import { openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { parseText } from "../../../core/flow/config/document.ts";
import { decodeInput } from "../../../core/formats/input.ts";
import { writeDef } from "../../../core/formats/lef-def/def-writer.ts";
import { writeSpef } from "../../../core/formats/spef/writer.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { errorOf, LEF, LIBERTY, load, slacksOf } from "../../support/designs.ts";
import { placedLuts } from "../../support/fpga.ts";
import { ROOT, readText } from "../../support/outside.ts";

const builder = randomDesign({ gateCount: 8 }).sdc(`proc half {x} { return [expr {$x / 2.0}] }
foreach port [get_ports in*] { if {[llength $port] > 0} { set_input_delay [half 0.1] -clock clk $port } }
create_generated_clock -name g -source clk -divide_by 2 [get_pins r7/Q]
set_multicycle_path 2 -from [get_cells r1] -through [get_pins g*/Y]`);
const placed = load({ def: builder.toDef() });
const used = new Set(["BUF_X2", ...placed.design.instances().map((instance) => placed.design.cellOf(instance).name)]);
const FILES = {
  liberty: LIBERTY.replace(/^ {2}cell \((\w+)\).*?^ {2}\}\n/gms, (text, name) => (used.has(name) ? text : "")),
  lef: LEF.replace(/^MACRO (\w+).*?^END \1\n/gms, (text, name) => (used.has(name) ? text : "")),
  verilog: writeVerilog(placed.design).toString(),
  def: builder.toDef(),
  spef: writeSpef(placed.design, placed.timer.wireModel).toString(),
  sdc: builder.toSdc(),
};
const COMMENTS = {
  liberty: "/* Müller */",
  lef: "# Müller",
  verilog: "// Müller",
  def: "# Müller",
  spef: "// Müller",
  sdc: "# Müller",
};

describe("every reader gives the same result for", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each(
    Object.entries({
      CRLF: (text) => text.replaceAll("\n", "\r\n"),
      "CR alone": (text, kind) => `${COMMENTS[kind]}\n${text}`.replaceAll("\n", "\r"),
      "a byte-order mark": (text) => `\ufeff${text}`,
      "UTF-16": (text) => utf16(`\ufeff${text}`),
      "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
      "UTF-16 without a mark": utf16,
      "Latin-1 in comments": (text, kind) => Buffer.from(`${COMMENTS[kind]}\n${text}`, "latin1"),
      tabs: (text) => text.replaceAll(" ", "\t"),
      "no final newline": (text) => text.trimEnd(),
      gzip: (text) => gzipSync(text),
      "gzipped UTF-16": (text) => gzipSync(utf16(`\ufeff${text}`)),
    }),
  )("%s", (_, encode) => {
    const { timer, warnings } = load(
      Object.fromEntries(Object.entries(FILES).map(([kind, text]) => [kind, encode(text, kind)])),
    );
    expect([slacksOf(timer), warnings]).toEqual([slacksOf(load(FILES).timer), []]);
  });
});

test("damaged, oversized and binary files are refused", () => {
  const packed = gzipSync(Buffer.alloc(1 << 20, "x"));
  expect(errorOf(() => decodeInput("f", packed.subarray(0, 500)))).toMatch(/^f: Its gzip data is damaged or cut short/);
  expect(errorOf(() => decodeInput("f", packed, 1000))).toMatch(/^f: It unpacks to more than the limit/);
  expect(errorOf(() => decodeInput("f", Buffer.from([80, 75, 3, 4, 0, 0])))).toMatch(/^f: It is not a text file/);
});

function mutate(text, random) {
  const words = text.split(/(?<=[\s(),;])/);
  const at = random.below(words.length);
  const oddities = [
    "",
    "0",
    "-1",
    "1e999",
    "99999999999 ",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    ";",
    '"',
    "\\",
    "*",
    "$",
    "/*",
    "é",
    "\0",
    "__proto__ ",
    "END ",
  ];
  const mutations = [
    () => words.splice(at),
    () => words.splice(at, 1 + random.below(4)),
    () => words.splice(at, 0, ...words.slice(at, at + random.below(30))),
    () => words.splice(at, 1, random.pick(words)),
    () => words.splice(at, random.below(2), random.pick(oddities)),
    () => words.splice(at, 1, words[at].replace(/[\d.]+/, random.pick(oddities))),
  ];
  random.pick(mutations)();
  return words.join("");
}

describe("a mutated file is read or refused, and nothing else", () => {
  const rounds = Number(process.env.FUZZ_ROUNDS ?? 150);
  const readers = Object.fromEntries(
    Object.keys(FILES).map((kind) => [
      kind,
      (text) => {
        const { verilog, spef, ...alone } = FILES;
        const { design, timer, defSource } = load({
          ...alone,
          ...(kind === "verilog" ? { def: undefined } : {}),
          [kind]: text,
        });
        return [timer.worstPaths(2), timer.worstHoldSlackNs, writeVerilog(design), defSource && writeDef(defSource)];
      },
    ]),
  );
  const texts = { ...FILES, config: readText(ROOT, "configs", "closure.yaml") };
  test.each(Object.entries({ ...readers, config: (text) => parseText(text, "config", ".") }))("%s", (kind, read) => {
    const random = new Random(1);
    let refused = 0;
    for (let round = 0; round < rounds; round++) {
      try {
        read(mutate(texts[kind], random));
      } catch (error) {
        if (error.name !== "InputError") throw new Error(`Round ${round}: ${error.stack}`);
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(rounds / 10);
    expect(refused).toBeLessThan(rounds);
  });

  test.each(["arch", "net", "place"])("VPR's %s", async (kind) => {
    const [random, files] = [new Random(1), await placedLuts({ lutCount: 4 })];
    let refused = 0;
    for (let round = 0; round < rounds / 3; round++) {
      await openDesign({ ...files, [kind]: mutate(files[kind], random) }, { config: { flow: [] } })
        .then(({ timer }) => expect(timer.periodNs).toBeLessThan(Infinity))
        .catch((error) => {
          if (error.name !== "InputError") throw new Error(`Round ${round}: ${error.stack}`);
          refused++;
        });
    }
    expect(refused).toBeGreaterThan(rounds / 30);
  });
});
