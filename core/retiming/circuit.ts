import { getOrCreate } from "../base/arrays.ts";
import type { Design } from "../design/design.ts";
import { flipFlopOf } from "../design/edits/registers.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { Timer } from "../timing/timer.ts";
import { CircuitDelays } from "./circuit-delays.ts";
import { crossable, type Models } from "./class-bounds.ts";
import { GraphBuilder, RetimingGraph } from "./graph.ts";
import { type DelayedSignal, type MovableRegister, Movables } from "./movable.ts";

/**
 * A design as a retiming graph, with the timer's delays. It holds until the design's next edit.
 *
 * Gates are vertices. So are the places where paths start and end for good: ports, and the pins of macros, latches and
 * registers that may not move. Each edge leads to one pin, and its signal is a net. The bounds on the lags keep
 * registers of different clocks, enables or resets from meeting at a gate.
 */
export class SequentialCircuit {
  readonly design: Design;
  readonly graph: RetimingGraph;
  /** By vertex: its gate, or `NONE`. */
  readonly gateOf: readonly InstanceId[];
  /** By vertex: the pin at which paths start or end, or `NONE` for a gate or an undriven net. */
  readonly terminalOf: readonly PinId[];
  /** By edge. */
  readonly sinkOf: readonly PinId[];
  /** @internal By edge. */
  readonly signalOf: readonly DelayedSignal[];
  /** @internal */
  readonly movable: readonly MovableRegister[];
  /** @internal */
  readonly forwardModels: Models;
  /** @internal */
  readonly backwardModels: Models;

  /** @deprecated Use `signalOf`. */
  get tapOf(): readonly DelayedSignal[] {
    return this.signalOf;
  }

  constructor(timer: Timer) {
    const { design } = timer;
    const movables = new Movables(design);
    const movable = [...movables.registers.values()];
    const delays = new CircuitDelays(timer, movable);
    const builder = new GraphBuilder();
    const gateOf: InstanceId[] = [];
    const terminalOf: PinId[] = [];
    const sinkOf: PinId[] = [];
    const signalOf: DelayedSignal[] = [];
    const vertexOfNet = new Map<NetId, number>();

    const addVertex = (gate: InstanceId, terminal: PinId, delay: number): number => {
      gateOf.push(gate);
      terminalOf.push(terminal);
      return builder.addVertex(delay, gate === NONE || !movables.isFree(gate));
    };
    const addEdge = (pin: PinId, vertex: number): number => {
      const delayed = movables.signalOf(design.netOf(pin));
      const driver = design.driverOf(delayed.signal);
      const source = getOrCreate(vertexOfNet, delayed.signal, () => addVertex(NONE, driver, delays.ofSource(driver)));
      const edge = builder.addEdge(source, vertex, delayed.register?.age ?? 0, delayed.signal);
      const from = delayed.register !== undefined ? "register" : gateOf[source] === NONE ? "source" : "gate";
      builder.edgeDelay[edge] = delays.ofConnection(pin, gateOf[vertex] !== NONE, from);
      sinkOf.push(pin);
      signalOf.push(delayed);
      return edge;
    };

    for (const gate of movables.gates) {
      const { inputCount, pins } = design.cellOf(gate);
      const vertex = addVertex(gate, NONE, 0);
      for (let index = inputCount; index < pins.length; index++)
        vertexOfNet.set(design.netOf(design.pinOf(gate, index)), vertex);
    }
    for (const [vertex, gate] of movables.gates.entries()) {
      const pins = inputsOf(design, gate).filter((pin) => !movables.cuts.has(pin));
      const edges = pins.map((pin) => addEdge(pin, vertex));
      const timed = edges.map((edge) => builder.edgeDelay[edge]).filter(Number.isFinite);
      builder.delay[vertex] = timed.length === 0 ? 0 : Math.max(Math.min(...timed), 0);
      for (const edge of edges) builder.edgeDelay[edge] -= builder.delay[vertex];
    }
    for (const pin of endsOf(design, movables)) addEdge(pin, addVertex(NONE, pin, delays.ofSink(pin)));

    const edgeDelay = builder.edgeDelay.map((delay) => Math.max(delay, 0));
    const free = new RetimingGraph({ ...builder, edgeDelay, registerDelay: delays.registerDelay });
    const onlyClass = movable.every(({ classKey }) => classKey === movable[0].classKey) ? movable[0] : undefined;
    const forward = crossable(free, "forward", (edge) => signalOf[edge].register, onlyClass);
    const backward = crossable(free, "backward", (edge) => signalOf[edge].register, onlyClass);
    this.design = design;
    this.gateOf = gateOf;
    this.terminalOf = terminalOf;
    this.sinkOf = sinkOf;
    this.signalOf = signalOf;
    this.movable = movable;
    this.forwardModels = forward.models;
    this.backwardModels = backward.models;
    this.graph = free.with({
      minLag: forward.limits.map((limit) => 0 - limit),
      maxLag: this.keepingPortsApart(free, backward.limits),
    });
  }

  /** By vertex: its block in the design's partition. */
  get blocks(): Int32Array {
    const { design, terminalOf } = this;
    return Int32Array.from(this.gateOf, (gate, vertex) => {
      if (gate !== NONE) return design.blockOf(gate);
      return terminalOf[vertex] === NONE ? NONE : design.blockOfPin(terminalOf[vertex]);
    });
  }

  /** A vertex's gate, or the instance whose pin it is. `NONE` for a port or an undriven net. */
  instanceAt(vertex: number): InstanceId {
    const terminal = this.terminalOf[vertex];
    return terminal === NONE ? this.gateOf[vertex] : this.design.instanceOf(terminal);
  }

  /** The registers on an edge, from its source on. */
  registersOn(edge: number): InstanceId[] {
    return this.chainOn(edge).map(({ instance }) => instance);
  }

  /** @internal */
  chainOn(edge: number): MovableRegister[] {
    const chain: MovableRegister[] = [];
    for (let { register } = this.signalOf[edge]; register !== undefined; { register } = register.input)
      chain.push(register);
    return chain.reverse();
  }

  /** Two outputs with a register each must keep one, or a netlist would need a buffer to tell them apart. */
  private keepingPortsApart(graph: RetimingGraph, maxLag: Float64Array): Float64Array {
    const { design } = this;
    const firstNets = new Map<string, NetId>();
    for (const [edge, pin] of this.sinkOf.entries()) {
      if (!design.isPort(pin) || graph.registers[edge] === 0) continue;
      const key = `${graph.signal[edge]} ${graph.registers[edge]} ${this.signalOf[edge].isInverted}`;
      if (getOrCreate(firstNets, key, () => design.netOf(pin)) !== design.netOf(pin))
        maxLag[graph.from[edge]] = Math.min(maxLag[graph.from[edge]], graph.registers[edge] - 1);
    }
    return maxLag;
  }
}

/** An instance's connected inputs. */
function inputsOf(design: Design, instance: InstanceId): PinId[] {
  const pins = Array.from({ length: design.cellOf(instance).inputCount }, (_, index) => design.pinOf(instance, index));
  return pins.filter((pin) => design.netOf(pin) !== NONE);
}

/** The pins that must see the same values in the same cycles after any retiming. Clocks are never touched. */
function endsOf(design: Design, movables: Movables): PinId[] {
  const gates = new Set(movables.gates);
  const outputs = design.ports.flatMap(({ pin, direction }) => (direction === "output" ? pin : []));
  const inputs = design.instances().flatMap((instance) => {
    if (gates.has(instance)) return [];
    const data = movables.registers.has(instance) ? flipFlopOf(design, instance)?.data : undefined;
    return inputsOf(design, instance).filter((pin) => design.indexOf(pin) !== data && !design.cellPinOf(pin).isClock);
  });
  return [...outputs, ...inputs, ...movables.cuts].filter((pin) => design.netOf(pin) !== NONE);
}
