/** The commands that create, redefine and delete clocks. */
import { getOrCreate } from "../../base/arrays.ts";
import { InputError, type Place } from "../../base/errors.ts";
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import { mastersFirst } from "../../timing/graph/clock-network.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";
import { handles } from "./objects.ts";
import { type Derivation, derivationOf, derivedWaveform } from "./waveforms.ts";

/** No chip's clock is faster than 50 GHz, and a cell library's is seldom slower than 5 MHz. */
const PLAUSIBLE_PERIOD_NS = [0.02, 200];

/** An object on which a clock is defined. A module's pin stands for the loads beyond it. */
interface Target {
  readonly handle: string;
  readonly pins: readonly PinId[];
  /** Of two targets that share a load, the one further downstream has the lesser. */
  readonly breadth: number;
}

interface Generation {
  readonly derivation: Derivation;
  readonly through: readonly PinId[];
  readonly namedMaster: Clock | undefined;
  readonly place: Place;
}

export function declareClockCommands(sdc: SdcContext): void {
  const definitions = new ClockDefinitions(sdc);
  sdc.finishers.push(() => definitions.finish());
  sdc.command("create_clock -name= -period= -waveform= -add -comment= ?SOURCES", (args) => {
    const periodNs = sdc.timeNs(args.required("-period"));
    const waveform = args.value("-waveform");
    const edgeNs = waveform === undefined ? [0, periodNs / 2] : splitList(waveform).map((time) => sdc.timeNs(time));
    if (periodNs < 0) throw new TclError("A clock's period cannot be negative.");
    const ascends = edgeNs.every((timeNs, edge) => edge === 0 || timeNs > edgeNs[edge - 1]);
    if (edgeNs.length === 0 || edgeNs.length % 2 === 1 || (periodNs > 0 && !ascends))
      throw new TclError("-waveform needs pairs of a rising time and a later falling time, in ascending order.");
    if (periodNs > 0 && edgeNs[edgeNs.length - 1] - edgeNs[0] > periodNs)
      throw new TclError("The edges of -waveform must lie within one period.");
    if (periodNs > 0 && (periodNs < PLAUSIBLE_PERIOD_NS[0] || periodNs >= PLAUSIBLE_PERIOD_NS[1])) {
      const unit = sdc.timeUnitNs === 1 ? "ns" : sdc.timeUnitNs === 0.001 ? "ps" : `units of ${sdc.timeUnitNs} ns`;
      sdc.warn(
        `A period of ${periodNs} ns looks a thousand times off. Times here are in ${unit}; set_units changes that.`,
      );
    }
    definitions.define(args, { periodNs, edgeNs });
  });
  sdc.command(
    `create_generated_clock -name= -source= -master_clock= -divide_by= -multiply_by= -duty_cycle= -invert -edges= -edge_shift=
     -combinational -add -comment= SOURCES`,
    (args) => {
      const [namedMaster] = sdc.clocks(args.value("-master_clock") ?? "");
      if (args.has("-master_clock") && namedMaster === undefined)
        return sdc.warn("The master of this generated clock does not exist, so it is not created.");
      const through = sdc.pins(args.required("-source"));
      definitions.define(args, { derivation: derivationOf(sdc, args), through, namedMaster, place: sdc.tcl.place });
    },
  );
  for (const name of ["delete_clock", "delete_generated_clock"]) {
    sdc.command(`${name} -all ?CLOCKS`, (args) => {
      const clocks = args.has("-all") ? [...sdc.constraints.clocks] : sdc.clocks(args.positional[0] ?? "");
      for (const clock of clocks) if (name === "delete_clock" || clock.master !== undefined) definitions.remove(clock);
    });
  }
}

/** What has been said of each clock. A generated clock follows its master until every file has run. */
class ClockDefinitions {
  private readonly targets = new Map<Clock, Target[]>();
  private readonly generations = new Map<Clock, Generation>();

  constructor(private readonly sdc: SdcContext) {}

  /** A clock that is defined again stays the same object, so that all that names it follows. */
  define(args: Arguments, shape: Pick<Clock, "periodNs" | "edgeNs"> | Generation): void {
    const { objects, constraints } = this.sdc;
    const named = objects.find(args.positional[0] ?? "", ["port", "pin", "net"]);
    const name = args.value("-name") ?? (named.length > 0 ? objects.nameOf(named[0]) : undefined);
    if (name === undefined) throw new TclError("A clock needs a -name, or a source that exists.");
    const targets = named.map((object) => this.targetOf(handles([object]), object.kind === "module_pin"));
    const clock = constraints.clocks.find((other) => other.name === name) ?? this.create(name);
    if (!args.has("-add")) this.clear(targets, clock);
    this.targets.set(clock, targets);
    this.assignSources();
    Object.assign(clock, { master: undefined, sourcePaths: undefined });
    this.generations.delete(clock);
    if ("derivation" in shape) this.generations.set(clock, shape);
    else Object.assign(clock, shape);
    for (const [other, generation] of this.generations)
      if (other.master === undefined) this.derive(other, generation, this.mastersOf(other, generation)[0]);
    this.followMasters();
  }

  remove(clock: Clock): void {
    const { clocks, ports } = this.sdc.constraints;
    if (clocks.includes(clock)) clocks.splice(clocks.indexOf(clock), 1);
    this.targets.delete(clock);
    this.generations.delete(clock);
    this.assignSources();
    for (const other of clocks) if (other.master?.clock === clock) Object.assign(other, { master: undefined });
    for (const port of ports.values()) {
      port.inputDelays = port.inputDelays.filter((delay) => delay.clock !== clock);
      port.outputDelays = port.outputDelays.filter((delay) => delay.clock !== clock);
    }
  }

  finish(): void {
    const { sdc, generations } = this;
    for (let count = Infinity; generations.size < count; ) {
      count = generations.size;
      for (const [clock, generation] of generations) {
        const masters = this.mastersOf(clock, generation);
        this.derive(clock, generation, masters[0]);
        if (masters.length > 1) {
          const message = `Several clocks reach the source of "${clock.name}". It follows "${masters[0].name}"; -master_clock chooses.`;
          sdc.warn(message, generation.place);
        }
        if (masters.length > 0) continue;
        sdc.warn(
          `No clock reaches the source of the generated clock "${clock.name}", so it is not created.`,
          generation.place,
        );
        this.remove(clock);
      }
    }
    this.followMasters();
    for (const [clock, { through, place }] of generations) {
      const master = clock.master?.clock as Clock;
      const cone = faninOf(sdc.design, clock.sources, () => true);
      const hasPath = master.sources.some((pin) => cone.has(pin)) && through.some((pin) => cone.has(pin));
      if (master.isPropagated && !hasPath && !clock.statedSourceLatencies)
        sdc.warn(
          `No path leads from "${master.name}" through the -source to "${clock.name}", so that has no source latency.`,
          place,
        );
    }
  }

  private create(name: string): Clock {
    const clock: Clock = {
      name,
      periodNs: 0,
      edgeNs: [0, 0],
      sources: [],
      isPropagated: false,
      latencyNs: [0, 0, 0, 0],
      sourceLatencyNs: [0, 0, 0, 0],
      slewNs: [0, 0, 0, 0],
      uncertaintyNs: [0, 0],
      uncertaintyFromNs: new Map(),
    };
    this.sdc.constraints.clocks.push(clock);
    this.sdc.objects.clocks.push(clock);
    return clock;
  }

  /** A clock on a net stands at its driver, or at its loads if nothing drives it. */
  private targetOf(handle: string, isModulePin: boolean): Target {
    const { sdc } = this;
    const { design } = sdc;
    const pins = sdc.objects.resolve(handle, ["port", "pin", "net"]).flatMap(({ kind, id }) => {
      if (kind !== "net") return id as PinId;
      const driver = design.driverOf(id as NetId);
      return driver === NONE ? design.pinsOn(id as NetId) : driver;
    });
    for (const pin of pins) sdc.anchor(pin);
    return isModulePin ? { handle, pins, breadth: pins.length } : { handle: String(pins), pins, breadth: 0 };
  }

  /** Takes the other clocks off the targets. One that has none left is deleted. */
  private clear(targets: readonly Target[], kept: Clock): void {
    const { sdc } = this;
    const cleared = new Set(targets.map(({ handle }) => handle));
    for (const [clock, own] of this.targets) {
      const left = own.filter(({ handle }) => !cleared.has(handle));
      if (clock === kept || left.length === own.length) continue;
      this.targets.set(clock, left);
      if (left.length > 0) continue;
      const delays = [...sdc.constraints.ports.values()].flatMap((port) => [...port.inputDelays, ...port.outputDelays]);
      if (delays.some((delay) => delay.clock === clock))
        sdc.warn(
          `This replaces the clock "${clock.name}", and its input and output delays go with it. -add keeps both.`,
        );
      this.remove(clock);
    }
  }

  private assignSources(): void {
    const least = new Map<PinId, number>();
    for (const { pins, breadth } of [...this.targets.values()].flat())
      for (const pin of pins)
        least.set(
          pin,
          Math.min(
            breadth,
            getOrCreate(least, pin, () => breadth),
          ),
        );
    for (const [clock, targets] of this.targets)
      clock.sources = [
        ...new Set(targets.flatMap(({ pins, breadth }) => pins.filter((pin) => least.get(pin) === breadth))),
      ];
  }

  /** The named master, or else the clocks at the nearest pin before the `-source` that has any. */
  private mastersOf(clock: Clock, { namedMaster, through }: Generation): Clock[] {
    const { design, constraints } = this.sdc;
    const descends = (other: Clock | undefined): boolean =>
      other !== undefined && (other === clock || descends(other.master?.clock));
    const candidates = constraints.clocks.filter((other) => !descends(other));
    if (namedMaster !== undefined) return candidates.filter((other) => other === namedMaster);
    const sources = new Set(candidates.flatMap((other) => other.sources));
    const nearest = [...faninOf(design, through, (pin) => !sources.has(pin))].find((pin) => sources.has(pin));
    return candidates.filter((other) => other.sources.includes(nearest ?? NONE));
  }

  private followMasters(): void {
    for (const clock of mastersFirst(this.sdc.constraints.clocks)) {
      const generation = this.generations.get(clock);
      if (generation !== undefined) this.derive(clock, generation, clock.master?.clock);
    }
  }

  private derive(clock: Clock, { derivation, through, place }: Generation, master: Clock | undefined): void {
    if (master === undefined) return;
    const waveform = derivedWaveform(derivation, master);
    if (waveform === undefined) throw new InputError("The generated clock's edges must ascend.", place);
    const { isCombinational, takesAnyEdge, ...shape } = waveform;
    Object.assign(clock, shape, { sourcePaths: { through, isCombinational, takesAnyEdge } });
  }
}

/** `pins` and all that leads to them through wires, logic and clock pins, nearest first, as far as `goesOn` allows. */
export function faninOf(design: Design, pins: readonly PinId[], goesOn: (pin: PinId) => boolean): Set<PinId> {
  const found = new Set(pins);
  for (const pin of found) {
    const net = design.netOf(pin);
    if (!goesOn(pin)) continue;
    if (!design.drives(pin)) {
      const drivers = net === NONE ? [] : design.driverCountOf(net) === 1 ? [design.driverOf(net)] : design.pinsOn(net);
      for (const driver of drivers) if (design.drives(driver)) found.add(driver);
    } else if (!design.isPort(pin)) {
      const instance = design.instanceOf(pin);
      for (const { from, to, kind } of design.cellOf(instance).arcs)
        if (kind !== "latch" && to === design.indexOf(pin)) found.add(design.pinOf(instance, from));
    }
  }
  return found;
}
