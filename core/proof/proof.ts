/** Equivalence checking: proves that two netlists are equivalent, or says why it cannot. */

import type { LogicNetwork } from "../design/history/logic-network.ts";
import type { RetimingRecord } from "../design/history/retiming-record.ts";
import type { AigLiteral } from "../logic/aig.ts";
import { firstFailure } from "../logic/sweeping.ts";
import { type Miter, miterOf } from "./miter.ts";
import { RegisterClasses } from "./register-classes.ts";
import { retimingMiterOf } from "./retiming-miter.ts";

/** The SAT solver's conflicts on one output before it gives up. */
const MAX_CONFLICTS = 300_000;

export interface Verification {
  readonly verdict: "proved" | "different" | "undecided";
  /** Unless it is proved: where, and why. */
  readonly reason?: string;
  /** A counterexample: values of inputs and of the outputs of black boxes, and of registers. */
  readonly inputs?: Readonly<Record<string, boolean>>;
  readonly registers?: Readonly<Record<string, boolean>>;
}

const PROVED: Verification = { verdict: "proved" };

/** The pairs of networks between which no register has moved, given the retimings that lie between the two ends. */
export function stretchesOf(
  before: LogicNetwork,
  retimings: readonly RetimingRecord[],
  after: LogicNetwork,
): LogicNetwork[][] {
  const ends = [...retimings.map((record) => record.before), after];
  return ends.map((end, index) => [retimings[index - 1]?.after ?? before, end]);
}

export function proveEquivalent(
  before: LogicNetwork,
  retimings: readonly RetimingRecord[],
  after: LogicNetwork,
  maxConflicts = MAX_CONFLICTS,
): Verification {
  for (const [index, networks] of stretchesOf(before, retimings, after).entries()) {
    const stretch = proveStretch(networks, maxConflicts);
    if (stretch !== PROVED) {
      const isOwn = index === retimings.length;
      return isOwn ? stretch : undecided(`the record of retiming ${index + 1} does not start from this logic`, stretch);
    }
    const retiming = index < retimings.length ? decide(retimingMiterOf(retimings[index]), maxConflicts) : PROVED;
    if (retiming !== PROVED) return undecided(`retiming ${index + 1} does not follow from its record`, retiming);
  }
  return PROVED;
}

function undecided(cause: string, { reason }: Verification): Verification {
  return { verdict: "undecided", reason: `${cause}: ${reason}` };
}

/** Copies of a register share its name, but a retiming may leave them with logic that is only sequentially the same. */
function proveStretch(networks: readonly LogicNetwork[], maxConflicts: number): Verification {
  const result = proveByInduction(networks, maxConflicts);
  if (result === PROVED || networks.every((network) => sharedNamesOf(network).size === 0)) return result;
  return proveByInduction(networks.map(withCopiesApart), maxConflicts) === PROVED ? PROVED : result;
}

function sharedNamesOf({ registers }: LogicNetwork): Set<string> {
  const met = new Set<string>();
  return new Set(registers.map(({ name }) => name).filter((name) => met.has(name) || !met.add(name)));
}

function withCopiesApart(network: LogicNetwork, side: number): LogicNetwork {
  const shared = sharedNamesOf(network);
  const registers = network.registers.map((register, index) =>
    shared.has(register.name) ? { ...register, name: `${register.name} ${side} ${index}` } : register,
  );
  return { ...network, registers };
}

function proveByInduction(networks: readonly LogicNetwork[], maxConflicts: number): Verification {
  const classes = new RegisterClasses(networks);
  for (;;) {
    const result = decide(miterOf(networks, classes.classOf), maxConflicts);
    if (result.inputs === undefined || result.registers === undefined) return result;
    if (classes.splitBy(new Map(Object.entries(result.inputs)), new Map(Object.entries(result.registers)))) continue;
    const { orphans } = classes;
    const orphan = Object.keys(result.registers).find((name) => orphans.has(name));
    return orphan === undefined ? result : undecided(`no register of the other netlist stands for ${orphan}`, result);
  }
}

function decide(miter: Miter, maxConflicts: number): Verification {
  if (miter.mismatch !== undefined)
    return { verdict: "different", reason: `${miter.mismatch} is missing from one, or of another kind there` };
  const failure = firstFailure(miter.aig, miter.claims, maxConflicts);
  if (failure === undefined) return PROVED;
  const { claim, values } = failure;
  if (values === undefined) return { verdict: "undecided", reason: `the SAT solver gave up at ${claim.point}` };
  const valuesOf = (signals: ReadonlyMap<string, AigLiteral>): Record<string, boolean> =>
    Object.fromEntries(
      [...signals].flatMap(([name, literal]) =>
        values.has(literal >> 1) ? [[name, values.get(literal >> 1) === true]] : [],
      ),
    );
  const [inputs, registers] = [valuesOf(miter.sources), valuesOf(miter.states)];
  return { verdict: "different", reason: `they differ at ${claim.point}`, inputs, registers };
}
