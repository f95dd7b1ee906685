import { cloneGate, insertBuffer } from "tauten/design";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { Baseline } from "../../../core/design/history/baseline.ts";
import { applyChanges, listChanges } from "../../../core/design/history/change-list.ts";
import { writeBlocks, writePart } from "../../../core/formats/partition-writer.ts";
import { describeNetlist, describeTiming } from "../../../core/testing/observations.ts";
import { IncrementalTimer } from "../../../core/timing/incremental-timer.ts";
import { loadNetwork } from "../../support/networks.ts";

const blif = `.model m
.inputs a clk
.outputs y
.names a q b
11 1
.names b c
0 1
.names b c y
11 1
.latch c q re clk 0
.names b spare
1 1
`;

function partitioned(blocks) {
  const { design, timer } = loadNetwork({ blif });
  const baseline = new Baseline(design);
  expect([timer.logicPeriod, design.cut]).toEqual([3, Number.NaN]);
  design.setCrossingDelay(2.5);
  for (const [name, block] of Object.entries(blocks)) design.assignBlock(design.findInstance(name), block);
  return { design, timer, baseline };
}

const BLOCKS = { b: 0, c: 1, y: 0, q: 1, spare: 0 };

test("each crossing is charged, but not a clock or a port without a block", () => {
  const { design, timer } = partitioned(BLOCKS);
  expect([timer.logicPeriod, design.cut]).toEqual([3 + 3 * 2.5, 3]);
  design.assignPortBlock(design.findPort("clk"), 0);
  expect([timer.logicPeriod, design.cut]).toEqual([3 + 3 * 2.5, 3]);
  design.assignPortBlock(design.findPort("y"), 2);
  expect([timer.logicPeriod, design.cut]).toEqual([3 + 4 * 2.5, 4]);
});

test("the timer follows random assignments and their rollback", () => {
  const { design, timer } = loadNetwork({ blif });
  const random = new Random(1);
  const before = describeTiming(timer);
  const transaction = design.begin();
  for (let edit = 0; edit < 60; edit++) {
    if (edit % 20 === 3) design.setCrossingDelay(random.fraction());
    else if (edit % 3 === 0) design.assignPortBlock(random.pick(design.ports), random.below(3) - 1);
    else design.assignBlock(random.pick(design.instances()), random.below(3));
    expect(describeTiming(timer)).toEqual(describeTiming(new IncrementalTimer(design)));
  }
  transaction.rollback();
  expect([design.isPartitioned, design.crossingDelayNs, describeTiming(timer)]).toEqual([false, 0, before]);
});

test("new instances get blocks, and a checkpoint keeps them all", () => {
  const { design, timer, baseline } = partitioned(BLOCKS);
  const sink = design.pinOf(design.findInstance("y"), 1);
  const clone = cloneGate(design, design.findInstance("c"), [sink]);
  const buffer = insertBuffer(design, design.cellOf(design.findInstance("spare")), [sink]);
  expect([design.blockOf(clone), design.blockOf(buffer)]).toEqual([1, 1]);
  design.assignBlock(clone, 0);
  design.assignPortBlock(design.findPort("a"), 1);
  const fresh = loadNetwork({ blif });
  applyChanges(fresh.design, JSON.parse(JSON.stringify(listChanges(baseline))));
  expect(describeNetlist(fresh.design)).toEqual(describeNetlist(design));
  expect(describeTiming(fresh.timer)).toEqual(describeTiming(timer));
  expect(writePart(design)).toBe("0\n1\n0\n1\n0\n0\n1\n");
  const drivenBy = (instance) => design.netName(design.netOf(design.outputOf(instance)));
  expect(JSON.parse(writeBlocks(design, true))).toEqual({
    formatVersion: 1,
    crossingDelay: 2.5,
    instances: { ...BLOCKS, [drivenBy(clone)]: 0, [drivenBy(buffer)]: 1 },
    ports: { a: 1 },
  });
});
