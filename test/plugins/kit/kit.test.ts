import fc from "fast-check";
import { RISE } from "tauten";
import { boxAt } from "tauten/design";
import { boxOf } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { attemptHalves, attemptShares, StepSize } from "../../../plugins/kit/back-off.ts";
import { detourUm, halfPerimeterUm, overlaps } from "../../../plugins/kit/geometry.ts";
import { capOf, tnsGuard } from "../../../plugins/kit/guards.ts";
import { huffmanTree } from "../../../plugins/kit/huffman.ts";
import { fitLine, penalizedDelayNs, wireDelayNs } from "../../../plugins/kit/linear-gate.ts";
import { MultiplierSchedule } from "../../../plugins/kit/multiplier-schedule.ts";
import { maxOf, meanOf, minOf, range } from "../../../plugins/kit/numbers.ts";
import { cellSymmetriesOf, symmetricInputsOf } from "../../../plugins/kit/pin-symmetries.ts";
import { fanoutOf, inputsOf, outputsOf } from "../../../plugins/kit/pins.ts";
import { otherSizesOf, SizeEstimator } from "../../../plugins/kit/size-estimator.ts";
import { delayPerSlew } from "../../../plugins/kit/slew-sensitivity.ts";
import { hopsOf, pathAfter, pathBefore } from "../../../plugins/kit/worst-paths.ts";

async function timed(seed = 1) {
  const project = await openDesign(randomDesign({ seed, periodNs: 0.2 }));
  project.timer.update();
  return project;
}

describe("back-off", () => {
  test("shares halve down to an eighth, and grow back after a success", () => {
    const tried = [];
    expect(attemptShares((share) => tried.push(share) < 0)).toBe(false);
    expect(tried).toEqual([1, 0.5, 0.25, 0.125]);
    const step = new StepSize();
    const shares = [false, true, true].map((isKept) => step.adapt(isKept) ?? step.share);
    expect(shares).toEqual([0.5, 0.75, 1]);
  });

  test("halving keeps exactly the items that do not fail", () => {
    fc.assert(
      fc.property(fc.array(fc.boolean(), { maxLength: 16 }), (isGood) => {
        const kept = [];
        const attempt = (part) => part.every((item) => isGood[item]) && kept.push(...part) > 0;
        expect(attemptHalves([...isGood.keys()], 4, attempt)).toBe(isGood.includes(true));
        expect(kept).toEqual([...isGood.keys()].filter((item) => isGood[item]));
      }),
    );
  });

  test("halving stops at its depth", () => {
    const sizes = [];
    attemptHalves(range(8), 1, (part) => sizes.push(part.length) < 0);
    expect(sizes).toEqual([8, 4, 4]);
  });
});

describe("guards", () => {
  test("the TNS guard fails while a critical cell is far away, and holds again once it is back", async () => {
    const { design, timer } = await timed();
    const keepsTns = tnsGuard(timer);
    const gate = design.instanceOf(hopsOf(timer, timer.worstPaths(1)[0]).at(-1).driver);
    const transaction = design.begin();
    design.move(gate, { xDbu: 2000 * design.dbuPerUm, yDbu: 0, orientation: 0 });
    expect(keepsTns()).toBe(false);
    transaction.rollback();
    expect(keepsTns()).toBe(true);
  });

  test.each([
    [Infinity, 100, 0.5, 150],
    [120, 100, 0.5, 120],
    [80, 100, 0.5, 100],
    [120, 0, undefined, 120],
  ])("with a limit of %d, %d may grow by %s to %d", (ceiling, present, increase, cap) => {
    expect(capOf({ ceilingOf: () => ceiling }, "area", present, increase)).toBe(cap);
  });
});

test("only the first update of the multipliers forgets the old ones", () => {
  const steps = [];
  const settings = { firstScale: 0.5, scale: 0.25, memory: 0.9, tnsWeight: 1 };
  const schedule = new MultiplierSchedule({ update: (step) => steps.push(step) }, settings);
  for (const periodNs of [2, 8]) schedule.update(periodNs);
  expect(steps).toEqual([
    { scaleNs: 1, memory: 0, tnsWeight: 1 },
    { scaleNs: 2, memory: 0.9, tnsWeight: 1 },
  ]);
});

test("a Huffman tree of whole arrival times meets Kraft's bound", () => {
  fc.assert(
    fc.property(fc.array(fc.nat(9), { minLength: 1 }), (times) => {
      const bound = Math.ceil(Math.log2(times.reduce((sum, time) => sum + 2 ** time, 0)));
      expect(
        huffmanTree(
          [...times],
          (a, b) => b - a,
          (later) => later + 1,
        ),
      ).toBe(bound);
    }),
  );
});

describe("the linear model", () => {
  test("a fitted line satisfies the normal equations", () => {
    fc.assert(
      fc.property(
        fc.array(fc.nat(100), { minLength: 2, maxLength: 3 }),
        fc.integer({ min: 1, max: 9 }),
        (times, step) => {
          const timesNs = times.toSorted((a, b) => a - b);
          const loadsFf = timesNs.map((_, at) => 3 + at * step);
          const { intrinsicNs, nsPerFf } = fitLine(loadsFf, timesNs);
          const errors = timesNs.map((timeNs, at) => timeNs - intrinsicNs - nsPerFf * loadsFf[at]);
          expect(errors.reduce((sum, error) => sum + error)).toBeCloseTo(0, 9);
          expect(errors.reduce((sum, error, at) => sum + error * loadsFf[at], 0)).toBeCloseTo(0, 9);
        },
      ),
    );
    expect(fitLine([1, 3], [4, 2])).toEqual({ intrinsicNs: 3, nsPerFf: 0 });
  });

  test("only load beyond the limit is penalised", () => {
    const gate = { intrinsicNs: 1, nsPerFf: 2, maxLoadFf: 5 };
    expect(penalizedDelayNs(gate, 5)).toBe(11);
    expect(penalizedDelayNs(gate, 6)).toBeGreaterThan(13);
  });

  test("a wire's delay is that of a fine RC ladder", () => {
    const secondsPerStep = range(1000).map((step) => 0.4 * (0.02 * (step + 0.5) + 3) * 1e-15);
    const ladderNs = 1e9 * secondsPerStep.reduce((sum, seconds) => sum + seconds);
    expect(wireDelayNs({ ohmPerUm: 4, ffPerUm: 0.2 }, 100, 3)).toBeCloseTo(ladderNs, 12);
  });
});

describe("on a timed design", () => {
  test.each([1, 2, 3])(
    "the walks from any driver of the worst path retrace the timer's report (seed %d)",
    async (seed) => {
      const { design, timer } = await timed(seed);
      const [path] = timer.worstPaths(1);
      const drivers = hopsOf(timer, path).map(({ driver }) => driver);
      expect(drivers.length).toBeGreaterThan(3);
      for (const driver of drivers) {
        const walked = [...pathBefore(timer, driver).reverse(), driver, ...pathAfter(timer, driver)];
        expect(walked.filter((pin) => design.drives(pin))).toEqual(drivers);
        expect(walked.at(-1)).toBe(path.points.at(-1).pin);
      }
      expect(pathBefore(timer, drivers[2], 1).at(-1)).toBe(drivers[1]);
      expect(pathAfter(timer, drivers[0], 2)).toHaveLength(3);
    },
  );

  test("a size that is estimated to gain slack nearly always does, by the timer", async () => {
    const agreements = [];
    for (const seed of [1, 2, 3]) {
      const project = await timed(seed);
      const { design, timer } = project;
      const estimator = new SizeEstimator(project);
      for (const { driver } of hopsOf(timer, timer.worstPaths(1)[0]).slice(1)) {
        const gate = design.instanceOf(driver);
        const slackNs = () =>
          Math.min(...inputsOf(design, gate).map((pin) => timer.slackNs(design.driverOf(design.netOf(pin)))));
        for (const cell of otherSizesOf(design, gate)) {
          timer.update();
          const estimatedNs = estimator.slackNs(gate, cell) - estimator.slackNs(gate, design.cellOf(gate));
          const beforeNs = slackNs();
          const transaction = design.begin();
          design.resize(gate, cell);
          if (estimatedNs > 0) agreements.push(slackNs() > beforeNs);
          transaction.rollback();
        }
      }
    }
    expect(agreements.length).toBeGreaterThan(20);
    expect(agreements.filter(Boolean).length / agreements.length).toBeGreaterThan(0.9);
  });

  test("slew sensitivity predicts what a slower input costs", async () => {
    const slackWith = async (slewNs) => {
      const builder = new DesignBuilder()
        .input("a")
        .output("y")
        .gate("u", "INV_X1", { A: "a", Y: "m" })
        .gate("v", "INV_X1", { A: "m", Y: "y" });
      const { design, timer } = await openDesign(builder.sdc(`set_input_transition ${slewNs} a`));
      timer.update();
      const sink = design.findPin("u/A");
      const slackNs = (edge) => timer.local.requiredNs(sink, edge) - timer.local.arrivalNs(sink, edge);
      return { slackNs: slackNs(RISE), slewNs: timer.local.slewNs(sink, RISE), rate: delayPerSlew(timer, sink, RISE) };
    };
    const [fast, slow] = [await slackWith(0.05), await slackWith(0.055)];
    expect(fast.rate).toBeGreaterThan(0.05);
    expect(fast.rate).toBeCloseTo((fast.slackNs - slow.slackNs) / (slow.slewNs - fast.slewNs), 2);
  });

  test("two inputs share a class exactly if swapping them changes no output, and no listed swap does", async () => {
    const { library } = (await timed()).design;
    for (const cell of library.cells.filter((one) => one.isCombinational && !one.isSpecial)) {
      const inputs = range(cell.inputCount);
      const keepsFunction = (sources) =>
        range(2 ** cell.inputCount).every((row) => {
          const swapped = sources.reduce((bits, source, input) => bits | (((row >> source) & 1) << input), 0);
          return cell.pins.slice(cell.inputCount).every((pin) => pin.function.at(row) === pin.function.at(swapped));
        });
      for (const members of symmetricInputsOf(cell))
        for (const a of members)
          expect(inputs.filter((b) => keepsFunction(inputs.with(a, b).with(b, a)))).toEqual(members);
      for (const { sources } of cellSymmetriesOf(cell).swaps) expect(keepsFunction(sources)).toBe(true);
    }
    expect(cellSymmetriesOf(library.cells.find(({ name }) => name === "AOI22_X1")).groups).toHaveLength(1);
  });

  test("an instance's inputs and outputs go by direction, and an open output has no fanout", async () => {
    const { design } = await timed();
    const adder = design.addInstance(design.library.cells.find(({ name }) => name === "FA_X1"));
    expect(inputsOf(design, adder).map((pin) => design.drives(pin))).toEqual([false, false, false]);
    expect(outputsOf(design, adder).map((pin) => [design.drives(pin), fanoutOf(design, pin)])).toEqual([
      [true, []],
      [true, []],
    ]);
  });
});

describe("geometry and numbers", () => {
  const point = fc.record({ xUm: fc.nat(20), yUm: fc.nat(20) });

  test("a detour is the growth of the half-perimeter", () => {
    fc.assert(
      fc.property(fc.array(point, { minLength: 1 }), point, (points, added) => {
        expect(detourUm(boxOf(points), added)).toBe(halfPerimeterUm([...points, added]) - halfPerimeterUm(points));
      }),
    );
  });

  test("boxes that only touch do not overlap", () => {
    expect([0, 1, 2, 3, 4].map((xDbu) => overlaps(boxAt(xDbu, 0, 2, 2), boxAt(2, 1, 2, 2)))).toEqual([
      false,
      true,
      true,
      true,
      false,
    ]);
  });

  test("lists may be longer than the stack", () => {
    const values = range(500_001);
    expect([minOf(values), meanOf(values), maxOf(values)]).toEqual([0, 250_000, 500_000]);
  });
});
