import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, onTestFinished, test } from "vitest";
import { launchChromium } from "../../support/browser.mjs";
import { experimentOf, STUDY_FILES } from "../../support/experiments.ts";
import { placedLuts, runFpga } from "../../support/fpga.ts";
import { DEMO, folderWith, needProgram, readJson, readText, tauten } from "../../support/outside.ts";

const MARKUP = "</script><img src=x>";
const ADDED_GREEN = [0, 166, 81];

/** Opens a report offline. The test fails on any error in the page, and on any request that it makes. */
async function open(context, ...folder) {
  needProgram(context, "chromium");
  const browser = await launchChromium();
  const page = await browser.newPage({ offline: true, viewport: { width: 1100, height: 900 } });
  const url = pathToFileURL(join(...folder, "report.html")).href;
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  onTestFinished(async () => {
    await browser.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** How many of the layout's pixels have a colour, or any at all, after the next frame. */
function countPixels(page, rgb?) {
  return page.locator("#layout").evaluate(async (canvas, wanted) => {
    await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    let count = 0;
    for (let at = 0; at < data.length; at += 4)
      if (data[at + 3] > 0 && (wanted ?? []).every((value, i) => data[at + i] === value)) count++;
    return count;
  }, rgb);
}

async function find(page, name) {
  await page.locator("#find").fill(name);
  await page.keyboard.press("Enter");
  return page.locator("#cell").textContent();
}

test("a run's page shows its steps, slacks and paths, and a layout that zooms, pans and marks changes", async (context) => {
  const project = await openDesign(randomDesign({ gateCount: 60 }), { flow: "closure" });
  const { steps, after } = await project.run();
  const ran = steps.filter(({ outcome }) => outcome !== "skipped");
  const folder = folderWith();
  project.write(folder);
  const page = await open(context, folder);
  expect(await page.locator(".verdict").textContent()).toContain(`to ${after.periodNs.toPrecision(4)} ns`);
  expect(await page.locator("tbody").first().locator("tr").count()).toBe(ran.length + 2);
  expect(await page.locator("tbody").nth(1).locator("td:first-child").allTextContents()).toEqual(
    Object.keys(steps.find(({ moves }) => moves).moves),
  );
  expect(await page.locator("#slack-before rect, #slack-after rect").count()).toBe(60);
  expect(await page.locator("#periodNs circle").count()).toBe(
    1 + steps.filter(({ outcome }) => outcome === "kept").length,
  );
  expect(await page.locator("summary").first().textContent()).toContain(after.worstSlackNs.toFixed(4));

  const added = project.design.instances().filter((id) => project.design.instanceName(id).startsWith("tauten"));
  expect(await countPixels(page, ADDED_GREEN)).toBe(0);
  await page.getByLabel(`${added.length} added`).check();
  expect(await countPixels(page, ADDED_GREEN)).toBeGreaterThan(added.length);
  const withPath = await countPixels(page);
  await page.getByLabel("critical path").uncheck();
  const whole = await countPixels(page);
  expect(whole).toBeLessThan(withPath);

  // A cell that is found lies under the middle, and stays under the pointer through a zoom and a drag.
  const name = project.design.instanceName(added[0]);
  expect(await find(page, name)).toContain(`${name} · ${project.design.cellOf(added[0]).name} · slack `);
  await page.locator("#layout").hover();
  const { x, y, width, height } = await page.locator("#layout").boundingBox();
  const near = await countPixels(page, ADDED_GREEN);
  await page.mouse.wheel(0, -1500);
  await expect.poll(() => countPixels(page, ADDED_GREEN), { timeout: 30_000 }).toBeGreaterThan(near);
  await page.mouse.down();
  await page.mouse.move(x + width / 2 - 300, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await page.mouse.move(x + width / 2, y + height / 2);
  expect(await page.locator("#cell").textContent()).not.toContain(`${name} ·`);
  await page.mouse.move(x + width / 2 - 300, y + height / 2);
  expect(await page.locator("#cell").textContent()).toContain(`${name} ·`);
  await page.getByRole("button", { name: "Fit" }).click();
  await expect.poll(() => countPixels(page), { timeout: 30_000 }).toBeLessThan(1.05 * whole);
});

test("an FPGA's page draws its grid, its duplicates and its critical path", async (context) => {
  const flow = [{ use: "spd", with: { effort: 0.3, lutIncrease: 0.2 } }];
  const { project, before, after } = await runFpga(await placedLuts(), flow);
  const folder = folderWith();
  project.write(folder);
  const page = await open(context, folder);
  expect(after.luts).toBeGreaterThan(before.luts);
  expect(await countPixels(page, [240, 241, 243])).toBeGreaterThan(50_000);
  for (const [label, rgb] of [
    ["duplicated", [0, 135, 90]],
    ["critical path", [28, 36, 48]],
  ]) {
    expect(await countPixels(page, rgb)).toBeGreaterThan(100);
    await page.getByLabel(label).uncheck();
    expect(await countPixels(page, rgb)).toBe(0);
  }
  const register = project.design.findInstance("state0");
  expect(await find(page, "state0")).toContain(
    `tile (${project.design.xDbu(register)}, ${project.design.yDbu(register)})`,
  );
  expect(await find(page, "in3")).toMatch(/^in3 · pad · slack/);
});

test("the layout of 100,000 cells opens, draws and finds a cell", async (context) => {
  needProgram(context, "chromium");
  const builder = new DesignBuilder({ sizeUm: 900 }).input("n0").output("y", "n100000");
  for (let i = 0; i < 100_000; i++)
    builder.gate(`u${i}`, "INV_X1", { A: i % 10 ? `n${i}` : `n${i / 10}`, Y: `n${i + 1}` });
  const project = await openDesign(builder, { config: { flow: [], outputs: [] } });
  await project.run();
  const folder = folderWith();
  project.write(folder);
  expect(readText(folder, "report.html").length).toBeLessThan(6e6);
  const page = await open(context, folder);
  expect(await countPixels(page)).toBeGreaterThan(50_000);
  expect(await find(page, "u99999")).toMatch(/^u99999 · INV_X1/);
});

/** A register that is the worst endpoint, under a name that no netlist would allow. */
function namedDesign(name) {
  const plugin = `
    import { createDesign, definePlugin } from "tauten";
    export default definePlugin({ name: "named", formats: [{ name: "named", extension: ".named", read({ bytes }, library) {
      const design = createDesign(bytes.toString(), library);
      const register = design.addInstance(library.find("DFF_X1"), bytes.toString());
      const [clock, loop] = [design.addNet("clk"), design.addNet("loop")];
      design.connect(design.addPort({ name: "clk", direction: "input" }).pin, clock);
      design.cellOf(register).pins.forEach((pin, i) => design.connect(design.pinOf(register, i), pin.isClock ? clock : loop));
      return design;
    } }] });`;
  const design = { liberty: join(DEMO, "cells.lib"), netlist: "x.named", sdc: "x.sdc" };
  const more = { plugins: ["./probe.mjs", "./named.mjs"], designs: [design], description: name };
  const experiment = experimentOf([{ name, flow: ["a"] }, "throw"], more);
  return {
    ...STUDY_FILES,
    "named.mjs": plugin,
    "x.named": name,
    "x.sdc": "create_clock -period 0.01 clk",
    "e.yaml": experiment,
  };
}

test.for([MARKUP, "=1+1"])("the name %s stays text in an experiment's page and CSV files", async (name, context) => {
  const folder = folderWith(namedDesign(name));
  expect(tauten(["compare", "e.yaml"], folder).status).toBe(1);
  const cell = name === MARKUP ? name : `'${name}`;
  expect(
    readText(folder, "out", "results.csv")
      .split("\n")[1]
      .split(",")
      .filter((one) => one.includes(name)),
  ).toEqual([cell, cell, `${cell}/D`]);
  expect(readText(folder, "out", "comparisons.csv")).toContain(`\n${cell},throw,`);
  const page = await open(context, folder, "out");
  expect(await page.locator("h1").textContent()).toBe(name);
  expect(await page.locator("#intervals").textContent()).toContain(name);
  expect(await page.locator("#design-choice button").textContent()).toBe(name);
  expect(await page.locator("tbody").first().textContent()).toContain(`it threw: ${name}`);
  expect(await page.locator("img").count()).toBe(0);
});

test("an instance's name stays text in a run's paths and layout", async (context) => {
  const project = await openDesign(new DesignBuilder().input("a").output("y"), { config: { flow: [], outputs: [] } });
  const { design } = project;
  const gate = design.addInstance(design.library.find("INV_X1"), MARKUP);
  for (const [index, net] of ["a", "y"].entries()) design.connect(design.pinOf(gate, index), design.findNet(net));
  design.move(gate, { xDbu: 0, yDbu: 0, orientation: 0 });
  await project.run();
  const folder = folderWith();
  project.write(folder);
  const page = await open(context, folder);
  expect(await page.locator("pre").first().textContent()).toContain(`${MARKUP}/Y`);
  expect(await find(page, MARKUP)).toContain(`${MARKUP} · INV_X1`);
  expect(await page.locator("img").count()).toBe(0);
});

test("an experiment's page draws every arm in each chart, for each metric", async (context) => {
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf([{ permute: ["sizing", "pin-swap", "a"] }]) });
  tauten(["compare", "e.yaml"], folder);
  const page = await open(context, folder, "out");
  expect(await page.locator(".verdict").textContent()).toBe(readJson(folder, "out", "results.json").summary);
  const counts = ["#intervals", "#against-areaUm2", "#against-seconds", "#trajectories"].map((id) =>
    page.locator(`${id} circle`).count(),
  );
  expect(await Promise.all(counts)).toEqual([6, 6, 6, 24]);
  await page.getByRole("button", { name: "power" }).click();
  expect(await page.locator("#intervals").textContent()).toContain("change in power");
});
