// The constraints of an awkward design, other than those that define its clocks.
import { Dice } from "./dice.mjs";
import { inputPinsOf, outputPinsOf, pathOf } from "./netlist.mjs";
import { cellObject, clockObject, Objects, pinObject, portObject } from "./objects.mjs";

const bound = (dice) => dice.option("-min", "-max");
const edge = (dice) => (dice.chance(0.3) ? dice.pick(["-rise", "-fall"]) : "");
const check = (dice) => dice.option("-setup", "-hold");

function portDelays({ circuit, dice, objects }) {
  const { has, clocks, dataInputs, dataOutputs, forwarded } = circuit;
  // OpenSTA gives no CRPR between an input and an output that share a generated clock's source path.
  const generatedSide = forwarded === undefined ? dice.pick(["input", "output"]) : "output";
  const delay = (direction, port, options = "") => {
    const isForwarded = direction === "output" && forwarded !== undefined && dice.chance(0.7);
    const clock = isForwarded
      ? forwarded
      : dice.pick(clocks.filter(({ isGenerated }) => !isGenerated || direction === generatedSide));
    const included = ["-source_latency_included", "-network_latency_included"];
    // OpenSTA leaves out the delays of the gates after an input with a reference pin, and takes a late clock there.
    const hasReference = direction === "output" && !has("propagated-clocks") && !has("partly-propagated-clocks");
    const reference = `-reference_pin ${pinObject(dice.pick(objects.registers), "CK")}`;
    const latency = has("port-latencies") ? dice.option(...included, ...(hasReference ? [reference] : [])) : "";
    return `set_${direction}_delay ${dice.number(-0.05, 0.4)} -clock ${clock.name} ${options} ${latency} ${portObject(port)}`;
  };
  const delaysOf = (direction) => (port) => {
    if (!has("port-delays")) return delay(direction, port);
    const options = () => `${bound(dice)} ${edge(dice)} ${dice.option("-clock_fall")} ${dice.option("-add_delay")}`;
    return dice.repeat(0, 3, (index) => delay(direction, port, index === 0 && dice.chance(0.6) ? "" : options()));
  };
  return [...dataInputs.flatMap(delaysOf("input")), ...dataOutputs.flatMap(delaysOf("output"))];
}

/** The `-from`, `-through` and `-to` of an exception. */
function pointsOf({ circuit: { has }, dice, objects }) {
  const { from, steps, to } = objects.path();
  // OpenSTA takes an edge through a cell at its outputs for the first point, and at any pin for later ones.
  const hasEdges = (role, object) => has("exception-edges") && !(role === "through" && object.includes("get_cells"));
  const option = (role, object) => `-${hasEdges(role, object) ? dice.option("rise_", "fall_") : ""}${role} ${object}`;
  const end = (role, names) => option(role, dice.chance(0.25) ? objects.clock() : dice.pick(names));
  const throughs = has("throughs") ? steps.filter(() => dice.chance(1 / steps.length)).slice(0, 3) : [];
  const roles = dice.pick([["from"], ["to"], ["from", "to"], ...(throughs.length > 0 ? [[]] : [])]);
  return [
    roles.includes("from") ? end("from", from) : "",
    // OpenSTA does not let a net or a module's pin be followed by one of its own loads.
    ...throughs.flatMap((names, index) => {
      const isLast = index === throughs.length - 1;
      const name = dice.pick(names.filter((some) => isLast || !/get_nets|get_pins [^{]*_/.test(some)));
      return name === undefined ? [] : option("through", name);
    }),
    // OpenSTA loses a path delay through a register's output if its -to has that register too.
    roles.includes("to") ? end("to", throughs.includes(steps[0]) ? to.slice(0, 1) : to) : "",
    has("exception-edges") && roles.length === 0 ? edge(dice) : "",
  ].join(" ");
}

function pathDelay(dice, points) {
  return dice.chance(0.6)
    ? `set_max_delay ${dice.number(0.2, 1.2)} ${points}`
    : `set_min_delay ${dice.number(0, 0.5)} ${points}`;
}

/** By feature, in the order in which they are written. */
const COMMANDS = {
  "propagated-clocks": ({ circuit }) => {
    const real = circuit.clocks.filter(({ source }) => source !== undefined);
    return `set_propagated_clock [get_clocks {${real.map(({ name }) => name).join(" ")}}]`;
  },
  "partly-propagated-clocks": ({ circuit, dice }) =>
    dice
      .some(
        circuit.clocks.filter(({ source, isGenerated }) => source !== undefined && !isGenerated),
        2,
      )
      .map((clock) => `set_propagated_clock ${clockObject(clock)}`),
  drives: ({ circuit, dice }) => [
    ...dice.some(circuit.inputs, 4).map((port) => {
      const slews = `-input_transition_rise ${dice.number(0, 0.2)} -input_transition_fall ${dice.number(0, 0.2)}`;
      const cell = dice.pick(["BUF", "INV -pin Y", "NAND2 -from_pin B -pin Y"]);
      return dice.chance(0.5)
        ? `set_driving_cell -lib_cell ${cell} ${dice.option(slews)} ${portObject(port)}`
        : `set_input_transition ${port.startsWith("clk") ? "" : bound(dice)} ${edge(dice)} ${dice.number(0.02, 0.3)} ${portObject(port)}`;
    }),
    ...dice.some(circuit.outputs, 3).map((port) => `set_load ${bound(dice)} ${dice.number(1, 20)} ${portObject(port)}`),
  ],
  "clock-transitions": ({ circuit, dice }) =>
    dice.repeat(1, 3, () => {
      const clock = dice.pick(circuit.clocks.filter(({ source }) => source !== undefined));
      return `set_clock_transition ${bound(dice)} ${edge(dice)} ${dice.number(0.02, 0.3)} ${clockObject(clock)}`;
    }),
  latencies: ({ dice, objects }) =>
    dice.repeat(1, 3, () => `set_clock_latency ${bound(dice)} ${edge(dice)} ${dice.number(0, 0.3)} ${objects.clock()}`),
  "source-latencies": ({ dice, objects }) =>
    dice.repeat(1, 2, () => {
      // An early clock is never later than a late one, for which OpenSTA would give credit too.
      const [clock, options, earlyNs] = [objects.clock(), `${dice.option("-max")} ${edge(dice)}`, dice.number(0, 0.2)];
      if (dice.chance(0.5)) return `set_clock_latency -source ${edge(dice)} ${earlyNs} ${clock}`;
      return [
        `set_clock_latency -source -early ${options} ${earlyNs} ${clock}`,
        `set_clock_latency -source -late ${options} ${dice.number(0.2, 0.3)} ${clock}`,
      ];
    }),
  "pin-latencies": ({ circuit, dice, objects }) =>
    dice.repeat(1, 3, () => {
      const clock = dice.pick(circuit.clocks.filter(({ source }) => source !== undefined));
      const target = dice.chance(0.25) ? `-source ${clock.source}` : objects.clockPin();
      // On a module's pin, OpenSTA ignores -clock.
      const which = !circuit.has("module-pins") && dice.chance(0.25) ? `-clock ${clock.name}` : "";
      return `set_clock_latency ${dice.number(0, 0.3)} ${target.startsWith("-source") ? "" : `${bound(dice)} ${edge(dice)}`} ${which} ${target}`;
    }),
  uncertainties: ({ dice, objects }) =>
    dice.repeat(1, 3, () => {
      const where = dice.chance(0.6) ? objects.clock() : `-from ${objects.clock()} -to ${objects.clock()}`;
      return `set_clock_uncertainty ${check(dice)} ${dice.number(0.01, 0.15)} ${where}`;
    }),
  "local-uncertainties": ({ dice, objects }) =>
    dice.repeat(1, 3, () => {
      const end = (role) => `-${dice.pick(["", "rise_", "fall_"])}${role} ${objects.clock()}`;
      // On a pin, OpenSTA takes a value for one check to mean zero for the other.
      const pin = pinObject(dice.pick(objects.registers), "CK");
      const where = dice.chance(0.5) ? pin : `${check(dice)} ${end("from")} ${end("to")}`;
      return `set_clock_uncertainty ${dice.number(0.01, 0.15)} ${where}`;
    }),
  derates: ({ circuit, dice }) =>
    dice.repeat(1, 2, () => {
      // OpenSTA limits borrowing by the early setup time.
      const checks = circuit.has("latches") ? [] : ["-cell_check"];
      const which = dice.option("-clock", "-data", "-cell_delay", "-cell_delay -clock", "-net_delay", ...checks);
      return [
        `set_timing_derate -early ${which} ${dice.number(0.8, 1)}`,
        `set_timing_derate -late ${which} ${dice.number(1, 1.2)}`,
      ];
    }),
  "local-derates": ({ circuit, dice }) =>
    dice.repeat(1, 3, () => {
      const instance = dice.pick(circuit.instances);
      const target = dice.pick([cellObject(instance), `[get_lib_cells awkward/${instance.cell}]`, ""]);
      const factor = dice.chance(0.5) ? `-early ${dice.number(0.7, 1)}` : `-late ${dice.number(1, 1.3)}`;
      const which = target === "" ? dice.pick(["-rise", "-fall"]) : `-cell_delay ${dice.option("-clock", "-data")}`;
      return `set_timing_derate ${which} ${factor} ${target}`;
    }),
  "gating-margins": ({ dice }) =>
    `set_clock_gating_check ${edge(dice)} -setup ${dice.number(0, 0.1)} -hold ${dice.number(0, 0.1)}`,
  "local-gating-margins": ({ circuit, dice, objects }) =>
    circuit.clockGates.map((gate) => {
      const target = dice.pick([objects.clock(), cellObject(gate), pinObject(gate, dice.pick(inputPinsOf(gate)))]);
      return `set_clock_gating_check -setup ${dice.number(0, 0.1)} -hold ${dice.number(0, 0.1)} ${target}`;
    }),
  "borrow-limits": ({ dice, objects }) =>
    objects.registers
      .filter(({ cell }) => cell.startsWith("LATCH") && dice.chance(0.6))
      .map((latch) => {
        const target = dice.pick([objects.clock(), cellObject(latch), pinObject(latch, dice.pick(["D", "CK"]))]);
        return `set_max_time_borrow ${dice.number(0, 0.1)} ${target}`;
      }),
  "clock-groups": ({ circuit, dice }) => {
    const names = dice.shuffle(circuit.clocks.map(({ name }) => name));
    const groups = [names.splice(0, dice.count(1, 2)), names.slice(0, dice.count(0, 2))].filter(
      ({ length }) => length > 0,
    );
    const kind = dice.pick(["-asynchronous", "-logically_exclusive", "-physically_exclusive"]);
    return `set_clock_groups -name apart ${kind} ${groups.map((group) => `-group {${group.join(" ")}}`).join(" ")}`;
  },
  "false-paths": (context) =>
    context.dice.repeat(1, 3, () => `set_false_path ${check(context.dice)} ${pointsOf(context)}`),
  "multicycle-paths": (context) =>
    context.dice.repeat(1, 3, () => {
      const { dice } = context;
      const [points, cycles] = [pointsOf(context), dice.count(2, 4)];
      // OpenSTA merges two that have the same count, whichever clock's cycles each counts.
      const [setupClock, holdClock] = [cycles, cycles + context.circuit.instances.length].map(
        (some) => ["", "-start", "-end"][some % 3],
      );
      const setup = `set_multicycle_path ${cycles} ${dice.pick(["-setup", "-setup", ""])} ${setupClock}`;
      const hold = `set_multicycle_path ${cycles - 1} -hold ${holdClock}`;
      return dice.pick([[setup], [setup, hold], [setup, hold], [hold]]).map((command) => `${command} ${points}`);
    }),
  "path-delays": (context) => context.dice.repeat(1, 3, () => pathDelay(context.dice, pointsOf(context))),
  "latency-free-path-delays": (context) => pathDelay(context.dice, `-ignore_clock_latency ${pointsOf(context)}`),
  "inner-path-delays": ({ dice, objects }) =>
    pathDelay(dice, `${dice.pick(["-from", "-to"])} ${objects.pinOf(objects.gates)}`),
  // At an output, OpenSTA leaves a margin out.
  "path-margins": ({ dice, objects }) =>
    dice.some(objects.registers, 2).map((register) => {
      const from = dice.option(`-from ${objects.clock()}`, `-from ${cellObject(dice.pick(objects.registers))}`);
      return `set_path_margin ${check(dice)} ${dice.number(-0.1, 0.2)} ${from} -to ${cellObject(register)}`;
    }),
  "drive-resistances": ({ circuit, dice }) =>
    dice
      .some(circuit.inputs, 3)
      .map(
        (port) =>
          `set_drive ${port.startsWith("clk") ? "" : bound(dice)} ${edge(dice)} ${dice.number(1, 20)} ${portObject(port)}`,
      ),
  "net-loads": ({ dice, objects }) =>
    dice.some(objects.gates, 2).map(({ scope, pins }) => {
      const net = `[get_nets ${pathOf({ scope, name: pins.Y })}]`;
      const isFlat = scope === "" && !pins.Y.startsWith("out");
      return isFlat ? `set_load ${bound(dice)} ${dice.option("-subtract_pin_load")} ${dice.number(8, 30)} ${net}` : "";
    }),
  "edge-cases": ({ dice, objects }) =>
    `set_case_analysis ${dice.pick(["rising", "falling"])} ${objects.pinOf(objects.gates)}`,
  "logic-values": ({ circuit, dice }) =>
    `set_logic_${dice.pick(["zero", "one"])} ${portObject(dice.pick(circuit.dataInputs))}`,
  "case-analysis": ({ circuit, dice, objects }) =>
    dice.repeat(1, 2, () => {
      const selects = circuit.instances.filter(({ cell }) => cell === "MUX2").map((mux) => pinObject(mux, "S"));
      const target =
        objects.modulePin(objects.gates.map(({ pins }) => pins.A)) ??
        dice.pick([
          portObject(dice.pick(circuit.dataInputs)),
          objects.pinOf(objects.gates),
          objects.pinOf(circuit.instances),
          ...selects,
        ]);
      return `set_case_analysis ${dice.below(2)} ${target}`;
    }),
  "disabled-arcs": ({ circuit, dice }) =>
    dice.repeat(1, 2, () => {
      const instance = dice.pick(circuit.instances.filter(({ cell }) => !/^(TIE|RAM)/.test(cell)));
      const [from, to] = [dice.pick(inputPinsOf(instance)), dice.pick(outputPinsOf(instance))];
      const arcs = dice.pick([`-from ${from} -to ${to}`, `-from ${from}`, `-to ${to}`, ""]);
      return `set_disable_timing ${dice.pick([
        `${arcs} ${cellObject(instance)}`,
        `-from ${from} -to ${to} [get_lib_cells awkward/${instance.cell}]`,
        // OpenSTA still makes the checks at a disabled pin.
        pinObject(instance, /^(DFF|LATCH|ICG)/.test(instance.cell) ? to : dice.pick([from, to])),
        portObject(dice.pick(circuit.dataInputs)),
      ])}`;
    }),
  "data-checks": ({ dice, objects }) =>
    dice.some(objects.gates, 2).flatMap((gate) => {
      if (gate.pins.B === undefined) return [];
      const from = `-${dice.pick(["", "rise_", "fall_"])}from ${pinObject(gate, "A")}`;
      return `set_data_check ${from} -to ${pinObject(gate, "B")} ${check(dice)} ${dice.number(0, 0.1)}`;
    }),
};

/** The design's SDC, a command a line. */
export function constraintsOf(seed, circuit) {
  const contextFor = (purpose) => {
    const dice = new Dice(seed, purpose);
    return { circuit, dice, objects: new Objects(circuit, dice) };
  };
  const chosen = Object.keys(COMMANDS).filter(circuit.has);
  return [
    ...circuit.clockCommands,
    ...portDelays(contextFor("ports")),
    ...chosen.flatMap((feature) => COMMANDS[feature](contextFor(`commands of ${feature}`))),
  ].map((line) => line.replace(/ +/g, " ").replaceAll(" ]", "]").trim());
}
