import { Random } from "tauten/base";
import { Aig } from "tauten/logic";
import { Mapper } from "tauten/optimize";
import { DesignBuilder, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { Builder } from "../../../plugins/restructuring/common/builder.ts";
import { Forms, truthOfLiteral } from "../../../plugins/restructuring/common/truth.ts";
import { keyOf, splitsOf } from "../../../plugins/restructuring/decompose/simple-gates.ts";
import { areEquivalent, GENLIB } from "../../support/networks.ts";

const genlibOf = (gates) =>
  gates
    .map(
      ([name, area, formula, delay]) => `GATE ${name} ${area} Y=${formula}; PIN * UNKNOWN 1 99 ${delay} 0 ${delay} 0\n`,
    )
    .join("");

async function cellsAfter(design, step) {
  const project = await openDesign(design, { config: { flow: [step] } });
  const { steps, verification } = await project.run({ verify: true });
  expect([steps[0].outcome, verification.verdict], steps[0].reason).toEqual(["kept", "proved"]);
  const names = project.design
    .instances()
    .map((instance) => project.design.cellOf(instance).name.replace(/_X\d+$/, ""));
  return { names: names.sort(), ...steps[0], design: project.design };
}

describe("map", () => {
  test("Example 3.1: a NAND4 costs 6 with a NAND3, and 8 without", async () => {
    const gates = [
      ["inv", 1, "!a", 0],
      ["nand2", 2, "!(a*b)", 0],
      ["nand3", 3, "!(a*b*c)", 0],
    ];
    const blif = ".inputs a b c d\n.outputs y\n.names a b c d y\n1111 0\n";
    const areas = [];
    for (const count of [3, 2])
      areas.push((await cellsAfter({ blif, genlib: genlibOf(gates.slice(0, count)) }, "map")).after.areaUm2);
    expect(areas).toEqual([6, 8]);
  });

  test.for(["delay", "area"])("on trees, the %s equals that of the best cover", async (goal) => {
    const random = new Random(goal.length);
    const costs = { inv: 1, nand2: 2, nor2: 3, nand3: 3, aoi21: 4 };
    const formulas = { inv: "!a", nand2: "!(a*b)", nor2: "!(a+b)", nand3: "!(a*b*c)", aoi21: "!(a*b+c)" };
    const genlib = genlibOf(
      Object.entries(costs).map(([name, cost]) => [name, cost, formulas[name], goal === "delay" ? cost : 0]),
    );
    const mapper = (await openDesign({ blif: ".inputs a\n.outputs a\n", genlib })).get(Mapper);
    for (let run = 0; run < 40; run++) {
      const aig = new Aig();
      const tree = (size) => {
        const left = 1 + random.below(Math.max(size - 1, 1));
        return (size === 1 ? aig.addInput() : aig.and(tree(left), tree(size - left))) ^ random.below(2);
      };
      const root = tree(2 + random.below(6));
      const gate = (name, fanins) =>
        costs[name] + fanins.map(best).reduce((a, b) => (goal === "delay" ? Math.max(a, b) : a + b));
      const faninsOf = (literal) => [aig.left(literal >> 1), aig.right(literal >> 1)];
      const direct = (literal) => {
        if (!aig.isAnd(literal >> 1)) return literal & 1 ? Infinity : 0;
        const [a, b] = faninsOf(literal);
        const wide = [
          [a, b],
          [b, a],
        ].flatMap(([inner, other]) =>
          aig.isAnd(inner >> 1) && (inner & 1) !== (literal & 1)
            ? gate(literal & 1 ? "nand3" : "aoi21", [...faninsOf(inner), literal & 1 ? other : other ^ 1])
            : [],
        );
        return Math.min(literal & 1 ? gate("nand2", [a, b]) : gate("nor2", [a ^ 1, b ^ 1]), ...wide);
      };
      const best = (literal) => Math.min(direct(literal), costs.inv + direct(literal ^ 1));
      expect(mapper.mapNetwork(aig, [root], 0)[goal === "delay" ? "delayNs" : "areaUm2"]).toBeCloseTo(best(root));
    }
  });

  test.for([1, 2, 3])("ABC proves the mapping of random network %i", async (seed, context) => {
    const { blif } = randomNetwork({ seed });
    const { design, names } = await cellsAfter({ blif, genlib: GENLIB }, "map");
    expect(names.filter((name) => name.startsWith("$") && !/latch|dff/i.test(name))).toEqual([]);
    expect(areEquivalent(context, blif, writeBlif(design))).toBe(true);
  });

  test("a window's cover follows its late signal and its load", async () => {
    const mapper = (await openDesign(randomDesign())).get(Mapper);
    const aig = new Aig();
    const [a, b, c, d] = [0, 1, 2, 3].map(() => aig.addInput());
    const roots = [aig.and(aig.and(aig.and(a, b), c), d), aig.and(a, aig.and(b, aig.and(c, d)))].map(
      (root) => root ^ 1,
    );
    const cover = (late, loadFf) => {
      const sources = [a, b, c, d].map((literal) => ({
        literal,
        arrivalNs: Number(literal === late),
        nsPerFf: 0.001,
        price: 0,
        pricePerFf: 0,
      }));
      return mapper
        .mapWindow({
          aig,
          roots,
          sources,
          lambdas: [],
          loadFf,
          wireFf: 0,
          areaNsPerUm2: 0.001,
          requiredNs: 0,
          lateness: 1,
        })
        .gates.at(-1);
    };
    expect(cover(a, 3).inputs).toContain(0);
    expect(cover(d, 3).inputs).toContain(3);
    expect(cover(a, 100).cell.areaUm2).toBeGreaterThan(cover(a, 1).cell.areaUm2);
  });
});

test("every form of a function computes it", () => {
  const [random, forms] = [new Random(1), new Forms()];
  for (let run = 0; run < 200; run++) {
    const builder = new Builder();
    const inputs = Array.from({ length: 6 }, () => builder.addInput(random.below(3)));
    const literals = [...inputs];
    for (let gate = 0; gate < 8; gate++)
      literals.push(
        builder.aig[random.pick(["and", "and", "xor"])](literals.at(-1) ^ random.below(2), random.pick(literals)),
      );
    const truth = truthOfLiteral(builder.aig, literals.at(-1));
    for (const form of [forms.compact(truth), ...forms.flat(truth), ...forms.expanded(truth, run % 6)])
      expect(truthOfLiteral(builder.aig, builder.build(form, inputs))).toBe(truth);
  }
});

describe("decompose and demorgan", () => {
  test("every split keeps the gate's polarity, and NAND4 is AND2 into NAND3", () => {
    for (const op of ["and", "or", "xor"]) {
      for (const gate of [3, 4].flatMap((inputCount) =>
        [false, true].map((isInverted) => ({ op, isInverted, inputCount })),
      )) {
        for (const { inner, outer, invertsRest } of splitsOf(gate)) {
          const restOf = (row) => (invertsRest ? ~row & ((1 << gate.inputCount) - 1) : row) >> inner.inputCount;
          const rows = Array.from(
            keyOf(gate),
            (_, row) => keyOf(outer)[2 * restOf(row) + Number(keyOf(inner)[row % (1 << inner.inputCount)])],
          );
          expect(rows.join("")).toBe(keyOf(gate));
        }
      }
    }
    expect(splitsOf({ op: "and", isInverted: true, inputCount: 4 })[0]).toMatchObject({
      inner: { op: "and", isInverted: false, inputCount: 2 },
      outer: { op: "and", isInverted: true, inputCount: 3 },
    });
  });

  const withInputs = (...names) =>
    names.reduce((builder, name) => builder.input(name), new DesignBuilder({ periodNs: 0.01, sizeUm: 12 })).output("y");

  test("a late input ends up at the outer gate", async () => {
    const builder = withInputs("a", "b", "c").sdc(
      "set_input_delay 0.3 -clock clk [get_ports c]\nset_load 30 [all_outputs]",
    );
    const { names, design } = await cellsAfter(builder.gate("g", "NAND3_X1", { A: "a", B: "b", C: "c", Y: "y" }), {
      use: "decompose",
      with: { areaWeight: 0.01 },
    });
    expect(names).toEqual(["AND2", "NAND2"]);
    const [sink] = design.sinksOf(design.netOf(design.findPort("c").pin));
    expect(design.cellOf(design.instanceOf(sink)).name).toMatch(/^NAND2/);
  });

  test("two gates that are both late collapse into one", async () => {
    const builder = withInputs("a", "b", "c")
      .gate("g", "AND2_X1", { A: "a", B: "b", Y: "n" })
      .gate("h", "NOR2_X1", { A: "n", B: "c", Y: "y" });
    expect((await cellsAfter(builder, { use: "decompose", with: { direction: "collapse" } })).names).toEqual(["AOI21"]);
  });

  test("inverters around a gate cancel against its dual", async () => {
    const builder = withInputs("a", "b")
      .gate("i", "INV_X1", { A: "a", Y: "p" })
      .gate("j", "INV_X1", { A: "b", Y: "q" })
      .gate("g", "NOR2_X1", { A: "p", B: "q", Y: "y" });
    expect((await cellsAfter(builder, "demorgan")).names).toEqual(["AND2"]);
  });
});
