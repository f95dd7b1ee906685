/** An undirected graph, by edge. Its Laplacian L has xᵀLx = Σ weight × (x[from] − x[to])². No weight is negative. */
export interface WeightedGraph {
  readonly vertexCount: number;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly weights: Float64Array;
}
