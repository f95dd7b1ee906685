import { checkTransform, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { areEquivalent, GENLIB } from "../../support/networks.ts";

async function decomposed(network) {
  const project = await openDesign(network, { config: { flow: ["nand-decompose"] } });
  const [step] = (await project.run()).steps;
  const { design } = project;
  expect(step.outcome, step.reason).toBe("kept");
  const cells = design.instances().map((instance) => design.cellOf(instance));
  return { design, names: cells.filter((cell) => cell.isCombinational).map((cell) => cell.name) };
}

test.for([1, 2, 3])("random network %i keeps its function, in NAND2s and inverters alone", async (seed, context) => {
  const network = randomNetwork({ seed });
  const { design, names } = await decomposed(network);
  expect(new Set(names)).toEqual(new Set(["$nand2", "$not"]));
  expect(design.nets().filter((net) => design.pinCountOf(net) < 2 && design.netName(net).startsWith("tauten"))).toEqual(
    [],
  );
  expect(areEquivalent(context, network.blif, writeBlif(design))).toBe(true);
});

test("constant covers, repeated inputs and buffers between named nets need nothing else", async (context) => {
  const blif = `.model m\n.inputs a b\n.outputs one zero same twin held\n.latch same q 1
.names a b one\n-- 1\n.names a b zero\n-- 0\n.names a a same\n11 1\n.names same twin\n1 1\n.names q held\n1 1\n.end\n`;
  const written = writeBlif((await decomposed({ blif })).design).toString();
  expect(new Set(written.match(/^[01-]* ?[01]$/gm))).toEqual(new Set(["11 0", "0 1"]));
  expect(areEquivalent(context, blif, written)).toBe(true);
});

test("inversions cancel between gates, so ab + cd takes three NANDs, and wide gates become balanced trees", async () => {
  const sum = ".inputs a b c d\n.outputs y\n.names a b p\n11 1\n.names c d q\n11 1\n.names p q y\n00 0\n";
  expect((await decomposed({ blif: sum })).names).toEqual(["$nand2", "$nand2", "$nand2"]);
  const inputs = Array.from({ length: 16 }, (_, i) => `x${i}`).join(" ");
  const wide = { blif: `.inputs ${inputs}\n.outputs y\n.names ${inputs} y\n${"1".repeat(16)} 0\n` };
  const project = await openDesign(wide, { config: { flow: ["nand-decompose"], design: { delayModel: "unit" } } });
  expect((await project.run()).after.period).toBe(7);
});

test("mapped designs get their own library's gates, placed if they are", async () => {
  const blif = ".inputs a b\n.outputs y\n.gate xor a=a b=b Y=n\n.names n m\n0 1\n.names a m y\n11 0\n";
  expect(new Set((await decomposed({ blif, genlib: GENLIB })).names)).toEqual(new Set(["nand", "inv"]));
  const { design, names } = await decomposed(randomDesign({ gateCount: 30 }));
  expect(names.filter((name) => !/^(NAND2|INV|TIE)/.test(name))).toEqual([]);
  expect(design.isPlaced).toBe(true);
});

test("it keeps every rule on networks too", () => checkTransform("nand-decompose", { designs: [randomNetwork()] }));
