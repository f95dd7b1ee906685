import { join } from "node:path";
import { Random } from "tauten/base";
import { openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { verifyFiles } from "../../../core/flow/verify.ts";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { mutated } from "../../support/mutations.mjs";
import { areEquivalent, GENLIB } from "../../support/networks.ts";
import { filesOf, folderWith, readJson, readText, tauten } from "../../support/outside.ts";

function verified(before, after, options = {}) {
  const folder = folderWith({ "a.blif": before, "b.blif": after, genlib: GENLIB });
  return verifyFiles(
    [join(folder, "a.blif"), join(folder, "b.blif")],
    { genlib: [join(folder, "genlib")] },
    () => {},
    options,
  );
}

const withPorts = (body, outputs = "y") => `.model m\n.inputs a b\n.outputs ${outputs}\n${body}\n.end\n`;

test("it agrees with ABC on mutations of a mapped network", async (context) => {
  const { blif } = randomNetwork({ seed: 3 });
  const project = await openDesign({ blif, genlib: GENLIB }, { config: { flow: ["map"] } });
  await project.run();
  const random = new Random(1);
  const verdicts = Array.from({ length: 16 }, () => {
    const mutant = mutated(writeBlif(project.design).toString(), random);
    const { verdict } = verified(blif, mutant);
    expect(verdict).toBe(areEquivalent(context, blif, mutant) ? "proved" : "different");
    return verdict;
  });
  expect(new Set(verdicts).size).toBe(2);
});

test("a difference that simulation cannot hit is found, with its inputs", () => {
  const names = Array.from({ length: 40 }, (_, input) => `x${input}`);
  const head = `.inputs ${names.join(" ")}\n.outputs y\n`;
  const folder = folderWith({
    "a.blif": `${head}.names ${names.join(" ")} y\n${"10".repeat(20)} 1\n`,
    "b.blif": `${head}.names y\n`,
  });
  const { status, stdout } = tauten(["verify", "a.blif", "b.blif", "--json"], folder);
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({
    verdict: "different",
    inputs: Object.fromEntries(names.map((name, at) => [name, at % 2 === 0])),
  });
  expect(tauten(["verify", "a.blif", "b.blif"], folder).stdout).toMatch(
    /^different: .* y, when\n(.*\n)* {2}input x1 = 0\n/,
  );
});

test("what the solver cannot finish is undecided", () => {
  const names = Array.from({ length: 24 }, (_, input) => `x${input}`);
  const parity = (order) =>
    `.inputs ${names.join(" ")}\n.outputs p23\n.names ${order[0]} p0\n1 1\n${order
      .slice(1)
      .map((name, at) => `.names p${at} ${name} p${at + 1}\n01 1\n10 1\n`)
      .join("")}`;
  const pair = [parity(names), parity(new Random(1).shuffle([...names]))];
  expect([verified(...pair, { maxConflicts: 5 }).verdict, verified(...pair).verdict]).toEqual(["undecided", "proved"]);
});

test("a duplicated register is understood, unless it starts or goes on otherwise", () => {
  const single = withPorts(".latch a q 0\n.names q b y\n11 1\n.names q z\n0 1", "y z");
  const twin = (data, initial) =>
    withPorts(`.latch a q 0\n.latch ${data} r ${initial}\n.names q b y\n11 1\n.names r z\n0 1`, "y z");
  expect([verified(single, twin("a", 0)).verdict, verified(twin("a", 0), single).verdict]).toEqual([
    "proved",
    "proved",
  ]);
  for (const wrong of [twin("a", 1), twin("b", 0)]) expect(verified(single, wrong).verdict).not.toBe("proved");
});

test("a missing output is a difference", () => {
  expect(verified(withPorts(".names a y\n1 1\n.names b z\n1 1", "y z"), withPorts(".names a y\n1 1")).verdict).toBe(
    "different",
  );
});

test("a retimed design is proved through its record, and a damaged one is not", () => {
  const blif = withPorts(
    ".latch a p 0\n.latch b q 1\n.names p q m\n11 0\n.names m n\n0 1\n.names n k\n0 1\n.names k y\n0 1",
  );
  const folder = folderWith({ "in.blif": blif });
  expect(tauten(["run", "retime", "--design", "in.blif", "--out", "out", "--verify"], folder).status).toBe(0);
  expect(readJson(folder, "out/report.json").verification).toEqual({ verdict: "proved" });
  expect(tauten(["verify", "in.blif", "out/design.blif"], folder).status).toBe(0);

  const [retimed, record] = [readText(folder, "out/design.blif"), readText(folder, "out/design.retiming.json")];
  const flipped = retimed.replace(/^(\.latch .*)([01])$/m, (_, line, initial) => line + (1 - initial));
  const other = folderWith({
    "in.blif": blif,
    "alone/a.blif": retimed,
    "b.blif": flipped,
    "design.retiming.json": record,
    "cut.json": record.slice(0, 50),
    "later.json": JSON.stringify({ ...JSON.parse(record), formatVersion: 99 }),
  });
  const statuses = [["alone/a.blif"], ["b.blif"], ["b.blif", "--retiming", "cut.json"]].map(
    (rest) => tauten(["verify", "in.blif", ...rest], other).status,
  );
  expect(statuses).toEqual([1, 1, 2]);
  expect(tauten(["verify", "in.blif", "alone/a.blif", "--retiming", "later.json"], other)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/later.json: .* is of version 99, .* Upgrade Tauten/),
  });
});

test("a DEF is proved against the Verilog of its restructured self, and bad input is refused", () => {
  const folder = folderWith(filesOf(randomDesign({ gateCount: 40 })));
  const { stdout } = tauten(["run", "resynthesize", "--design", "design.yaml", "--out", "out", "--verify"], folder);
  expect(stdout).toContain("proved");
  expect(readText(folder, "out/report.html")).toMatch(/proved/i);
  const verify = (after) => tauten(["verify", "in.def", after, "--design", "design.yaml"], folder);
  expect(verify("out/design.v")).toMatchObject({ status: 0, stdout: "proved: the netlists are equivalent.\n" });
  expect(verify("in.sdc")).toMatchObject({ status: 2, stderr: expect.stringContaining("must end in") });
  expect(verify("none.v").status).toBe(2);
});
