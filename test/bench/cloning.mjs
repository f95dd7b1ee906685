// Repeats the experiment of Li et al. (ISPD 2010, Table 2): random subcircuits of 1 to 15 mm in a 45 nm library, first
// buffered, and then improved by moving the gate, by cloning it with the original fixed, and with both movable.
// Usage: node test/bench/cloning.mjs [COUNT [random | centroid]]
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../dist/core/base/random.js";
import { definePlugin, defineTransform, openProject, treeAt } from "../../dist/entry/index.js";
import { Cloner } from "../../dist/plugins/duplication/cloning/cloner.js";
import { cloneFixed, cloneMovable, moveOnly } from "../../dist/plugins/duplication/cloning/partition.js";
import { data, row, scratch } from "./measure.mjs";

const count = Number(process.argv[2] ?? 100);
/** The paper does not say where its gate starts: anywhere, or where a placer would put it. */
const startsAtCentroid = process.argv[3] === "centroid";
/** A die of 15 mm has a billion sites. One this many times smaller, with as much more R and C per micron, times alike. */
const SHRINK = 70;
const WIRE = { ohmPerUm: 3.574 * SHRINK, ffPerUm: 0.07516 * SHRINK };
const [SITE_DBU, ROW_DBU, DBU_PER_UM] = [380, 2800, 2000];
const METHODS = [
  ["Moving only", moveOnly, [0.192, 0.797, 1337]],
  ["Fixed", cloneFixed, [0.279, 1.05, 1472]],
  ["Movable", cloneMovable, [0.309, 1.267, 1471]],
];

/** A NAND gate between flip-flops, all at random spots. Every path is late, so every sink counts. */
function writeSubcircuit(random) {
  const sizeDbu = ((1000 + 14000 * random.fraction()) / SHRINK) * DBU_PER_UM;
  const [rows, columns] = [Math.ceil(sizeDbu / ROW_DBU), Math.ceil(sizeDbu / (20 * SITE_DBU))];
  const slots = random.shuffle([...Array(rows * columns).keys()]);
  const fanins = Array.from({ length: 2 + random.below(3) }, (_, i) => `f${i + 1}`);
  const sinks = Array.from({ length: 2 + random.below(7) }, (_, i) => `s${i + 1}`);
  if (startsAtCentroid) {
    const pinSlots = slots.slice(-1 - fanins.length - sinks.length, -1);
    const [column, index] = [(slot) => slot % columns, (slot) => Math.floor(slot / columns)].map((coordinate) =>
      Math.round(pinSlots.reduce((sum, slot) => sum + coordinate(slot), 0) / pinSlots.length),
    );
    const isFree = (slot) => !pinSlots.includes(slot);
    slots[slots.length - 1] = [0, 1, -1, 2, -2].map((shift) => (index + shift) * columns + column).find(isFree);
  }
  const orientation = (index) => (index % 2 ? "FS" : "N");
  const component = (name, cell, status) => {
    const slot = slots.pop();
    const index = Math.floor(slot / columns);
    return `${name} ${cell} + ${status} ( ${(slot % columns) * 20 * SITE_DBU} ${index * ROW_DBU} ) ${orientation(index)}`;
  };
  const section = (keyword, items) => [
    `${keyword} ${items.length} ;`,
    ...items.map((item) => `- ${item} ;`),
    `END ${keyword}`,
  ];
  const pins = (names, pin) => names.map((name) => `( ${name} ${pin} )`).join(" ");
  const lines = [
    `VERSION 5.8 ;\nDESIGN subcircuit ;\nUNITS DISTANCE MICRONS ${DBU_PER_UM} ;`,
    `DIEAREA ( 0 0 ) ( ${columns * 20 * SITE_DBU} ${rows * ROW_DBU} ) ;`,
    ...Array.from(
      { length: rows },
      (_, i) =>
        `ROW r${i} FreePDK45_38x28_10R_NP_162NW_34O 0 ${i * ROW_DBU} ${orientation(i)} DO ${20 * columns} BY 1 STEP ${SITE_DBU} 0 ;`,
    ),
    ...section("COMPONENTS", [
      component("p", `NAND${fanins.length}_X2`, "PLACED"),
      ...[...fanins, ...sinks].map((name) => component(name, "DFF_X1", "FIXED")),
    ]),
    ...section("PINS", ["clk + NET clk + DIRECTION INPUT + PLACED ( 0 0 ) N"]),
    ...section("NETS", [
      `clk ( PIN clk ) ${pins([...fanins, ...sinks], "CK")}`,
      `out ( p ZN ) ${pins(sinks, "D")}`,
      ...fanins.map((name, i) => `${name}q ( ${name} Q ) ( p A${i + 1} )`),
    ]),
    "END DESIGN\n",
  ];
  writeFileSync(join(scratch, "subcircuit.def"), lines.join("\n"));
}

/** For each subcircuit: the worst slack, TNS and area after buffering, and then after each method. */
const results = [];
const compare = defineTransform({
  name: "compare-cloning",
  summary: "Tries each method on the gate, and takes it back.",
  run(context) {
    const { design, timer, judge } = context;
    const cloner = new Cloner(context, 0);
    const measure = () => [timer.worstSlackNs, timer.tnsNs, design.areaUm2];
    const tried = METHODS.map(([, solve]) => {
      const transaction = design.begin();
      timer.update();
      const edit = cloner.propose(treeAt(design, design.outputOf(design.findInstance("p"))), solve);
      if (edit !== undefined) judge.attempt(edit);
      const figures = measure();
      transaction.rollback();
      return figures;
    });
    results.push([measure(), ...tried]);
    return { tried: METHODS.length, kept: 0 };
  },
});

writeFileSync(join(scratch, "subcircuit.sdc"), "create_clock -name clk -period 0.1 [get_ports clk]\n");
const random = new Random(1);
for (let index = 0; index < count; index++) {
  writeSubcircuit(random);
  const project = await openProject({
    plugins: [definePlugin({ name: "compare-cloning", transforms: [compare] })],
    config: { flow: [{ use: "buffering", with: { method: "slack", epsilon: 1, passes: 2 } }, "compare-cloning"] },
    design: [
      data("cases/gcd-nangate45/case.json"),
      { def: join(scratch, "subcircuit.def"), sdc: [join(scratch, "subcircuit.sdc")], wire: WIRE },
    ],
  });
  const failed = (await project.run()).steps.find(({ outcome }) => outcome === "failed");
  if (failed) throw new Error(`Subcircuit ${index}: ${failed.reason}`);
}

const mean = (method, figure) => results.reduce((sum, result) => sum + result[method][figure], 0) / count;
const gain = (method, figure) => mean(method, figure) - mean(0, figure);
console.log(`Mean worst slack after buffering: ${mean(0, 0).toFixed(3)} ns\n`);
row(["Method", "Worst slack (ns)", "Paper", "Against moving", "Paper", "TNS (ns)", "Paper", "Area", "Paper"], true);
for (const [index, [name, , [slackNs, tnsNs, area]]] of METHODS.entries()) {
  const method = index + 1;
  const figures = [
    gain(method, 0),
    slackNs,
    gain(method, 0) / gain(1, 0),
    slackNs / METHODS[0][2][0],
    gain(method, 1),
    tnsNs,
    mean(method, 2) / mean(0, 2),
    area / 1407,
  ];
  row([name, ...figures.map((figure) => figure.toFixed(3))]);
}
