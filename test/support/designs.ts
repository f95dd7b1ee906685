import { NONE } from "tauten";
import { insertBuffer } from "tauten/design";
import { Legalizer } from "tauten/physical";
import { InputError } from "../../core/base/errors.ts";
import { Random } from "../../core/base/random.ts";
import { canRemoveBuffer, canRewire, exchangeInputs, removeBuffer } from "../../core/design/edits/gates.ts";
import { loadDesign } from "../../core/formats/load-design.ts";
import { IncrementalTimer } from "../../core/timing/incremental-timer.ts";
import { DEMO, readText } from "./outside.ts";

export const LIBERTY = readText(DEMO, "cells.lib");
export const LEF = readText(DEMO, "cells.lef");

/** Loads a design from texts or bytes, by kind. Each file is named after its kind; `others` are files for `source`. */
export function load({ others = {}, settings = {}, ...given }) {
  const contents = { liberty: LIBERTY, ...(given.def === undefined ? {} : { lef: LEF }), ...given };
  const stored = new Map(Object.entries(others));
  const files = {};
  for (const [kind, content] of Object.entries(contents)) {
    if (content === undefined) continue;
    const names = [content]
      .flat()
      .map((part, i) => [...stored.set(i === 0 ? kind : `${kind}${i}`, part).keys()].at(-1));
    files[kind] = kind === "def" || kind === "spef" ? names[0] : names;
  }
  const warnings = [];
  const warn = (message, place) => warnings.push(`${place?.file}:${place?.line}: ${message}`);
  const fetch = (path, namedAt) => {
    if (!stored.has(path)) throw new InputError(`There is no file "${path}".`, namedAt);
    return Buffer.from(stored.get(path));
  };
  const loaded = loadDesign({ ...files, ...settings }, warn, undefined, fetch);
  return { ...loaded, warnings, timer: new IncrementalTimer(loaded.design) };
}

export function slacksOf(timer, bound = 0) {
  const slacks = timer.endpoints.map((pin) => [timer.design.pinName(pin), timer.endpointSlackNs(pin, bound)]);
  return Object.fromEntries(slacks.filter(([, slackNs]) => slackNs < Infinity));
}

/** The pins of each net that has any, by name, whatever the net itself is called. */
export function connectivityOf(design) {
  const nets = design.nets().filter((net) => design.pinCountOf(net) > 0);
  return nets
    .map((net) =>
      [
        ...design
          .pinsOn(net)
          .map((pin) => design.pinName(pin))
          .sort(),
        design.tieOf(net) ?? [],
      ]
        .flat()
        .join(" "),
    )
    .sort();
}

export function errorOf(action) {
  try {
    action();
  } catch (error) {
    if (error.name === "InputError") return error.message;
    throw error;
  }
  throw new Error("The input was accepted.");
}

/** Returns a function that makes one random edit of any kind. With `keepsLogic` false, some edits rewire blindly. */
export function randomEditor(project, seed, keepsLogic = false) {
  const { design } = project;
  const random = new Random(seed);
  const { rightDbu, topDbu } = design.floorplan.die;
  const place = (instance) => project.get(Legalizer).place(instance, random.below(rightDbu), random.below(topDbu));
  const someNet = () =>
    random.pick(design.nets().filter((net) => canRewire(design, net) && design.sinksOf(net).length > 0));
  const edits = [
    (instance) =>
      design.canResize(instance) &&
      (design.resize(instance, random.pick(design.library.sizesOf(design.cellOf(instance)))) ?? place(instance)),
    (instance) => design.canMove(instance) && place(instance),
    () => {
      const sinks = random.shuffle(design.sinksOf(someNet()));
      place(insertBuffer(design, design.library.find("BUF_X2"), sinks.slice(random.below(sinks.length))));
    },
    () => {
      const buffers = design.instances().filter((instance) => canRemoveBuffer(design, instance));
      if (buffers.length > 0) removeBuffer(design, random.pick(buffers));
    },
    (instance) =>
      design.cellOf(instance).name.startsWith("NAND") &&
      design.canRemove(instance) &&
      exchangeInputs(design, instance, [[0, 1]]),
  ];
  const blindEdits = [
    () => design.connect(random.pick(design.sinksOf(someNet())), someNet()),
    () => design.disconnect(random.pick(design.pinsOn(someNet()))),
    (instance) => design.canRemove(instance) && design.removeInstance(instance),
    () => {
      const net = someNet();
      const instance = design.addInstance(design.library.find(random.pick(["TIE0", "INV_X1", "DFF_X1"])));
      if (random.below(2) === 0 && design.driverOf(net) !== NONE) design.disconnect(design.driverOf(net));
      design.connect(design.outputOf(instance), net);
    },
  ];
  return () => random.pick(keepsLogic || random.below(4) > 0 ? edits : blindEdits)(random.pick(design.instances()));
}
