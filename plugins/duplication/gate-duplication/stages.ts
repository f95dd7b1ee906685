/** The three stages of Srivastava, Kastner, Chen and Sarrafzadeh, "Timing Driven Gate Duplication", §V and §VI. */

import type { LinearDelay } from "../../kit/linear-gate.ts";
import {
  bestCut,
  bestPairs,
  bestSingle,
  byRequiredTime,
  bySingleTime,
  type Fanout,
  requiredAtInputNs,
  type Sink,
  type Tuple,
} from "./local.ts";

export interface Pin extends LinearDelay {
  /** The gate that feeds it, which comes earlier in the list; −1 for the pin through which a source is timed. */
  readonly driver: number;
  readonly loadFf: number;
  readonly slackNs: number;
}

/** A gate, or a source with one pin that nothing drives, or an endpoint with one pin and a required time. */
export interface Gate {
  readonly pins: readonly Pin[];
  readonly requiredNs?: number;
  readonly canDuplicate: boolean;
}

/** The pins by which one gate takes one signal. They move together. */
export interface Connection {
  readonly gate: number;
  readonly pins: number[];
}

export interface Replica {
  readonly gate: number;
  /** What it takes from the original: connections of gates, or of their own replicas. */
  readonly sinks: readonly (Connection & { readonly isOfReplica: boolean })[];
}

export interface Tuples extends Tuple {
  readonly singleScript: number;
  readonly pairScript: number;
}

/**
 * The replicas to make, each after those of its fanouts. Only a gate whose slack is at most `criticalSlackNs` asks for
 * its fanouts to be duplicated: that is DUP_EPSILON, and with no bound it is DUP_HEU.
 */
export function planReplicas(gates: readonly Gate[], criticalSlackNs = Infinity): Replica[] {
  const fanouts = connectionsOf(gates);
  const tuples = evaluateTuples(gates, criticalSlackNs, fanouts);
  return partition(gates, fanouts, decide(gates, fanouts, tuples));
}

function connectionsOf(gates: readonly Gate[]): Connection[][] {
  const fanouts = gates.map((): Connection[] => []);
  for (const [gate, { pins }] of gates.entries()) {
    for (const [pin, { driver }] of pins.entries()) {
      const last = fanouts[driver]?.at(-1);
      if (last?.gate === gate) last.pins.push(pin);
      else fanouts[driver]?.push({ gate, pins: [pin] });
    }
  }
  return fanouts;
}

/** The pin with the least slack, and of equals the first. */
function criticalPinOf({ pins }: Gate): number {
  return pins.reduce((worst, { slackNs }, pin) => (slackNs < pins[worst].slackNs ? pin : worst), 0);
}

function loadOf(gates: readonly Gate[], { gate, pins }: Connection): number {
  return pins.reduce((sum, pin) => sum + gates[gate].pins[pin].loadFf, 0);
}

function leastOver(pins: readonly number[], timeNs: (pin: number) => number): number {
  return pins.reduce((least, pin) => Math.min(least, timeNs(pin)), Infinity);
}

/** Stage 1: the tuple of each pin of each gate. It leaves each gate's `fanouts` in the order that scripts count in. */
export function evaluateTuples(
  gates: readonly Gate[],
  criticalSlackNs = Infinity,
  fanouts = connectionsOf(gates),
): Tuples[][] {
  const tuples: Tuples[][] = new Array(gates.length);
  const asFanout = (connection: Connection): Fanout & { connection: Connection } => {
    const own = tuples[connection.gate];
    const copyNs = (copy: number): number => leastOver(connection.pins, (pin) => own[pin].pairNs?.[copy] ?? Infinity);
    return {
      connection,
      loadFf: loadOf(gates, connection),
      singleNs: leastOver(connection.pins, (pin) => own[pin].singleNs),
      pairNs: own[0].pairNs && [copyNs(0), copyNs(1)],
    };
  };
  for (let index = gates.length - 1; index >= 0; index--) {
    const gate = gates[index];
    const sorted = fanouts[index].map(asFanout).sort(bySingleTime);
    fanouts[index] = sorted.map(({ connection }) => connection);
    const longestScript = gate.pins[criticalPinOf(gate)].slackNs <= criticalSlackNs ? sorted.length : 0;
    const pairs = gate.canDuplicate && sorted.length > 1 ? bestPairs(gate.pins, sorted, longestScript) : [];
    tuples[index] = gate.pins.map((pin, at) => {
      const single = bestSingle(pin, sorted, longestScript);
      return {
        singleNs: gate.requiredNs ?? single.timesNs,
        singleScript: single.script,
        pairNs: pairs[at]?.timesNs,
        pairScript: pairs[at]?.script ?? 0,
      };
    });
  }
  return tuples;
}

/** Stage 2: each gate does as its most critical fanin prefers, and hands on that pin's script. */
function decide(gates: readonly Gate[], fanouts: readonly Connection[][], tuples: readonly Tuples[][]): boolean[] {
  const isDuplicated = gates.map(() => false);
  const criticalPins = gates.map(criticalPinOf);
  for (const [index, pin] of criticalPins.entries()) {
    const { singleScript, pairScript } = tuples[index][pin];
    for (const { gate, pins } of fanouts[index].slice(0, isDuplicated[index] ? pairScript : singleScript))
      if (pins.includes(criticalPins[gate])) isDuplicated[gate] = tuples[gate][0].pairNs !== undefined;
  }
  return isDuplicated;
}

/** Stage 3: shares out the fanouts that each duplicated gate has turned out to have. */
function partition(gates: readonly Gate[], fanouts: readonly Connection[][], isDuplicated: boolean[]): Replica[] {
  const replicas: Replica[] = [];
  /** By gate: what its output must meet, and what that of its replica must. */
  const outputs: Sink[][] = new Array(gates.length);
  const together = (sinks: readonly Sink[]): Sink => ({
    requiredNs: sinks.reduce((least, sink) => Math.min(least, sink.requiredNs), Infinity),
    loadFf: sinks.reduce((sum, sink) => sum + sink.loadFf, 0),
  });
  const sinksOf = (connection: Connection) =>
    outputs[connection.gate].map(({ requiredNs, loadFf }, copy) => {
      const { gate, pins } = connection;
      const atInputNs = leastOver(pins, (pin) => requiredAtInputNs(gates[gate].pins[pin], requiredNs, loadFf));
      return { gate, pins, isOfReplica: copy === 1, requiredNs: atInputNs, loadFf: loadOf(gates, connection) };
    });
  for (let index = gates.length - 1; index >= 0; index--) {
    const gate = gates[index];
    const sinks = fanouts[index].flatMap(sinksOf);
    outputs[index] = [gate.requiredNs === undefined ? together(sinks) : { requiredNs: gate.requiredNs, loadFf: 0 }];
    if (!isDuplicated[index]) continue;
    const { cut } = bestCut(gate.pins[criticalPinOf(gate)], sinks.sort(byRequiredTime));
    outputs[index] = [together(sinks.slice(0, cut)), together(sinks.slice(cut))];
    replicas.push({ gate: index, sinks: sinks.slice(cut) });
  }
  return replicas;
}
