/** Lets services that use the members' released names, and those that use today's, call and replace one another. */
import { Mapper, type WindowProblem } from "../../optimize/mapper.ts";
import { Prices } from "../../optimize/price/prices.ts";
import { Legalizer } from "../../physical/legalizer.ts";

type Method = (...parameters: never[]) => unknown;

/** By token, and then by a method's name today: its released name. */
const RELEASED_METHODS = new Map<string, Readonly<Record<string, string>>>([
  [Legalizer, { findLegalPosition: "findBerth" }],
  [Prices, { lambda: "flow", arcLambda: "arcFlow" }],
]);

/** One for each run, since it remembers which methods came from a service that was then replaced. */
export class ReleasedNames {
  private readonly inherited = new WeakSet<Method>();

  /** The service that a provider has just made, answering to both names of each method. */
  adapt(token: string, made: unknown): unknown {
    if (token === Mapper) return withBothFieldNames(made as Mapper);
    const methods = RELEASED_METHODS.get(token);
    if (methods === undefined) return made;
    const service: Record<string, Method | undefined> = Object.isExtensible(made)
      ? made
      : Object.create(made as object);
    for (const [name, releasedName] of Object.entries(methods)) {
      const released = service[releasedName];
      const [own, alias] =
        released !== undefined && !this.inherited.has(released) ? [releasedName, name] : [name, releasedName];
      const method = service[own];
      if (method === undefined) continue;
      const value = method.bind(service);
      Object.defineProperty(service, alias, { value, writable: true, configurable: true, enumerable: true });
      this.inherited.add(method).add(value);
    }
    return service;
  }
}

type EitherProblem = WindowProblem & {
  readonly taps?: WindowProblem["sources"];
  readonly flows?: WindowProblem["lambdas"];
};

/** The released fields do not survive a spread, so a wrapper's `{ ...problem, flows }` means what it says in either naming. */
function withBothFieldNames(mapper: Mapper): Mapper {
  return {
    mapNetwork: (aig, outputs, fanout) => mapper.mapNetwork(aig, outputs, fanout),
    mapWindow({ taps, flows, ...problem }: EitherProblem) {
      const [sources, lambdas] = [taps ?? problem.sources, flows ?? problem.lambdas];
      const released = { taps: { value: sources }, flows: { value: lambdas } };
      return mapper.mapWindow(Object.defineProperties({ ...problem, sources, lambdas }, released));
    },
  };
}
