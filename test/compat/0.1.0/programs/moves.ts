// Transforms that read prices, call moves themselves, and give their own functions to the descent.
import assert from "node:assert/strict";
import {
  cellPrice,
  definePlugin,
  defineTransform,
  descend,
  FALL,
  gateCountOf,
  type InstanceId,
  latenessPrice,
  type Move,
  NONE,
  type PinId,
  Prices,
  type Rates,
  type Report,
  RISE,
  ratesOf,
  type Stats,
  sweepTogether,
  type Tariff,
  type TransformContext,
} from "tauten";
import { assertFaster, runFlow } from "./run.js";

const OPTIONS = { sweeps: 3, areaWeight: 0.2, tnsWeight: 0.5 };

function runOwn(run: (context: TransformContext) => Stats | Promise<Stats>): Promise<Report> {
  const transform = defineTransform({ name: "own", summary: "A transform of the program's own.", run });
  return runFlow(["own"], definePlugin({ name: "own", transforms: [transform] }));
}

function setPrices({ design, timer, get }: TransformContext): Prices {
  const prices = get(Prices);
  const cellNs = (0.2 * timer.periodNs) / gateCountOf(design);
  prices.rates = ratesOf(design, { cellNs, lateness: 0.1, slackFloorNs: timer.worstSlackNs });
  prices.update({ scaleNs: 0.1 * timer.periodNs, memory: 0, tnsWeight: 0.5 });
  return prices;
}

function assertClose(actual: number, expected: number): void {
  assert.ok(Math.abs(actual - expected) <= 1e-4 * Math.abs(expected), `${actual} is not ${expected}`);
}

await runOwn((context) => {
  const { design, timer } = context;
  const prices = setPrices(context);
  const tariff: Tariff = prices;
  const driver = timer
    .worstPaths(1)[0]
    .points.map(({ pin }) => pin)
    .findLast((pin) => design.drives(pin) && design.cellOf(design.instanceOf(pin)).isCombinational) as PinId;
  const gate: InstanceId = design.instanceOf(driver);
  const cell = design.cellOf(gate);

  const flow = tariff.flow(driver, RISE) + tariff.flow(driver, FALL);
  const arcFlows = cell.arcs
    .filter(({ to }) => to === design.indexOf(driver))
    .flatMap(({ index }) => [0, 1, 2, 3].map((way) => prices.arcFlow(gate, index, way)));
  assert.ok(flow > 0 && tariff.slewPrice(driver, RISE) >= 0 && prices.loadPrice(driver) > 0);
  assertClose(
    arcFlows.reduce((sum, one) => sum + one),
    flow,
  );

  // Rates that a plugin writes out itself take effect.
  const free: Rates = { areaNsPerUm2: 0, wireNsPerUm: 0, excessNs: 0, lateness: 0, slackFloorNs: 0 };
  prices.rates = free;
  const delayPrice = prices.ofGate(gate, cell);
  prices.rates = { ...free, areaNsPerUm2: 2, leakageNsPerUw: 3 };
  assertClose(cellPrice(prices.rates, cell), 2 * cell.areaUm2 + 3 * cell.leakageUw);
  assertClose(prices.ofGate(gate, cell) - delayPrice, cellPrice(prices.rates, cell));
  assert.ok(latenessPrice({ ...free, lateness: 1 }, -1) > 0);

  const ownTariff: Tariff = { rates: free, flow: () => 1, slewPrice: () => 0 };
  return { tried: ownTariff.flow(driver, RISE), kept: 0 };
});

const byHand = await runOwn((context) => {
  const { design, timer, judge } = context;
  setPrices(context);
  const sizing: Move = context.move("sizing");
  const stats = { tried: 0, kept: 0 };
  for (const driver of timer.topologicalOrder()) {
    if (design.instanceOf(driver) === NONE || !timer.local.refreshDriver(driver)) continue;
    const before = design.cellOf(design.instanceOf(driver));
    const isMade: boolean = judge.propose(() => sizing(driver));
    assert.equal(isMade, design.cellOf(design.instanceOf(driver)) !== before);
    stats.tried++;
    if (isMade) stats.kept++;
  }
  return stats;
});
assert.ok(byHand.steps[0].stats.kept > 0);
assertFaster(byHand);

for (const name of ["pin-swap", "buffering", "resynthesize"]) {
  const { steps } = await runOwn((context) => {
    setPrices(context);
    const tally = { tried: 0, kept: 0 };
    const move = context.move(name);
    for (const driver of context.timer.topologicalOrder()) {
      if (!context.design.hasPin(driver) || !context.timer.local.refreshDriver(driver)) continue;
      if (context.judge.propose(() => move(driver))) tally.kept++;
    }
    return tally;
  });
  assert.ok(steps[0].stats.kept > 0 && steps[0].outcome !== "unchanged", name);
}

const visited = new Set<PinId>();
const watch: Move = (driver) => {
  visited.add(driver);
  return false;
};
const mixed = await runOwn((context) => descend(context, [context.move("sizing"), watch], OPTIONS));
assertFaster(mixed);
assert.ok(visited.size > 50);
assert.equal(mixed.steps[0].stats.sweeps, 3);

// A function that wraps a built-in move, and one whose edits are undone because it answers false.
assertFaster(
  await runOwn((context) => {
    const sizing = context.move("sizing");
    return descend(context, [(driver) => context.timer.local.slackNs(driver) < 0 && sizing(driver)], OPTIONS);
  }),
);
const regretted = await runOwn((context) => {
  const sizing = context.move("sizing");
  return descend(context, [(driver) => sizing(driver) && false], OPTIONS);
});
assert.deepEqual(regretted.after, regretted.before);

await runOwn((context) => {
  const tally = { tried: 0, kept: 0 };
  visited.clear();
  sweepTogether(context, watch, tally);
  assert.ok(visited.size > 50);
  return tally;
});
