import { Design, definePlugin, defineService, Limits, Timer } from "tauten";
import { Prices } from "tauten/optimize";
import { openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { builtInPlugins } from "../../../plugins/index.ts";

const MOVES = builtInPlugins.flatMap((plugin) => plugin.moves ?? []).map(({ name }) => name);

async function loop(options, contents = {}, builder = randomDesign({ gateCount: 120 })) {
  const project = await openDesign(builder, {
    plugins: [definePlugin({ name: "test", ...contents })],
    config: { flow: [{ use: "lagrangian", with: { sweeps: 3, ...options } }] },
  });
  return { project, step: (await project.run()).steps[0] };
}

const term = (create) => ({ priceTerms: [{ name: "test", summary: "", create }] });

describe("a price term", () => {
  test("that charges for any edit stops every move", async () => {
    const charge = term((services) => ({ ofRegion: () => 1e3 * services.get(Design).revision }));
    const { step } = await loop({ moves: MOVES }, charge);
    expect(step.outcome).toBe("unchanged");
    expect(MOVES.filter((name) => step.moves[name].tried === 0)).toEqual([]);
  });

  test("that depends on place keeps cells out of an area", async () => {
    const isLeft = (design, instance) => design.xDbu(instance) < 20 * design.dbuPerUm;
    const leftUm2 = (design, instances) =>
      instances.reduce((sum, one) => sum + (isLeft(design, one) ? design.cellOf(one).areaUm2 : 0), 0);
    const hotSpot = term((services) => ({
      ofRegion: ({ instances }, rates) => 100 * rates.areaNsPerUm2 * leftUm2(services.get(Design), instances),
    }));
    const [free, charged] = [await loop({}), await loop({}, hotSpot)].map(({ project: { design } }) =>
      leftUm2(design, design.instances()),
    );
    expect(charged).toBeLessThan(0.9 * free);
  });

  test("may ask for the prices that it is part of", async () => {
    const { step } = await loop(
      {},
      term((services) => ({ ofCell: () => 0 * services.get(Prices).updateCount })),
    );
    expect(step.outcome).toBe("kept");
  });

  test("that gives no number fails the step by name", async () => {
    const { step } = await loop(
      {},
      term(() => ({ ofCell: () => Number.NaN })),
    );
    expect([step.outcome, step.reason]).toEqual(["failed", expect.stringContaining('price term "test" gave NaN')]);
  });
});

test("the hooks bracket each sweep, and the statistics add up to the best one", async () => {
  const events = [];
  const hooks = ({ beforeSweep, afterSweep }) => {
    beforeSweep.tap("test", (sweep) => void events.push(sweep));
    afterSweep.tapPromise("test", async (sweep) => void events.push(sweep));
  };
  const { step } = await loop({ sweeps: 12 }, { hooks });
  expect(events.map(({ index, count, kept }) => [index, count, kept !== undefined])).toEqual(
    Array.from({ length: 24 }, (_, at) => [at >> 1, 12, at % 2 === 1]),
  );
  const sum = (items, key) => items.reduce((total, item) => total + (item[key] ?? 0), 0);
  const moves = Object.values(step.moves);
  expect(Object.keys(step.moves)).toEqual(["pin-swap", "sizing", "buffering"]);
  expect(sum(moves, "kept")).toBe(sum(events.slice(0, events.findLastIndex(({ isBest }) => isBest) + 1), "kept"));
  expect(sum(moves, "kept")).toBe(step.stats.kept);
  expect(moves.every(({ tried, kept, gainNs }) => tried >= kept && kept > 0 && gainNs > 0)).toBe(true);
  expect(sum(moves, "seconds")).toBeLessThan(step.seconds);
});

test("a tap may change the rates of a sweep", async () => {
  const hooks = ({ beforeSweep }) =>
    beforeSweep.tap("test", (_, services) => {
      const prices = services.get(Prices);
      prices.rates = { ...prices.rates, areaNsPerUm2: 50 * prices.rates.areaNsPerUm2 };
    });
  expect((await loop({}, { hooks })).step.after.areaUm2).toBeLessThan(0.9 * (await loop({})).step.after.areaUm2);
});

test("a move of the older form runs beside the others, and is counted without a gain", async () => {
  const drivers = [];
  const older = { name: "older", create: () => (driver) => drivers.push(driver) < 0 };
  const { step } = await loop({ moves: ["older", "sizing"] }, { moves: [older] });
  const count = drivers.length;
  expect(step.moves.older).toEqual({ visits: count, tried: count, kept: 0, seconds: expect.any(Number) });
  expect(step.moves.sizing.visits).toBe(count);
});

describe("a plugin can replace", () => {
  /** A plain object with every member of the standard service, so that nothing can depend on that one's class. */
  function replacing(token, overridesOf) {
    const create = (services, replaced) => {
      const standard = replaced();
      const overrides = overridesOf(standard, services);
      const memberOf = (name) =>
        typeof standard[name] === "function" ? standard[name].bind(standard) : standard[name];
      return new Proxy(overrides, {
        get: (_, name) => overrides[name] ?? memberOf(name),
        set: (_, name, value) => Reflect.set(standard, name, value),
      });
    };
    return { services: [defineService({ token, create })] };
  }

  test("the limits, with its own from scratch", async () => {
    const MAX_FANOUT = 4;
    class FanoutOnly {
      static inject = [Timer];
      constructor(timer) {
        this.timer = timer;
      }
      maxSlewNs = () => Infinity;
      maxLoadFf = () => Infinity;
      maxFanout = () => MAX_FANOUT;
      fanoutLoad = () => 1;
      fanoutOf = (driver) => this.timer.design.pinCountOf(this.timer.design.netOf(driver)) - 1;
      excessOf = (driver) => Math.max(this.fanoutOf(driver) / MAX_FANOUT - 1, 0) || 0;
      excessAs = this.excessOf;
      violations = () =>
        this.timer
          .topologicalOrder()
          .filter((pin) => this.timer.local.carriesData(pin) && this.excessOf(pin) > 0)
          .map((pin) => ({ kind: "fanout", pin, value: this.fanoutOf(pin), limit: MAX_FANOUT }));
    }
    const plugins = [
      definePlugin({ name: "test", services: [defineService({ token: Limits, useClass: FanoutOnly })] }),
    ];
    const { before, after } = await (
      await openDesign(randomDesign({ periodNs: 5 }), { plugins, flow: "limits-repair" })
    ).run();
    expect([before.violations > 0, after.violations]).toEqual([true, 0]);
  });

  test("the timer", async () => {
    const pessimist = replacing(Timer, (standard) => ({
      get tnsNs() {
        return standard.tnsNs - 100;
      },
    }));
    const [{ step }, standard] = [await loop({}, pessimist), await loop({})];
    expect(step.after).toEqual({ ...standard.step.after, tnsNs: standard.step.after.tnsNs - 100 });
  });

  test("the prices", async () => {
    const indifferent = replacing(Prices, () => ({ ofGate: () => 0 }));
    const { step } = await loop({}, indifferent);
    expect([step.moves.sizing.tried, step.moves.buffering.kept > 0]).toEqual([0, true]);
  });
});
