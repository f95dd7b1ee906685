// The netlist of an awkward design, and the commands that define its clocks.
import { Dice } from "./dice.mjs";
import { isOutputPin, pinPath } from "./netlist.mjs";

const PERIODS_NS = [0.6, 0.8, 1, 1.2, 1.5, 2, 2.4];
const GATES = {
  BUF: "A",
  INV: "A",
  AND2: "AB",
  OR2: "AB",
  NAND2: "AB",
  NOR2: "AB",
  XOR2: "AB",
  AOI21: "ABC",
  MUX2: "ABS",
};
/** Stand for nets that are chosen once all the logic exists. A control does not depend on the clock tree's gates, so makes no loop. */
const [DATA, CONTROL] = ["?data", "?control"];

export class Circuit {
  inputs = ["in0", "in1", "in2"];
  outputs = [];
  instances = [];
  /** Each is `{ name, periodNs, source }`, and `isGenerated` where so. A virtual one has no source. */
  clocks = [];
  clockCommands = [];
  /** The nets of the clock tree: `{ net, driver, clocks, isInverted }`. */
  branches = [];
  dataInputs = [...this.inputs];
  dataOutputs = [];
  /** The gates at which data meets a clock, on pin B or E. */
  clockGates = [];
  /** The enables of the plain gates that a rising clock edge may close. */
  unsureHolds = [];

  /** `has` says whether the design has a feature. */
  constructor(seed, has) {
    this.has = has;
    this.scopeDice = new Dice(seed, "scopes");
    this.addClocks(new Dice(seed, "clocks"));
    this.addClockTree(new Dice(seed, "clock tree"));
    this.addLogic(new Dice(seed, "logic"), this.addRegisters(new Dice(seed, "registers")));
    if (has("forwarded-clocks")) this.forwardClock(new Dice(seed, "forwarding"));
  }

  add(prefix, cell, pins, scope = this.has("hierarchy") ? this.scopeDice.pick(["", "", "u1", "u2", "u1/v"]) : "") {
    const name = prefix + this.instances.filter((other) => other.name.replace(/\d+$/, "") === prefix).length;
    const named = Object.entries(pins).map(([pin, net]) => [
      pin,
      net ?? `${name}_${pin.replace(/\W/g, "").toLowerCase()}`,
    ]);
    this.instances.push({ scope, name, cell, pins: Object.fromEntries(named) });
    return this.instances.at(-1);
  }

  createClock(dice, name, source, options = "") {
    const periodNs = dice.pick(PERIODS_NS);
    const [rise, high] = [dice.pick([0, 0.1, 0.25, 0.5]), dice.pick([0.25, 0.4, 0.5])];
    const edges = [rise, rise + high].map((share) => (share * periodNs).toFixed(3));
    const waveform = this.has("waveforms") && dice.chance(0.7) ? `-waveform {${edges.join(" ")}}` : "";
    this.clockCommands.push(`create_clock -name ${name} -period ${periodNs} ${waveform} ${options} ${source ?? ""}`);
    return { name, periodNs, source };
  }

  addClocks(dice) {
    const { has, clocks } = this;
    for (let i = 0, count = has("several-clocks") ? dice.count(2, 3) : 1; i < count; i++) {
      const [net, source] = [`clk${i}`, `[get_ports clk${i}]`];
      if (has("redefined-clocks") && dice.chance(0.7)) this.createClock(dice, dice.pick([`c${i}`, "replaced"]), source);
      const onPort = [this.createClock(dice, `c${i}`, source)];
      if (has("added-clocks") && i === 0) onPort.push(this.createClock(dice, "added", source, "-add"));
      this.inputs.push(net);
      clocks.push(...onPort);
      this.branches.push({ net, driver: source, clocks: onPort, isInverted: false });
    }
    if (has("virtual-clocks")) clocks.push(this.createClock(dice, "virtual"));
  }

  /** Adds a cell to the clock tree, and returns its output's branch. */
  branch(prefix, cell, pins, { clocks, isInverted }) {
    const instance = this.add(prefix, cell, pins);
    const pin = Object.keys(pins).find(isOutputPin);
    this.branches.push({ net: instance.pins[pin], driver: `[get_pins ${pinPath(instance, pin)}]`, clocks, isInverted });
    return this.branches.at(-1);
  }

  buffer(from, cell = "CKBUF") {
    const isInverted = from.isInverted || cell === "INV";
    return this.branch("cb", cell, { A: from.net, Y: undefined }, { ...from, isInverted });
  }

  /** Defines a clock at `target` that derives from one on the branch `from`. */
  generate(dice, from, target, options) {
    const master = dice.pick(from.clocks);
    const name = `gen${this.clocks.length}`;
    const source = dice.chance(0.5) ? master.source : from.driver;
    const which = from.clocks.length > 1 || this.has("added-clocks") ? `-add -master_clock ${master.name}` : "";
    this.clockCommands.push(`create_generated_clock -name ${name} -source ${source} ${which} ${options} ${target}`);
    this.clocks.push({ name, periodNs: master.periodNs, source: target, isGenerated: true });
    return this.clocks.at(-1);
  }

  addClockTree(dice) {
    const any = () => dice.pick(this.branches);
    const upright = () => dice.pick(this.branches.filter(({ isInverted }) => !isInverted));
    const gate = (cell, pins, from) => {
      this.branch("cg", cell, { ...pins, Y: undefined }, from);
      this.clockGates.push(this.instances.at(-1));
    };
    const divide = (options) => {
      const from = upright();
      const divided = this.branch("div", "DFF", { CK: from.net, D: undefined, Q: undefined }, from);
      this.add("g", "INV", { A: divided.net, Y: this.instances.at(-1).pins.D });
      divided.clocks = [this.generate(dice, from, divided.driver, options)];
    };
    const growths = {
      "inverted-clocks": () => this.buffer(any(), "INV"),
      "inner-clocks": () => {
        const inner = this.buffer(upright());
        this.clocks.push(this.createClock(dice, `inner${this.clocks.length}`, inner.driver));
        inner.clocks = this.clocks.slice(-1);
      },
      "generated-clocks": () => divide(`-divide_by ${dice.pick([2, 2, 3, 4])}`),
      "generated-waveforms": () =>
        divide(
          dice.pick([
            "-divide_by 2 -invert",
            "-edges {1 3 5}",
            "-edges {1 5 7}",
            "-edges {3 5 9}",
            "-edges {1 3 5} -edge_shift {0.05 0.1 0.05}",
            "-multiply_by 2",
            "-multiply_by 2 -duty_cycle 25",
          ]),
        ),
      "buffered-generated-clocks": () => {
        const [from, cell] = [upright(), dice.pick(["CKBUF", "CKBUF", "INV"])];
        const copy = this.buffer(from, cell);
        const options = `${dice.pick(["-divide_by 1", "-divide_by 1 -combinational"])} ${cell === "INV" ? "-invert" : ""}`;
        Object.assign(copy, { clocks: [this.generate(dice, from, copy.driver, options)], isInverted: false });
      },
      "clock-muxes": () => {
        const [a, b] = dice.shuffle([...this.branches]);
        const merged = { clocks: [...new Set([...a.clocks, ...b.clocks])], isInverted: a.isInverted || b.isInverted };
        this.branch("cm", "MUX2", { A: a.net, B: b.net, S: CONTROL, Y: undefined }, merged);
      },
      "reconvergent-clocks": () => {
        const from = any();
        const [short, long] = [this.buffer(from), this.buffer(this.buffer(from, "BUF"))];
        this.branch("cm", dice.pick(["AND2", "OR2"]), { A: short.net, B: long.net, Y: undefined }, from);
      },
      "non-unate-clocks": () => {
        const from = upright();
        const mixed = this.branch(
          "cx",
          "XOR2",
          { A: from.net, B: CONTROL, Y: undefined },
          { ...from, isInverted: true },
        );
        const sense = dice.option("-positive", "-negative", "-stop_propagation");
        if (sense !== "") this.clockCommands.push(`set_sense -type clock ${sense} ${mixed.driver}`);
      },
      "plain-gating": () => {
        const [from, cell] = [any(), dice.pick(["AND2", "OR2", "NAND2", "NOR2"])];
        gate(cell, { A: from.net, B: CONTROL }, { ...from, isInverted: from.isInverted || cell.startsWith("N") });
        if (from.isInverted || cell.includes("OR")) this.unsureHolds.push(`${this.clockGates.at(-1).name}/B`);
      },
      "integrated-gating": () => {
        const from = any();
        gate("ICG", { CK: from.net, E: CONTROL }, from);
      },
    };
    for (const root of [...this.branches]) this.buffer(root);
    this.trunkNets = this.branches.map(({ net }) => net);
    const chosen = Object.keys(growths).filter(this.has);
    const plain = dice.repeat(1, 3, () => () => this.buffer(any()));
    for (const grow of dice.shuffle([...plain, ...chosen.flatMap((name) => dice.repeat(1, 2, () => growths[name]))]))
      grow();
  }

  /** Returns the nets that the registers drive. */
  addRegisters(dice) {
    const { has, branches } = this;
    const kinds = { "negative-edges": ["DFFN"], resets: ["DFFR"], latches: ["LATCH", "LATCHN", "LATCH"] };
    const cells = ["DFF", "DFF", ...Object.keys(kinds).flatMap((feature) => (has(feature) ? kinds[feature] : []))];
    const isLeaf = ({ net }) => !this.instances.some(({ pins }) => [pins.A, pins.B, pins.CK].includes(net));
    const clockNets = [...branches.filter(isLeaf), ...dice.repeat(3, 5, () => dice.pick(branches))].map(
      ({ net }) => net,
    );
    if (has("unclocked-registers")) clockNets.push(dice.pick(this.dataInputs));
    const nets = clockNets.map((net) => {
      const cell = dice.pick(cells);
      return this.add("r", cell, { CK: net, D: DATA, ...(cell === "DFFR" && { RN: DATA }), Q: undefined }).pins.Q;
    });
    if (!has("macros")) return nets;
    const buses = { "A[1]": DATA, "A[0]": DATA, "D[1]": DATA, "D[0]": DATA, "Q[1]": undefined, "Q[0]": undefined };
    const { pins } = this.add("mem", "RAM", { CK: dice.pick(branches).net, OE: dice.pick(nets), ...buses });
    return [...nets, pins["Q[1]"], pins["Q[0]"]];
  }

  addLogic(dice, registerNets) {
    const { has } = this;
    const ties = has("constants") ? ["TIE0", "TIE1"].map((cell) => this.add("t", cell, { Y: undefined }).pins.Y) : [];
    const fromClocks = new Set(has("clocks-as-data") ? dice.some(this.branches, 2).map(({ net }) => net) : []);
    const nets = dice.shuffle([...this.dataInputs, ...registerNets, ...ties, ...fromClocks]);
    const unread = [...nets];
    const isOffTrunk = ({ pins }) => pins.CK !== undefined && !this.trunkNets.includes(pins.CK);
    const looping = this.instances.filter(isOffTrunk).flatMap(({ pins }) => [pins.Q, pins["Q[1]"], pins["Q[0]"]]);
    for (const { pins } of this.instances) if (pins.OE !== undefined) looping.push(pins["Q[1]"], pins["Q[0]"]);
    for (const net of looping) if (net !== undefined) fromClocks.add(net);
    // Unread nets come first, so that little dangles; recent ones next, so that paths are deep.
    const take = (allowed = () => true) => {
      const pools = [dice.chance(0.6) ? unread : [], dice.chance(0.5) ? nets.slice(-4) : [], nets];
      const net = dice.pick(pools.map((pool) => pool.filter(allowed)).find((pool) => pool.length > 0));
      if (unread.includes(net)) unread.splice(unread.indexOf(net), 1);
      return net;
    };
    const offer = (...drivers) => {
      const net = drivers[0].pins.Y;
      if (drivers.some(({ pins }) => Object.values(pins).some((input) => fromClocks.has(input)))) fromClocks.add(net);
      nets.push(net);
      unread.push(net);
    };
    const gates = Object.entries({ ...GATES, ...(has("conditional-arcs") && { XNOR2: "AB" }) });
    const addGate = ([cell, inputs]) =>
      offer(this.add("g", cell, { ...Object.fromEntries([...inputs].map((pin) => [pin, take()])), Y: undefined }));
    if (has("conditional-arcs")) addGate(["XNOR2", "AB"]);
    dice.repeat(4, 7, () => addGate(dice.pick(gates)));
    if (has("three-state")) {
      const first = this.add("z", "TBUF", { A: take(), E: take(), Y: undefined });
      offer(first, this.add("z", "TBUF", { A: take(), E: take(), Y: first.pins.Y }, first.scope));
    }
    dice.repeat(4, 7, () => addGate(dice.pick(gates)));
    for (const { pins } of this.instances) {
      for (const [pin, net] of Object.entries(pins))
        if (net === DATA || net === CONTROL) pins[pin] = take((other) => net === DATA || !fromClocks.has(other));
    }
    this.dataOutputs = dice.repeat(2, 3, (index) => `out${index}`);
    for (const net of this.dataOutputs) this.add("g", dice.pick(["BUF", "INV"]), { A: take(), Y: net });
    this.outputs.push(...this.dataOutputs);
  }

  forwardClock(dice) {
    const from = dice.pick(this.branches.filter(({ isInverted }) => !isInverted));
    const cell = dice.pick(["CKBUF", "CKBUF", "INV"]);
    this.add("cb", cell, { A: from.net, Y: "clk_out" });
    this.outputs.push("clk_out");
    this.forwarded = this.generate(
      dice,
      from,
      "[get_ports clk_out]",
      `-divide_by 1 ${cell === "INV" ? "-invert" : ""}`,
    );
  }
}
