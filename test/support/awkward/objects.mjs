// Picks the objects that an awkward design's constraints name. Each is given as the Tcl that finds it.
import { boundaryOf, driversOf, inputPinsOf, isRegister, pathOf, pinPath, scopesOf } from "./netlist.mjs";

export const clockObject = ({ name }) => `[get_clocks ${name}]`;
export const cellObject = (instance) => `[get_cells ${pathOf(instance)}]`;
export const pinObject = (instance, pin) => `[get_pins {${pinPath(instance, pin)}}]`;
export const portObject = (...names) => `[get_ports {${names.join(" ")}}]`;

export class Objects {
  constructor(circuit, dice) {
    this.circuit = circuit;
    this.dice = dice;
    this.registers = circuit.instances.filter(isRegister);
    this.gates = circuit.instances.filter(({ name }) => /^g\d/.test(name));
  }

  clock() {
    return clockObject(this.dice.pick(this.circuit.clocks));
  }

  pinOf(instances) {
    const instance = this.dice.pick(instances);
    return pinObject(instance, this.dice.pick(Object.keys(instance.pins)));
  }

  /** Now and then, the pin of a module's instance on one of the nets. Otherwise undefined. */
  modulePin(nets) {
    const { circuit, dice } = this;
    if (!circuit.has("module-pins") || dice.chance(0.4)) return undefined;
    circuit.crossings ??= scopesOf(circuit).flatMap((scope) =>
      Object.values(boundaryOf(circuit, scope)).flatMap((some) => some.map((net) => ({ scope, net }))),
    );
    const pins = circuit.crossings.flatMap(({ scope, net }) =>
      nets.includes(net) ? `[get_pins ${scope}/${net}]` : [],
    );
    return dice.pick(pins);
  }

  /** A pin of the clock tree, or a register's clock pin. */
  clockPin() {
    const { circuit, dice } = this;
    return (
      this.modulePin(circuit.branches.map(({ net }) => net)) ??
      (dice.chance(0.5) ? dice.pick(circuit.branches).driver : pinObject(dice.pick(this.registers), "CK"))
    );
  }

  /**
   * A path found by walking back from an endpoint, so that an exception made from it applies to something. It has the
   * ways to name its start and its end, and for each net on it, in order, the ways to name a point there.
   */
  path() {
    const { circuit, dice } = this;
    const checked = [...this.registers, ...circuit.clockGates].flatMap((instance) =>
      inputPinsOf(instance)
        .filter((pin) => (isRegister(instance) ? !["CK", "OE"].includes(pin) : ["B", "E"].includes(pin)))
        .map((pin) => ({ net: instance.pins[pin], to: this.namesOf(instance, pin) })),
    );
    const leaving = circuit.dataOutputs.map((net) => ({
      net,
      to: [portObject(net), portObject(net), "[all_outputs]"],
    }));
    const { to, net: last } = dice.pick([...checked, ...leaving]);
    const steps = [];
    for (let net = last; ; ) {
      const { instance, pin } = dice.pick(driversOf(circuit, net)) ?? {};
      if (instance === undefined) return { from: [portObject(net)], steps, to };
      const netPath = pathOf({ scope: instance.scope, name: net });
      const step = [this.modulePin([net]) ?? pinObject(instance, pin), `[get_nets ${netPath}]`];
      steps.unshift(step);
      if (isRegister(instance)) return { from: this.namesOf(instance, "CK"), steps, to };
      const input = dice.pick(inputPinsOf(instance));
      if (input === undefined) return { from: [this.clock()], steps, to };
      step.push(pinObject(instance, input), pinObject(instance, pin), cellObject(instance));
      net = instance.pins[input];
    }
  }

  /** The ways to name a pin at which paths start or end. */
  namesOf(instance, pin) {
    const { circuit, dice } = this;
    const names = [pinObject(instance, pin)];
    // OpenSTA does not let an exception end at the enable of a plain gate.
    if (!isRegister(instance)) return instance.cell === "ICG" ? names : [this.clock()];
    names.push(cellObject(instance), `[get_cells {${pathOf(instance)} ${pathOf(dice.pick(this.registers))}}]`);
    if (circuit.has("wildcards")) {
      const [family, pins] = [`${instance.name.replace(/\d+$/, "")}*`, pin.replace(/\d/, "*")];
      const local = pathOf({ ...instance, name: family });
      names.push(
        `[get_cells ${local}]`,
        `[get_pins {${local}/${pins}}]`,
        `[get_cells ${pathOf(instance).replace(/^\w/, "?")}]`,
        `[get_cells -hierarchical ${instance.name}]`,
        `[get_pins -hierarchical {${family}/${pins}}]`,
      );
    }
    if (circuit.has("register-queries")) {
      const which = dice.pick([`-clock ${this.clock()}`, `-rise_clock ${this.clock()}`, "-edge_triggered", ""]);
      names.push(`[all_registers ${which}]`, `[all_registers ${which} ${pin === "CK" ? "-clock_pins" : "-data_pins"}]`);
    }
    return names;
  }
}
