/** What `retiming-clustering` and `prime` do alike, which is all but the labelling. */
import { NONE, type Stats, type TransformContext, Type } from "tauten";
import {
  applyRetiming,
  planRetiming,
  type Replica,
  type RetimingPlan,
  replicate,
  SequentialCircuit,
} from "tauten/retiming";
import { extractProblem, type Limits } from "./extract.ts";
import { type Labeller, labelAtLeastPeriod } from "./labels.ts";
import { placeAndSize, sweepUnlessPlaced } from "./place-and-size.ts";
import { solve } from "./solve.ts";
import { preventionOf, registerCountOf } from "./stats.ts";

export const clusteringOptions = (defaultShare: string, annealing: number) => ({
  maxClusterArea: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      description: `The most area of gates in a cluster. Without a library each gate counts 1. By default, ${defaultShare} of them all.`,
    }),
  ),
  crossingDelay: Type.Optional(
    Type.Number({
      minimum: 0,
      description: "The delay from one cluster to another. By default, that of two typical gates.",
    }),
  ),
  annealing: Type.Integer({
    minimum: 0,
    default: annealing,
    description: "Sweeps that shift gates between clusters, so that fewer copies are needed.",
  }),
});

export interface Method {
  readonly labeller: Labeller;
  /** Of the gates' area, for a cluster. */
  readonly defaultShare: number;
}

export async function clusterDesign(
  context: TransformContext,
  { labeller, defaultShare }: Method,
  options: Limits & { readonly annealing: number },
): Promise<Stats> {
  const { design, timer, random } = context;
  const swept = sweepUnlessPlaced(design);
  const circuit = new SequentialCircuit(timer);
  const { problem, tickNs, crossingDelayNs } = extractProblem(circuit, options, defaultShare);
  const labelling = await labelAtLeastPeriod(problem, labeller, () => context.proceed(0));
  const solution = labelling && (await solve(labelling, options.annealing, random, () => context.proceed(1 / 2)));
  if (labelling === undefined || solution === undefined) return { tried: 0, kept: 0, stopped: "interrupted" };

  const blockOf = new Map(solution.clustering.clusters.map((cluster, block) => [cluster, block]));
  const replicas = solution.replicas.map((replica) => ({ ...replica, block: blockOf.get(replica.block) ?? NONE }));
  let plan: RetimingPlan | undefined;
  const isPlaced = design.transact(() => {
    const firstAdded = design.instanceIdLimit;
    design.setCrossingDelay(crossingDelayNs);
    plan = build(context, circuit, replicas);
    return placeAndSize(
      context,
      design.instances().filter((instance) => instance >= firstAdded),
      [],
    );
  });
  if (!isPlaced) return { tried: blockOf.size, kept: 0, stopped: "the copies do not fit in the rows" };
  return {
    tried: blockOf.size,
    kept: blockOf.size,
    labelPeriod: labelling.timing.period * tickNs + circuit.graph.registerDelay,
    sweeps: labelling.sweepCount,
    clusters: blockOf.size,
    gates: design.total((cell) => Number(cell.isCombinational)),
    registers: registerCountOf(design),
    swept,
    ...preventionOf(plan),
  };
}

function build(
  { design, timer }: TransformContext,
  circuit: SequentialCircuit,
  replicas: readonly Replica[],
): RetimingPlan {
  const outsiders = replicas.flatMap(({ vertex, block }) => (block === NONE ? circuit.instanceAt(vertex) : []));
  // An instance joins a block as soon as it is wired to one.
  const keepOutside = (): void => {
    for (const instance of outsiders) if (design.hasInstance(instance)) design.assignBlock(instance, NONE);
  };
  for (const port of design.ports) design.assignPortBlock(port, NONE);
  replicate(circuit, replicas);
  keepOutside();
  const clustered = new SequentialCircuit(timer);
  const plan = planRetiming(clustered) as RetimingPlan;
  applyRetiming(clustered, plan);
  keepOutside();
  return plan;
}
