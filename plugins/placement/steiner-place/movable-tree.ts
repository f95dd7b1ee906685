/** A routing tree whose nodes may hang on movable points. Point p is at `positionsUm[2p]` and `positionsUm[2p + 1]`. */

export const FIXED_POINT = -1;

export interface TreeNode {
  /** −1 for the driver, which is node 0, and for a Steiner point that has been taken out. */
  parent: number;
  /** The cell or Steiner point that it moves with, or `FIXED_POINT`. */
  readonly point: number;
  /** From its point, or else from the origin. */
  readonly dxUm: number;
  readonly dyUm: number;
  readonly loadFf: number;
  readonly isPin: boolean;
}

export function steinerNode(parent: number, point: number): TreeNode {
  return { parent, point, dxUm: 0, dyUm: 0, loadFf: 0, isPin: false };
}

export function xUmOf({ point, dxUm }: TreeNode, positionsUm: ArrayLike<number>): number {
  return point === FIXED_POINT ? dxUm : dxUm + positionsUm[2 * point];
}

export function yUmOf({ point, dyUm }: TreeNode, positionsUm: ArrayLike<number>): number {
  return point === FIXED_POINT ? dyUm : dyUm + positionsUm[2 * point + 1];
}

export function childrenOf(tree: readonly TreeNode[]): number[][] {
  const children = tree.map((): number[] => []);
  for (const [node, { parent }] of tree.entries()) children[parent]?.push(node);
  return children;
}

/** The nodes that the driver reaches, each after its parent. */
export function parentsFirst(tree: readonly TreeNode[]): number[] {
  const children = childrenOf(tree);
  const order = [0];
  for (const node of order) order.push(...children[node]);
  return order;
}
