/**
 * Huffman's rule: joins the two earliest items, until one is left. For two-input gates of one delay, that gives the
 * fastest tree (Golumbic). `latestFirst` orders the items, and `join` gets the later one first. It uses up the list.
 */
export function huffmanTree<Item>(
  items: Item[],
  latestFirst: (a: Item, b: Item) => number,
  join: (later: Item, earlier: Item) => Item,
): Item | undefined {
  while (items.length > 1) {
    const [later, earlier] = items.sort(latestFirst).splice(-2);
    items.push(join(later, earlier));
  }
  return items[0];
}
