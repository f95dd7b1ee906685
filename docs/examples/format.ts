import { Design, definePlugin, type Format, InputError, NONE } from "tauten";
import { createDesign } from "tauten/design";

/** A line for each port (`input NAME NET`) and each instance (`CELL NAME NET…`, with the nets in the order of its pins). */
const gates: Format = {
  name: "gates",
  extension: ".gates",
  read({ name: file, bytes }, library) {
    const design = createDesign("top", library);
    const netOf = (name: string) => design.findNet(name) ?? design.addNet(name);
    for (const [index, line] of bytes.toString().trim().split("\n").entries()) {
      const [kind, name, ...nets] = line.trim().split(/\s+/);
      const cell = library.find(kind);
      if (kind === "input" || kind === "output")
        design.connect(design.addPort({ name, direction: kind }).pin, netOf(nets[0]));
      else if (cell?.pins.length !== nets.length)
        throw new InputError(`No cell "${kind}" has ${nets.length} pins.`, { file, line: index + 1 });
      else {
        const instance = design.addInstance(cell, name);
        for (const [pin, net] of nets.entries())
          if (net !== "-") design.connect(design.pinOf(instance, pin), netOf(net));
      }
    }
    return design;
  },
  write(services) {
    const design = services.get(Design);
    const ports = design.ports.map(({ direction, name, pin }) => [direction, name, design.netName(design.netOf(pin))]);
    const instances = design.instances().map((instance) => {
      const { name, pins } = design.cellOf(instance);
      const nets = pins.map((_, pin) => design.netOf(design.pinOf(instance, pin)));
      return [name, design.instanceName(instance), ...nets.map((net) => (net === NONE ? "-" : design.netName(net)))];
    });
    return [...ports, ...instances].map((words) => `${words.join(" ")}\n`).join("");
  },
};

export default definePlugin({ name: "gates", formats: [gates] });
