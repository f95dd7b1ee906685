import { Random } from "tauten/base";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { costsOf, placeAnalytically } from "../../../plugins/network-flow/common/analytical.ts";
import { Criticality } from "../../../plugins/network-flow/common/criticality.ts";
import { delaysNs, lengthUm, sensitivities, starWeights } from "../../../plugins/network-flow/common/elmore.ts";
import { FlowLegalizer } from "../../../plugins/network-flow/common/flow-legalizer.ts";
import { freeSites, pack, Segments } from "../../../plugins/network-flow/common/row-segments.ts";
import { multiStarWeights } from "../../../plugins/network-flow/power-constrained-place/multi-star.ts";
import { multiplierOf } from "../../../plugins/network-flow/power-constrained-place/multiplier.ts";

const sum = (values) => values.reduce((a, b) => a + b, 0);

test("the three terms and their sensitivity are those worked out from section 5", () => {
  const wire = { ohmPerUm: 0.076, ffPerUm: 0.118 };
  const view = (addedUm) => ({
    driverNsPerFf: 1440e-6,
    netUm: 1500 + addedUm,
    sinkUm: 1000 + addedUm,
    sinkFf: 1,
    othersFf: 1,
  });
  expect(delaysNs(wire, view(0)).map((ns) => 1000 * ns)).toEqual(
    [257.76, 4.56, 3.382].map((ps) => expect.closeTo(ps, 6)),
  );
  const slopes = [
    sum(Object.values(sensitivities(wire, view(0)))),
    (sum(delaysNs(wire, view(1))) - sum(delaysNs(wire, view(-1)))) / 2,
  ];
  expect(slopes.map((slope) => 1000 * slope)).toEqual([0.184588, 0.184588].map((ps) => expect.closeTo(ps, 6)));
});

test("at equal slack, a path of ten nets weighs each twice as much as one of five", async () => {
  const builder = new DesignBuilder().sdc("set_max_delay 0 -to [all_outputs]");
  for (const [name, count] of [
    ["a", 10],
    ["b", 5],
  ]) {
    builder.input(`${name}0`).output(`${name}${count - 1}`);
    for (let net = 1; net < count; net++)
      builder.gate(`g${name}${net}`, "INV_X1", { A: `${name}${net - 1}`, Y: `${name}${net}` });
  }
  const { design, timer } = await openDesign(builder);
  const criticality = new Criticality(timer, { epsilon: 0.1, paths: 10 });
  const perSlack = ["a3", "b3"].map((net) => {
    const driver = design.driverOf(design.findNet(net));
    return (timer.slackNs(driver) - timer.worstSlackNs + 0.1 * timer.periodNs) / criticality.allocatedNs(driver);
  });
  expect(perSlack).toEqual([expect.closeTo(10), expect.closeTo(5)]);
});

describe("analytical placement", () => {
  const model = { wire: { ohmPerUm: 30, ffPerUm: 0.2 }, weightsOf: starWeights };
  /** Two cells on a path between two ports, each with a busy side net that pulls it elsewhere. */
  function twoCells(seed, activity = 1) {
    const random = new Random(seed);
    const pin = (cell) => ({ cell, xUm: random.below(100), yUm: 0, loadFf: 1 });
    const [a, b] = [pin(0), pin(1)];
    const net = (pins, allocatedNs, uwPerUm) => ({
      pins,
      critical: [1],
      worst: 1,
      driverNsPerFf: (1 + random.below(5)) / 1000,
      allocatedNs,
      uwPerUm: activity * uwPerUm,
    });
    return [
      net([pin(-1), a, pin(-1)], 0.01, 0.1),
      net([a, b], 0.01, 0.1),
      net([b, pin(-1)], 0.01, 0.1),
      net([pin(-1), a], 1, 1),
      net([pin(-1), b], 1, 1),
    ];
  }
  const grid = (nets) =>
    Array.from({ length: 101 * 101 }, (_, at) => {
      const shifts = [at % 101, Math.floor(at / 101)].map((xUm, cell) => [
        cell,
        { xUm: xUm - nets[1].pins[cell].xUm, yUm: 0 },
      ]);
      return costsOf(nets, new Map(shifts), model);
    });
  const placed = (nets, weight) => costsOf(nets, placeAnalytically([0, 1], nets, model, weight), model);

  test.for([1, 2, 3])("case %i comes within 3% of a grid search, with or without a binding cap on power", (seed) => {
    const nets = twoCells(seed);
    const all = grid(nets);
    const results = [0, 0.03, 0.1, 0.3, 3].map((weight) => placed(nets, weight));
    expect(results[0].timing / Math.min(...all.map(({ timing }) => timing))).toBeLessThan(1.03);
    for (const [at, { timing, powerUw }] of results.entries()) {
      expect(
        timing / Math.min(...all.filter((other) => other.powerUw <= powerUw + 1e-9).map((other) => other.timing)),
      ).toBeLessThan(1.03);
      expect(powerUw).toBeLessThanOrEqual(1.01 * results[Math.max(at - 1, 0)].powerUw);
      expect(timing).toBeGreaterThanOrEqual(0.99 * results[Math.max(at - 1, 0)].timing);
    }
  });

  test("a group with no fixed pin stays where it is", () => {
    const shifts = placeAnalytically([0, 1], [twoCells(1)[1]], model);
    expect(Math.abs(sum([...shifts.values()].map(({ xUm }) => xUm)))).toBeLessThan(1e-3);
  });
});

describe("the flow legaliser", () => {
  const distance = (_, dxUm, dyUm) => [Math.abs(dxUm) + Math.abs(dyUm), 0];
  let nextId = 0;
  function laneOf(yUm, sites, widths) {
    const rowCells = widths.map((width, at) => ({ id: nextId++, sites: width, xUm: sum(widths.slice(0, at)), yUm }));
    return { xUm: 0, yUm, pitchUm: 1, heightUm: 1, sites, rowCells };
  }
  const faultsOf = (segments) =>
    segments.flatMap((segment) =>
      segment.rowCells.filter(
        ({ xUm, yUm, sites }, at) =>
          yUm !== segment.yUm ||
          !Number.isInteger(xUm) ||
          xUm < 0 ||
          xUm + sites > (segment.rowCells[at + 1]?.xUm ?? segment.sites),
      ),
    );

  test("a flow of 2 moves a cell of 5 into a row with 3 free, and a later round clears the excess", () => {
    const segments = [laneOf(0, 13, [5, 5, 5]), laneOf(1, 13, [2, 8]), laneOf(2, 13, [6])];
    const legalizer = new FlowLegalizer(new Segments(segments), distance);
    legalizer.run([]);
    expect([legalizer.rounds > 1, segments.map(freeSites), faultsOf(segments)]).toEqual([true, [3, 0, 5], []]);
  });

  test("on nearly full rows no cell is lost or overlaps, for at most 40% more movement than exhaustive search", () => {
    const random = new Random(1);
    const totals = [0, 0];
    for (let run = 0; run < 40; run++) {
      const segments = [0, 1, 2].map((yUm) => laneOf(yUm, 10, [2 + random.below(3), 2 + random.below(3)]));
      const lifted = [0, 1].map(() => ({
        id: nextId++,
        sites: 2 + random.below(2),
        xUm: 7 * random.fraction(),
        yUm: 2 * random.fraction(),
      }));
      const homes = structuredClone([...segments.flatMap(({ rowCells }) => rowCells), ...lifted]);
      const movementOf = (some) =>
        sum(
          some
            .flatMap(({ rowCells }) => rowCells)
            .map(
              ({ id, xUm, yUm }) =>
                distance(
                  id,
                  ...["xUm", "yUm"].map((axis) => ({ xUm, yUm })[axis] - homes.find((home) => home.id === id)[axis]),
                )[0],
            ),
        );
      const exhaustive = Array.from({ length: 3 ** 8 }, (_, code) => {
        const tried = segments.map((segment) => ({ ...segment, rowCells: [] }));
        for (const [at, home] of homes.entries())
          tried[Math.floor(code / 3 ** at) % 3].rowCells.push({ ...home, yUm: Math.floor(code / 3 ** at) % 3 });
        if (tried.some((segment) => freeSites(segment) < 0) || run >= 8) return Infinity;
        for (const segment of tried) pack(segment, () => 1);
        return movementOf(tried);
      });
      // It makes no exchanges, which the very fullest rows would need.
      if (new FlowLegalizer(new Segments(segments), distance).run(lifted) === undefined) {
        expect(sum(homes.map(({ sites }) => sites))).toBeGreaterThanOrEqual(28);
        continue;
      }
      expect([sum(segments.map(({ rowCells }) => rowCells.length)), faultsOf(segments)]).toEqual([8, []]);
      if (run < 8) [totals[0], totals[1]] = [totals[0] + movementOf(segments), totals[1] + Math.min(...exhaustive)];
    }
    expect(totals[0] / totals[1]).toBeLessThan(1.4);
  });

  test("it gives up on cells that do not fit", () => {
    expect(
      new FlowLegalizer(new Segments([laneOf(0, 6, [5]), laneOf(1, 6, [5])]), distance).run([
        { id: -1, sites: 2, xUm: 0, yUm: 0.5 },
      ]),
    ).toBeUndefined();
  });
});

describe("power-constrained-place", () => {
  test("the multi-star length of the worked example lies between the star's and the half-perimeter", () => {
    const pins = [
      [0, 5],
      [10, 5],
      [5, 0],
      [5, 10],
      [4, 5],
      [6, 5],
    ].map(([xUm, yUm]) => ({ xUm, yUm }));
    expect([multiStarWeights, starWeights].map((weightsOf) => lengthUm(pins, weightsOf(pins)))).toEqual([
      expect.closeTo(20.667, 3),
      22,
    ]);
  });

  test("the closed form has the worked values, and uniform sampling agrees", () => {
    const moves = Array.from({ length: 100 }, (_, at) => ({ gain: at === 0 ? 10 : 0, powerUw: [2, -1][at] ?? 0 }));
    const { weight, reserveUw } = multiplierOf({ moves, globalUw: 50, detailedUw: 10 }, 45);
    expect([weight, reserveUw]).toEqual([expect.closeTo(1.5698, 4), expect.closeTo(8.953, 3)]);
    const random = new Random(1);
    const samples = Array.from({ length: 100_000 }, () => [10 * random.fraction(), 3 * random.fraction() - 1]);
    expect(sum(samples.map(([gain, power]) => (weight * power > gain ? power : 0))) / 1000).toBeCloseTo(13.953, 0);
  });

  async function placedWith(use, options, rate = 1) {
    const sdc = Array.from(
      { length: 6 },
      (_, input) => `set_switching_activity -toggle_rate ${rate * (input + 1) * 1e-3} in${input}`,
    );
    const builder = randomDesign({ seed: 1, gateCount: 60 }).sdc(
      [...sdc, `set_switching_activity -toggle_rate ${rate * 1e-3} [get_nets {state* reset_n}]`].join("\n"),
    );
    // Wire power can only grow from a placement that has the least wire.
    const flow = [
      { use: "global-place", with: { timing: false } },
      { use, with: { rounds: 6, ...options } },
    ];
    const { before, after } = (await (await openDesign(builder, { config: { flow, report: ["wirePower"] } })).run())
      .steps[1];
    return { period: after.periodNs / before.periodNs, power: after.wirePowerUw / before.wirePowerUw };
  }

  test("it gains within a cap that flow-place breaks, whatever the scale of the activities", async () => {
    const [free, capped] = [
      await placedWith("flow-place"),
      await placedWith("power-constrained-place", { allowance: 0.005 }),
    ];
    expect([free.power > 1.005, capped.power <= 1.005, capped.period < 1]).toEqual([true, true, true]);
    expect((await placedWith("power-constrained-place", { allowance: 0.005 }, 4)).period).toBeCloseTo(capped.period, 6);
  });
});
