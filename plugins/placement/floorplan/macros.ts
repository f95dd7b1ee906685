import { type Box, boxAroundBoth, boxAt } from "tauten/design";
import { overlaps } from "../../kit/geometry.ts";

/** A macro with its halo, and where its lower left corner would best be. */
export interface Block {
  readonly widthDbu: number;
  readonly heightDbu: number;
  readonly xDbu: number;
  readonly yDbu: number;
}

/**
 * Packs each block into the corner of the core that is nearest its target or, `together`, nearest the middle of all the
 * targets. The largest go first, and then the nearest. Undefined if one finds no room.
 */
export function packBlocks(
  blocks: readonly Block[],
  core: Box,
  obstacles: readonly Box[],
  together: boolean,
): Box[] | undefined {
  const taken = [...obstacles];
  const boxes: Box[] = [];
  const area = (index: number): number => blocks[index].widthDbu * blocks[index].heightDbu;
  const targets = blocks.map(({ xDbu, yDbu, widthDbu, heightDbu }) => boxAt(xDbu, yDbu, widthDbu, heightDbu));
  const cornered = blocks.map((block, index) => {
    const target = together ? targets.reduce(boxAroundBoth) : targets[index];
    const isLeft = target.leftDbu + target.rightDbu <= core.leftDbu + core.rightDbu;
    const isLow = target.bottomDbu + target.topDbu <= core.bottomDbu + core.topDbu;
    return {
      ...block,
      xDbu: isLeft ? core.leftDbu : core.rightDbu - block.widthDbu,
      yDbu: isLow ? core.bottomDbu : core.topDbu - block.heightDbu,
    };
  });
  const distance = (index: number): number =>
    Math.hypot(blocks[index].xDbu - cornered[index].xDbu, blocks[index].yDbu - cornered[index].yDbu);
  for (const index of [...blocks.keys()].sort((a, b) => area(b) - area(a) || distance(a) - distance(b))) {
    const box = nearestRoom(cornered[index], core, taken);
    if (box === undefined) return undefined;
    boxes[index] = box;
    taken.push(box);
  }
  return boxes;
}

function nearestRoom({ widthDbu, heightDbu, xDbu, yDbu }: Block, core: Box, taken: readonly Box[]): Box | undefined {
  const lefts = starts(
    core.leftDbu,
    core.rightDbu,
    widthDbu,
    taken.map((box) => [box.leftDbu, box.rightDbu]),
  );
  const bottoms = starts(
    core.bottomDbu,
    core.topDbu,
    heightDbu,
    taken.map((box) => [box.bottomDbu, box.topDbu]),
  );
  let best: Box | undefined;
  let leastDbu = Infinity;
  for (const leftDbu of lefts) {
    for (const bottomDbu of bottoms) {
      const distanceDbu = Math.hypot(leftDbu - xDbu, bottomDbu - yDbu);
      if (distanceDbu >= leastDbu) continue;
      const box = boxAt(leftDbu, bottomDbu, widthDbu, heightDbu);
      if (!taken.some((other) => overlaps(box, other))) [best, leastDbu] = [box, distanceDbu];
    }
  }
  return best;
}

/** Along one axis, where a block can start so as to touch an end of the core or of one of the spans. */
function starts(lowDbu: number, highDbu: number, sizeDbu: number, spans: readonly number[][]): Set<number> {
  const all = [lowDbu, highDbu - sizeDbu, ...spans.flatMap(([fromDbu, toDbu]) => [fromDbu - sizeDbu, toDbu])];
  return new Set(all.filter((startDbu) => startDbu >= lowDbu && startDbu + sizeDbu <= highDbu));
}
