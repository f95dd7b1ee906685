import { FALL, RISE } from "tauten";
import { Legalizer, SiteIndex } from "tauten/physical";
import { openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";

test("the nearest free spot is the nearest of all those at which the cell is legal", async () => {
  const project = await openDesign(randomDesign({ gateCount: 12 }));
  const { design } = project;
  const [sites, random] = [project.get(SiteIndex), new Random(1)];
  const gate = design.findInstance("r0");
  const legal = design.floorplan.rows
    .flatMap(({ xDbu, yDbu, orientation, siteCount, pitchDbu }) =>
      Array.from({ length: siteCount }, (_, site) => ({ xDbu: xDbu + site * pitchDbu, yDbu, orientation })),
    )
    .filter((spot) => design.move(gate, spot) ?? sites.isLegal(gate));
  sites.setAside(gate);
  for (let round = 0; round < 200; round++) {
    const [xDbu, yDbu, reachDbu] = [35000, 35000, 4000].map((most) => random.below(most) + 0.5);
    const distanceOf = (spot) => Math.abs(spot.xDbu - xDbu) + Math.abs(spot.yDbu - yDbu);
    const leastDbu = Math.min(...legal.map(distanceOf));
    const spot = sites.nearestFreeSpot(design.cellOf(gate), xDbu, yDbu, reachDbu);
    expect(spot && distanceOf(spot)).toBe(leastDbu < reachDbu ? leastDbu : undefined);
    if (spot) expect(legal).toContainEqual(spot);
  }
});

test("a net's estimate after a trial edit is what the timer then finds, and leaves the timer's figures alone", async () => {
  const project = await openDesign(randomDesign({ gateCount: 40 }));
  const { design, timer } = project;
  const { local } = timer;
  const timesAt = (driver, arrivalOf, slewOf) =>
    design
      .sinksOf(design.netOf(driver))
      .flatMap((sink) => [RISE, FALL].flatMap((edge) => [arrivalOf(sink, edge), slewOf(sink, edge)]));
  const timed = (source, driver) => timesAt(driver, source.arrivalNs.bind(source), source.slewNs.bind(source));
  // The nets of inputs and registers have no inputs that an edit to their sinks could change.
  for (const driver of ["in0", "in1", "r0/Q", "r1/Q"].map((name) => design.findPin(name))) {
    timer.update();
    const before = timed(local, driver);
    const gate = design.instanceOf(design.sinksOf(design.netOf(driver))[0]);
    const transaction = design.begin();
    design.resize(gate, design.library.sizesOf(design.cellOf(gate)).at(-1));
    project.get(Legalizer).place(gate, 0, 0);
    const estimate = local.estimateNet(driver);
    const arrivalOf = (sink, edge) => estimate.arrivalNs[edge] + estimate.wireDelayNs(sink, edge);
    const estimated = timesAt(driver, arrivalOf, estimate.slewNs.bind(estimate));
    expect(timed(local, driver)).toEqual(before);
    expect(timed(timer, driver)).not.toEqual(before);
    for (const [i, timeNs] of timed(timer, driver).entries()) expect(estimated[i]).toBeCloseTo(timeNs, 7);
    transaction.rollback();
  }
});
