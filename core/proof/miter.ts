import { getOrCreate } from "../base/arrays.ts";
import type { LogicNetwork, NetworkRegister } from "../design/history/logic-network.ts";
import { NONE } from "../design/ids.ts";
import { Aig, type AigLiteral } from "../logic/aig.ts";
import type { Pair } from "../logic/patterns.ts";

export interface Claim extends Pair {
  /** The compare point, in words that can follow "at". */
  readonly point: string;
}

/** A literal for each net of a network, in one cycle. */
export type Frame = Int32Array;

/** Two networks in one AIG, with the pairs of signals that must be proved equal for them to be equivalent. */
export class Miter {
  readonly aig = new Aig();
  readonly claims: Claim[] = [];
  /** The free signals: by the name of a source, and by that of a register's state. */
  readonly sources = new Map<string, AigLiteral>();
  readonly states = new Map<string, AigLiteral>();
  /** A port or an instance that only one network has, or that is of another kind in each. */
  mismatch: string | undefined;

  readonly source = (name: string): AigLiteral => getOrCreate(this.sources, name, () => this.aig.addInput());

  state(name: string): AigLiteral {
    return getOrCreate(this.states, name, () => this.aig.addInput());
  }

  claim(point: string, left: AigLiteral, right: AigLiteral): void {
    if (left !== right) this.claims.push({ point, left, right });
  }

  frame(network: LogicNetwork, stateOf: (register: NetworkRegister) => AigLiteral, sourceOf = this.source): Frame {
    const { sources, registers, covers, gates } = network;
    const frame = new Int32Array(network.netCount);
    for (const [name, net] of sources) frame[net] = sourceOf(name);
    for (const register of registers) {
      const { nets, flipFlop } = register;
      for (const [output, isInverted] of flipFlop.inverts.entries()) {
        const net = nets[nets.length - flipFlop.inverts.length + output];
        if (net !== NONE) frame[net] = stateOf(register) ^ Number(isInverted);
      }
    }
    let at = 0;
    const inputAt = (input: number): AigLiteral => frame[gates[at + 2 + input]];
    for (; at < gates.length; at += 2 + covers[gates[at]].inputCount)
      frame[gates[at + 1]] = this.aig.ofCover(covers[gates[at]], inputAt);
    return frame;
  }

  /** Claims that the networks have the same black boxes, and give the same values to them and to the outputs. */
  compareSinks(networks: readonly LogicNetwork[], frames: readonly Frame[]): void {
    const [first, second] = networks.map(({ boxes }) => new Map(boxes));
    for (const name of new Set([...first.keys(), ...second.keys()]))
      if (first.get(name) !== second.get(name)) this.mismatch ??= `the instance ${name}`;
    const names = networks.map(({ sinks }) => new Set(sinks.map(([name]) => name)));
    const firsts = new Map<string, AigLiteral>();
    for (const [side, { sinks }] of networks.entries()) {
      for (const [name, net] of sinks) {
        if (!names[1 - side].has(name)) this.mismatch ??= name;
        this.claim(
          name,
          getOrCreate(firsts, name, () => frames[side][net]),
          frames[side][net],
        );
      }
    }
  }
}

/** A register's inputs, each true where it acts: the data, the clock, and then its controls. */
export function inputsOf({ nets, flipFlop }: NetworkRegister, frame: Frame): AigLiteral[] {
  const { data, clock, isFalling, controls } = flipFlop;
  return [
    frame[nets[data]],
    frame[nets[clock]] ^ Number(isFalling),
    ...controls.map(({ pin, activeAt }) => frame[nets[pin]] ^ Number(!activeAt)),
  ];
}

/** Registers of one kind hold the same values for ever if their `inputsOf` are the same. */
export function kindOf({ initial, flipFlop }: NetworkRegister): string {
  return [initial, ...flipFlop.controls.map(({ role, value }) => `${role} ${value}`)].join();
}

/**
 * Compares two networks between their registers. Those of one class are taken to hold the same value, which is so by
 * induction if the claims on their inputs hold. One that is alone in its class is free.
 */
export function miterOf(networks: readonly LogicNetwork[], classOf = (name: string): string => name): Miter {
  const miter = new Miter();
  const frames = networks.map((network) => miter.frame(network, ({ name }) => miter.state(classOf(name))));
  miter.compareSinks(networks, frames);
  const firsts = new Map<string, { kind: string; inputs: AigLiteral[] }>();
  for (const [side, { registers }] of networks.entries()) {
    for (const register of registers) {
      const [kind, inputs] = [kindOf(register), inputsOf(register, frames[side])];
      const first = getOrCreate(firsts, classOf(register.name), () => ({ kind, inputs }));
      if (kind !== first.kind) miter.mismatch ??= `the instance ${register.name}`;
      const roles = [
        "data",
        "clock",
        ...register.flipFlop.controls.map(({ role }) => (role === "enable" ? role : "reset")),
      ];
      for (const [index, role] of kind === first.kind ? roles.entries() : [])
        miter.claim(`the ${role} of ${register.name}`, first.inputs[index], inputs[index]);
    }
  }
  return miter;
}
