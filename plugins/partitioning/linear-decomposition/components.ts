import { type Hypergraph, listAt } from "../common/hypergraph.ts";

/** The vertices of each part that nets of some weight hold together. */
export function componentsOf(graph: Hypergraph): number[][] {
  const isVertexSeen = new Uint8Array(graph.vertexCount);
  const isNetSeen = Uint8Array.from(graph.netWeights, (weight) => Number(weight === 0));
  const components: number[][] = [];
  for (let first = 0; first < graph.vertexCount; first++) {
    if (isVertexSeen[first] === 1) continue;
    const component = [first];
    isVertexSeen[first] = 1;
    for (const vertex of component) {
      for (const net of listAt(graph.nets, vertex)) {
        if (isNetSeen[net] === 1) continue;
        isNetSeen[net] = 1;
        for (const other of listAt(graph.pins, net)) {
          if (isVertexSeen[other] === 0) component.push(other);
          isVertexSeen[other] = 1;
        }
      }
    }
    components.push(component.sort((a, b) => a - b));
  }
  return components;
}
