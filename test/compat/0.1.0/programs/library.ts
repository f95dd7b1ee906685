// A program that opens, times, edits, runs and writes a design, and calls the exported constructors.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import {
  Aig,
  canRewire,
  clockPeriodOf,
  DegreeQueue,
  Drive,
  EARLY,
  EditError,
  InputError,
  IntList,
  insertBuffer,
  KeptTrees,
  Limits,
  MinHeap,
  measurePower,
  NetworkSimplex,
  openProject,
  type Progress,
  Random,
  RetimingGraph,
  RISE,
  SequentialCircuit,
  SparseLdl,
  SteinerTree,
  type StepReport,
} from "tauten";
import { assertFaster, DESIGN } from "./run.js";

const project = await openProject({
  design: DESIGN,
  flow: "closure",
  effort: "low",
  seed: 3,
  set: ["lagrangian.sweeps=2"],
  onWarning: assert.fail,
});
const { design, timer } = project;
const { worstSlackNs } = timer;
assert.ok(worstSlackNs < 0 && timer.tnsNs <= worstSlackNs);
assert.equal(timer.worstPaths(1)[0].slackNs, worstSlackNs);
assert.equal(timer.worstPaths(1, EARLY)[0].slackNs, timer.worstHoldSlackNs);
assert.ok(measurePower(timer).totalUw > 0);
assert.ok(Array.isArray(project.get(Limits).violations()));

const [net] = design.nets().filter((one) => canRewire(design, one) && design.sinksOf(one).length > 1);
const [buffer] = design.library.repeaters.filter(({ repeater }) => repeater === "buffer");
const { areaUm2 } = design;
const transaction = design.begin();
const added = insertBuffer(design, buffer, design.sinksOf(net));
assert.ok(transaction.changes().instances.has(added) && design.areaUm2 > areaUm2);
transaction.rollback();
assert.equal(timer.worstSlackNs, worstSlackNs);

const drive = new Drive();
timer.local.measureDrive(design.outputOf(design.instances().filter((one) => design.cellOf(one).repeater)[0]), drive);
assert.ok(drive.delayNsPerFf[RISE] > 0);
assert.ok(new SequentialCircuit(timer).graph.registerCount > 0);
assert.equal(new KeptTrees(timer).treeOf(net)[0].pin, design.driverOf(net));

const [steps, fractions]: [StepReport[], number[]] = [[], []];
const report = await project.run({
  signal: new AbortController().signal,
  onStep: (step) => steps.push(step),
  onProgress: ({ fraction }: Progress) => fractions.push(fraction),
});
assertFaster(report);
assert.deepEqual(steps, report.steps);
assert.ok(fractions.length > 0 && fractions.every((fraction) => fraction >= 0 && fraction <= 1));
assert.equal(report.after.worstSlackNs, timer.worstSlackNs);
for (const path of Object.keys(report.inputs)) assert.ok(readFileSync(path).length > 0);
const written = project.write("out/library").map((path) => basename(path));
for (const name of ["design.def", "design.v", "report.json", "report.html"]) assert.ok(written.includes(name), name);

// A program that reads report.json finds the inputs, and runs its config again, from a folder of its own.
const stored = JSON.parse(readFileSync("out/library/report.json", "utf8"));
for (const [path, hash] of Object.entries(stored.inputs))
  assert.equal(report.inputs[resolve("out/library", path)], hash);
assert.ok(stored.config.design.def in stored.inputs);
assert.deepEqual((await (await openProject({ config: stored.config })).run()).after, report.after);

await assert.rejects(openProject({ design: "missing.yaml" }), InputError);
assert.match(new InputError("Wrong.", { file: "a.v", line: 3 }).message, /a\.v:3.*Wrong/);
assert.equal(new EditError("Refused.").message, "Refused.");
assert.equal(new Random(7).below(1000), new Random(7).below(1000));

const [heap, list, queue] = [new MinHeap(), new IntList(), new DegreeQueue(2)];
for (const [item, key] of [3, 1, 2].entries()) heap.push(item, key);
list.push(heap.pop());
queue.set(0, 1);
queue.set(1, 0);
assert.deepEqual([list.get(0), queue.pop()], [1, 1]);

const aig = new Aig();
const input = aig.addInput();
assert.equal(aig.and(input, Aig.TRUE), input);

const tree = new SteinerTree();
for (const xUm of [0, 3]) tree.addTerminal(xUm, 4);
tree.build();
assert.equal(tree.distanceUm(0, 1), 3);

assert.equal(clockPeriodOf(new RetimingGraph({ delay: [2, 3], from: [0, 1], to: [1, 0], registers: [0, 1] })), 5);

const simplex = new NetworkSimplex([2, -2]);
const arc = simplex.addArc(0, 1, 1);
assert.deepEqual([simplex.solve(), simplex.flow(arc)], ["optimal", 2]);

const [ldl, solution] = [new SparseLdl(2, Int32Array.of(0), Int32Array.of(1)), Float64Array.of(5, 5)];
ldl.factor(Float64Array.of(4, 4), Float64Array.of(1));
ldl.solve(solution);
assert.deepEqual([...solution], [1, 1]);
