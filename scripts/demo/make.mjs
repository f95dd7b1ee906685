// Writes fixtures/demo: the cell library, and the filter placed for wirelength by annealing. Run `npm run build` first.
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Random } from "../../dist/core/base/random.js";
import { formatDef } from "../../dist/core/testing/def-text.js";
import { CELLS, lef, liberty, ROW_UM, SITE_UM } from "./cells.mjs";
import { filter } from "./filter.mjs";

const UTILISATION = 0.6;
const MOVES_PER_TEMPERATURE = 150_000;

const { inputs, outputs, gates } = filter();
const sitesOf = (gate) => CELLS.find(({ name }) => name === gate.cell).sites;
const totalSites = gates.reduce((sum, gate) => sum + sitesOf(gate), 0) / UTILISATION;
const rowCount = Math.round(Math.sqrt((totalSites * SITE_UM) / ROW_UM));
const siteCount = Math.ceil(totalSites / rowCount);
const slotsPerRow = Math.ceil(gates.length / rowCount);
const slotUm = (siteCount * SITE_UM) / slotsPerRow;
const ports = [inputs, outputs].flatMap((names, side) =>
  names.map((name, i) => ({
    name,
    isInput: side === 0,
    xUm: side * siteCount * SITE_UM,
    yUm: (rowCount * ROW_UM * (i + 0.5)) / names.length,
  })),
);

/** Anneals the gates on a grid of equal slots. Returns each slot's gate. */
function anneal() {
  const random = new Random(1);
  const slots = random.shuffle(Array.from({ length: rowCount * slotsPerRow }, (_, i) => gates[i]));
  const nets = new Map(ports.map((port) => [port.name, [port]]));
  for (const gate of gates) {
    gate.nets = Object.values(gate.pins).flatMap((name) =>
      name === "clk" ? [] : [nets.get(name) ?? nets.set(name, []).get(name)],
    );
    for (const net of gate.nets) net.push(gate);
  }
  const put = (gate, slot) => {
    slots[slot] = gate;
    if (gate) [gate.xUm, gate.yUm] = [(slot % slotsPerRow) * slotUm, Math.floor(slot / slotsPerRow) * ROW_UM];
  };
  const swap = (a, b, first = slots[a], second = slots[b]) => [put(first, b), put(second, a)];
  const hpwlUm = (net) => {
    let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
    for (const { xUm, yUm } of net) {
      left = Math.min(left, xUm);
      right = Math.max(right, xUm);
      bottom = Math.min(bottom, yUm);
      top = Math.max(top, yUm);
    }
    return right - left + top - bottom;
  };
  const lengthUm = (gate) => gate?.nets.reduce((sum, net) => sum + hpwlUm(net), 0) ?? 0;
  slots.forEach(put);
  for (let temperatureUm = 40; temperatureUm > 0.2; temperatureUm *= 0.95) {
    const step = () => Math.round((2 * random.fraction() - 1) * (2 + temperatureUm));
    for (let move = 0; move < MOVES_PER_TEMPERATURE; move++) {
      const a = random.below(slots.length);
      const b = a + step() + step() * slotsPerRow;
      if (b < 0 || b >= slots.length) continue;
      const beforeUm = lengthUm(slots[a]) + lengthUm(slots[b]);
      swap(a, b);
      if (lengthUm(slots[a]) + lengthUm(slots[b]) - beforeUm > -temperatureUm * Math.log(random.fraction())) swap(a, b);
    }
  }
  return slots;
}

const slots = anneal();
const components = Array.from({ length: rowCount }, (_, row) => {
  const members = slots.slice(row * slotsPerRow, (row + 1) * slotsPerRow).filter(Boolean);
  const stretch = (siteCount - 1) / members.reduce((sum, gate) => sum + sitesOf(gate), 0);
  if (stretch < 1) throw new Error(`Row ${row} overflows.`);
  let used = 0;
  const placed = members.map((gate) => {
    const site = 1 + Math.floor(used * stretch);
    used += sitesOf(gate);
    return { name: gate.name, cell: gate.cell, pins: gate.pins, row, site };
  });
  return [{ name: `tap${row}`, cell: "TAP", pins: {}, row, site: 0, isFixed: true }, ...placed];
}).flat();

const write = (name, content) => writeFileSync(new URL(`../../fixtures/demo/${name}`, import.meta.url), content);
write(
  "cells.lib",
  `/* Made by scripts/demo/make.mjs. The figures are invented, and describe no real process. */\n${liberty().join("\n")}\n`,
);
write("cells.lef", `# Made by scripts/demo/make.mjs.\n${lef().join("\n")}\n`);
write("filter.def.gz", gzipSync(formatDef({ name: "filter", rowCount, siteCount, ports, components })));
