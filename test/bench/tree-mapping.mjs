// A least-delay tree mapper in the manner of SIS's `map -n 1`, for repeating experiments that were made with it.
// ABC's mappers cannot stand in: they hash the network's structure first, which merges every duplicate.

const MAX_LEAVES = 6;
const TOLERANCE = 1e-9;

function permutations(items) {
  if (items.length <= 1) return [items];
  return items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}

const truthKey = (count, isTrue) => Array.from({ length: 1 << count }, (_, bits) => Number(isTrue(bits))).join("");

/** A gate's pins, with each one's delay as the mean of rise and fall. */
function linearGate({ name, pins, arcs, areaUm2 }) {
  const inputs = arcs.map((arc) => {
    const tables = arc.delayNs.filter(Boolean);
    const at = (load) => tables.reduce((sum, table) => sum + table.at(0, load, 0), 0) / tables.length;
    return { name: pins[arc.from].name, load: pins[arc.from].capacitanceFf, block: at(0), drive: at(1) - at(0) };
  });
  return { name, inputs, output: pins.at(-1).name, area: areaUm2 };
}

/** Every way to wire each gate to some leaves, in either phase, by the function that results. */
function matchesOf(library) {
  const matches = new Map();
  for (const cell of library.cells.filter(({ inputCount }) => inputCount > 0 && inputCount <= MAX_LEAVES)) {
    const gate = linearGate(cell);
    const table = cell.pins.at(-1).function;
    for (const leafOfPin of permutations([...gate.inputs.keys()])) {
      for (let inverted = 0; inverted < 1 << cell.inputCount; inverted++) {
        const key = truthKey(cell.inputCount, (bits) =>
          table.at(leafOfPin.reduce((minterm, leaf, pin) => minterm | (((bits >> leaf) & 1) << pin), 0) ^ inverted),
        );
        if (!matches.has(key)) matches.set(key, []);
        matches.get(key).push({ gate, leafOfPin, inverted });
      }
    }
  }
  return matches;
}

/** Returns a function that maps a combinational design of NAND2s and inverters, and gives the result as BLIF. */
export function treeMapper(library) {
  const matches = matchesOf(library);
  const inverters = library.repeaters.filter((cell) => cell.repeater === "inverter").map(linearGate);
  const typical = linearGate(library.find("nand2")).inputs[0];

  return (design) => {
    const isRoot = (net) => design.sinksOf(net).length !== 1 || design.isPort(design.sinksOf(net)[0]);
    const faninsOf = (net) => {
      const gate = design.instanceOf(design.driverOf(net));
      if (gate < 0) return [];
      return Array.from({ length: design.cellOf(gate).inputCount }, (_, i) => design.netOf(design.pinOf(gate, i)));
    };
    const isLeaf = (net) => isRoot(net) || faninsOf(net).length === 0;

    function cutsOf(net) {
      const [first, second = [[]]] = faninsOf(net).map((fanin) => [[fanin], ...(isLeaf(fanin) ? [] : cutsOf(fanin))]);
      return first
        .flatMap((a) => second.map((b) => [...new Set([...a, ...b])]))
        .filter((cut) => cut.length <= MAX_LEAVES);
    }

    /** The gates that can give a net, or its complement, each with the signal at each of its pins. */
    const optionsOf = memoized((net, phase) =>
      cutsOf(net).flatMap((cut) => {
        const valueAt = (at, bits) =>
          cut.includes(at) ? (bits >> cut.indexOf(at)) & 1 : !faninsOf(at).every((fanin) => valueAt(fanin, bits));
        const found = matches.get(truthKey(cut.length, (bits) => Number(valueAt(net, bits)) !== phase)) ?? [];
        return found.map(({ gate, leafOfPin, inverted }) => ({
          gate,
          feeds: leafOfPin.map((leaf, pin) => signal(cut[leaf], (inverted >> pin) & 1, gate.inputs[pin].load)),
        }));
      }),
    );

    function fastest(options, load) {
      let best = { arrival: Infinity, area: Infinity };
      for (const { gate, feeds } of options) {
        const arrival = Math.max(...gate.inputs.map((pin, i) => feeds[i].arrival + pin.block + pin.drive * load));
        const area = feeds.reduce((sum, feed) => sum + feed.area, gate.area);
        if (arrival < best.arrival - TOLERANCE || (arrival < best.arrival + TOLERANCE && area < best.area))
          best = { arrival, area, gate, feeds };
      }
      return best;
    }

    const inverting = (feedFor) => inverters.map((gate) => ({ gate, feeds: [feedFor(gate.inputs[0].load)] }));
    const built = (net, phase, load) =>
      fastest([...optionsOf(net, phase), ...inverting((own) => fastest(optionsOf(net, 1 - phase), own))], load);

    /** A tree is mapped before those that it feeds, so its load is a guess: a typical pin for each fanout. */
    const root = memoized((net) => {
      const load = design.sinksOf(net).length * typical.load;
      return faninsOf(net).length === 0 ? { arrival: typical.drive * load } : built(net, 0, load);
    });

    const signal = memoized((net, phase, load) => {
      if (!isLeaf(net)) return built(net, phase, load);
      const wire = { arrival: root(net).arrival, area: 0, net };
      return phase === 0
        ? wire
        : fastest(
            inverting(() => wire),
            load,
          );
    });

    const portsOf = (direction) => design.ports.filter((port) => port.direction === direction);
    const portName = (port) => port.name.split(" ")[0];
    const names = new Map(design.ports.toReversed().map((port) => [design.netOf(port.pin), portName(port)]));
    const nameOf = (net) => names.get(net) ?? `root_${net}`;
    const lines = [];
    let inner = 0;
    function write({ net, gate, feeds }, name = `inner_${inner++}`) {
      if (gate === undefined) return nameOf(net);
      const connections = gate.inputs.map((pin, i) => `${pin.name}=${write(feeds[i])}`);
      lines.push(`.gate ${gate.name} ${connections.join(" ")} ${gate.output}=${name}`);
      return name;
    }
    for (const net of design.nets().filter((other) => design.driverOf(other) >= 0 && isLeaf(other))) {
      const driver = design.driverOf(net);
      if (faninsOf(net).length > 0) write(root(net), nameOf(net));
      else if (!design.isPort(driver))
        lines.push(`.gate ${design.cellPinOf(driver).function.constant ? "one" : "zero"} O=${nameOf(net)}`);
    }
    const [inputs, outputs] = ["input", "output"].map((direction) => portsOf(direction).map(portName).join(" "));
    return [`.model ${design.name}`, `.inputs ${inputs}`, `.outputs ${outputs}`, ...lines, ".end\n"].join("\n");
  };
}

function memoized(compute) {
  const known = new Map();
  return (...args) => {
    const key = args.join();
    if (!known.has(key)) known.set(key, compute(...args));
    return known.get(key);
  };
}
