import type { LayoutData } from "../html/page-data.ts";

/** From database units to a canvas's pixels, whose y runs downward. */
export interface View {
  readonly pixelsPerDbu: number;
  readonly originX: number;
  readonly originY: number;
}

/** A cell of at least this many pixels each way leaves a line between itself and its neighbours. */
const OUTLINED_PX = 5;

/** Writes pixels itself, since the canvas's own calls take too long for a frame of 100,000 cells. */
export function rasterize(
  layout: LayoutData,
  order: Int32Array,
  colours: Uint32Array,
  view: View,
  image: ImageData,
): void {
  const { xDbu, yDbu, widthDbu, heightDbu } = layout;
  const { pixelsPerDbu, originX, originY } = view;
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  for (const cell of order) {
    const left = Math.round(originX + pixelsPerDbu * xDbu[cell]);
    const top = Math.round(originY - pixelsPerDbu * (yDbu[cell] + heightDbu[cell]));
    const across = Math.round(originX + pixelsPerDbu * (xDbu[cell] + widthDbu[cell])) - left;
    const down = Math.round(originY - pixelsPerDbu * yDbu[cell]) - top;
    const gap = down >= OUTLINED_PX ? 1 : 0;
    const right = Math.min(left + Math.max(across - gap, 1), width);
    const bottom = Math.min(top + Math.max(down - gap, 1), height);
    if (right <= 0 || left >= width) continue;
    for (let y = Math.max(top, 0); y < bottom; y++)
      for (let x = Math.max(left, 0); x < right; x++) pixels[y * width + x] = colours[cell];
  }
}

/** CSS colours as pixels. */
export function pixelsOf(colours: readonly string[]): Uint32Array {
  const context = new OffscreenCanvas(colours.length, 1).getContext("2d") as OffscreenCanvasRenderingContext2D;
  for (const [x, colour] of colours.entries()) {
    context.fillStyle = colour;
    context.fillRect(x, 0, 1, 1);
  }
  return new Uint32Array(context.getImageData(0, 0, colours.length, 1).data.buffer);
}
