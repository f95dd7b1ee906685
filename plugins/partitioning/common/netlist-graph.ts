import { type Design, InputError, type InstanceId, type NetId, type PinId, Type } from "tauten";
import { FREE, Hypergraph, listsOf } from "./hypergraph.ts";

export function portAreaOption(area: number) {
  return Type.Number({ minimum: 0, default: area, description: "The weight of a port. An instance weighs its area." });
}

/** A design as a hypergraph. Its vertices are the instances and then, unless `portArea` is undefined, the ports. */
export class NetlistGraph {
  readonly graph: Hypergraph;
  readonly instances: readonly InstanceId[];
  private readonly vertexOfInstance: Int32Array;

  constructor(
    readonly design: Design,
    private readonly portArea?: number,
  ) {
    this.instances = design.instances();
    if (this.instances.length === 0) throw new InputError("The design has no instance to partition.");
    this.vertexOfInstance = new Int32Array(design.instanceIdLimit);
    for (const [vertex, instance] of this.instances.entries()) this.vertexOfInstance[instance] = vertex;
    const portCount = portArea === undefined ? 0 : design.ports.length;
    const weights = new Float64Array(this.instances.length + portCount).fill(portArea ?? 0);
    const fixed = new Int32Array(weights.length).fill(FREE);
    for (const [vertex, instance] of this.instances.entries()) {
      weights[vertex] = design.cellOf(instance).areaUm2;
      fixed[vertex] = design.fixedBlocks.get(instance) ?? FREE;
    }
    const nets = design
      .nets()
      .map((net) => ({ vertices: this.verticesOn(net), weight: design.netWeights.get(net) ?? 1 }))
      .filter(({ vertices }) => vertices.length > 1);
    const netWeights = Float64Array.from(nets, ({ weight }) => weight);
    this.graph = new Hypergraph(listsOf(nets.map(({ vertices }) => vertices)), netWeights, weights, fixed);
  }

  vertexOf(pin: PinId): number {
    const { design } = this;
    return design.isPort(pin)
      ? this.instances.length + design.indexOf(pin)
      : this.vertexOfInstance[design.instanceOf(pin)];
  }

  /** The vertex of an instance or else of a port. */
  findVertex(name: string): number | undefined {
    const [instance, port] = [this.design.findInstance(name), this.design.findPort(name)];
    return instance !== undefined ? this.vertexOfInstance[instance] : port && this.vertexOf(port.pin);
  }

  /** Gives the design these blocks, by vertex. Ports that are no vertices get none. */
  assign(blocks: ArrayLike<number>, crossingDelayNs: number): void {
    const { design, instances } = this;
    design.setCrossingDelay(crossingDelayNs);
    for (const [vertex, instance] of instances.entries()) design.assignBlock(instance, blocks[vertex]);
    for (const port of design.ports) design.assignPortBlock(port, blocks[this.vertexOf(port.pin)] ?? FREE);
  }

  private verticesOn(net: NetId): number[] {
    const { design } = this;
    const counts = (pin: PinId): boolean =>
      design.isSignalPin(pin) && !(this.portArea === undefined && design.isPort(pin));
    return [
      ...new Set(
        design
          .pinsOn(net)
          .filter(counts)
          .map((pin) => this.vertexOf(pin)),
      ),
    ];
  }
}
