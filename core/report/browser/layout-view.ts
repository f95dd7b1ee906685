import * as Plot from "@observablehq/plot";
import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { CHANGES, type GridData, type LayoutData } from "../html/page-data.ts";
import { colour, element } from "./dom.ts";
import { pixelsOf, rasterize, type View } from "./layout-raster.ts";

const SHADES = 64;
const MARGIN_PX = 12;
/** A cell that is found is shown at about this share of the canvas's height. */
const FOUND_SHARE = 0.05;
/** The share of an FPGA's tile, on each side, that is drawn as routing channel. */
const CHANNEL_SHARE = 0.05;

export function showLayout(layout: LayoutData): void {
  new LayoutView(layout).start();
}

class LayoutView {
  private readonly canvas = element<HTMLCanvasElement>("layout");
  private readonly context = this.canvas.getContext("2d") as CanvasRenderingContext2D;
  private readonly zoom = zoom<HTMLCanvasElement, unknown>();
  private readonly toggles = CHANGES.map((change) => document.querySelector<HTMLInputElement>(`#show-${change}`));
  private readonly pathToggle = element<HTMLInputElement>("show-path");
  private readonly duplicatesToggle = document.querySelector<HTMLInputElement>("#show-duplicates");
  private readonly slackScale: Plot.ScaleOptions;
  private transform: ZoomTransform = zoomIdentity;
  private image = new ImageData(1, 1);
  /** By cell. */
  private colours: Uint32Array = new Uint32Array(0);
  /** What matters most is drawn last, so that it shows where many cells share a pixel. */
  private order: Int32Array = new Int32Array(0);
  private chosen = -1;
  private isQueued = false;

  constructor(private readonly layout: LayoutData) {
    const range = ["#b2182b", "#ef6548", "#fdbb84", "#d9e2ec", "#9fb9d6"];
    const [worstNs, ampleNs] = layout.scaleNs;
    const domain = range.map((_, stop) => worstNs + ((ampleNs - worstNs) * stop) / (range.length - 1));
    this.slackScale = { type: "linear", domain, range, clamp: true };
  }

  start(): void {
    const { canvas, layout } = this;
    element("slack-legend").append(Plot.legend({ color: this.slackScale, label: "slack (ns)", width: 280, ticks: 5 }));
    this.zoom.scaleExtent([0.5, 5000]).on("zoom", ({ transform }) => {
      this.transform = transform;
      this.redraw();
    });
    select(canvas).call(this.zoom);
    for (const toggle of this.toggles) toggle?.addEventListener("change", () => this.recolour());
    for (const toggle of [this.pathToggle, this.duplicatesToggle])
      toggle?.addEventListener("change", () => this.redraw());
    element("fit").addEventListener("click", () => select(canvas).call(this.zoom.transform, zoomIdentity));
    element<HTMLInputElement>("find").addEventListener("change", ({ target }) => {
      const { value } = target as HTMLInputElement;
      const exact = layout.names.indexOf(value);
      this.find(exact >= 0 || value === "" ? exact : layout.names.findIndex((name) => name.includes(value)));
    });
    canvas.addEventListener("pointermove", ({ offsetX, offsetY, buttons }) => {
      if (buttons === 0) this.choose(this.cellAt(offsetX, offsetY));
    });
    new ResizeObserver(() => this.redraw()).observe(canvas);
    this.recolour();
  }

  /** `density` is the number of the view's pixels to one of the page's. */
  private viewAt(density: number, { k, x, y } = this.transform): View {
    const [left, bottom, right, top] = this.layout.die;
    const { clientWidth, clientHeight } = this.canvas;
    const fit = Math.min(
      (clientWidth - 2 * MARGIN_PX) / (right - left),
      (clientHeight - 2 * MARGIN_PX) / (top - bottom),
    );
    return {
      pixelsPerDbu: density * k * fit,
      originX: density * (x + (k * (clientWidth - fit * (left + right))) / 2),
      originY: density * (y + (k * (clientHeight + fit * (bottom + top))) / 2),
    };
  }

  private recolour(): void {
    const { slackNs, changes, scaleNs } = this.layout;
    const [worstNs, ampleNs] = scaleNs;
    const { apply } = Plot.scale({ color: this.slackScale });
    const shades = Array.from({ length: SHADES }, (_, shade) =>
      apply(worstNs + ((ampleNs - worstNs) * shade) / (SHADES - 1)),
    );
    // In the order in which they hide each other: changes, then slacks, then cells that are not timed.
    const palette = pixelsOf([...CHANGES.map(colour), ...shades, colour("untimed")]);
    const entries = slackNs.map((slack, cell) => {
      if (this.toggles[changes[cell]]?.checked) return changes[cell];
      if (slack === null) return palette.length - 1;
      const share = Math.min(Math.max((slack - worstNs) / (ampleNs - worstNs), 0), 1);
      return CHANGES.length + Math.round(share * (SHADES - 1));
    });
    this.colours = Uint32Array.from(entries, (entry) => palette[entry]);
    this.order = Int32Array.from(entries.keys()).sort((a, b) => entries[b] - entries[a]);
    this.redraw();
  }

  private cellAt(x: number, y: number): number {
    const { xDbu, yDbu, widthDbu, heightDbu } = this.layout;
    const { pixelsPerDbu, originX, originY } = this.viewAt(1);
    const [atX, atY] = [(x - originX) / pixelsPerDbu, (originY - y) / pixelsPerDbu];
    return xDbu.findIndex(
      (left, i) => atX >= left && atX < left + widthDbu[i] && atY >= yDbu[i] && atY < yDbu[i] + heightDbu[i],
    );
  }

  private choose(cell: number): void {
    if (cell === this.chosen) return;
    const { names, cells, cellNames, slackNs, changes, xDbu, yDbu, dbuPerUm, grid } = this.layout;
    const slack = slackNs[cell] === null ? "not timed" : `slack ${slackNs[cell]} ns`;
    const [x, y] = [xDbu[cell] / dbuPerUm, yDbu[cell] / dbuPerUm];
    const place = grid === undefined ? `(${x}, ${y}) µm` : `tile (${Math.floor(x)}, ${Math.floor(y)})`;
    element("cell").textContent =
      cell < 0 ? "" : [names[cell], cellNames[cells[cell]], slack, CHANGES[changes[cell]], place].join(" · ");
    this.chosen = cell;
    this.redraw();
  }

  private find(cell: number): void {
    this.choose(cell);
    if (cell < 0) {
      element("cell").textContent = "No instance has that name.";
      return;
    }
    const { xDbu, yDbu, widthDbu, heightDbu } = this.layout;
    const { clientWidth, clientHeight } = this.canvas;
    const { pixelsPerDbu, originX, originY } = this.viewAt(1, zoomIdentity);
    const transform = zoomIdentity
      .translate(clientWidth / 2, clientHeight / 2)
      .scale(Math.max((FOUND_SHARE * clientHeight) / (pixelsPerDbu * heightDbu[cell]), 1))
      .translate(
        -originX - pixelsPerDbu * (xDbu[cell] + widthDbu[cell] / 2),
        pixelsPerDbu * (yDbu[cell] + heightDbu[cell] / 2) - originY,
      );
    select(this.canvas).call(this.zoom.transform, transform);
  }

  private redraw(): void {
    if (!this.isQueued) requestAnimationFrame(() => this.draw());
    this.isQueued = true;
  }

  private draw(): void {
    const { canvas, context, layout, chosen } = this;
    this.isQueued = false;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((px) =>
      Math.max(Math.round(devicePixelRatio * px), 1),
    );
    if (width !== this.image.width || height !== this.image.height) {
      Object.assign(canvas, { width, height });
      this.image = new ImageData(width, height);
    }
    const view = this.viewAt(devicePixelRatio);
    rasterize(layout, this.order, this.colours, view, this.image);
    context.putImageData(this.image, 0, 0);
    if (layout.grid === undefined) this.outline(view, "faint", ...layout.die);
    else this.drawGrid(view, layout.grid);
    if (this.pathToggle.checked) {
      this.stroke(view, "paper", 4, layout.criticalPath);
      this.stroke(view, "text", 2, layout.criticalPath);
    }
    if (chosen >= 0) this.outlineCell(view, "text", chosen);
  }

  private drawGrid(view: View, { tileDbu, tiles, duplicates }: GridData): void {
    const { context } = this;
    const { xDbu, yDbu, widthDbu, heightDbu } = this.layout;
    const tilePx = view.pixelsPerDbu * tileDbu;
    const sidePx = (1 - 2 * CHANNEL_SHARE) * tilePx;
    Object.assign(context, { globalCompositeOperation: "destination-over", fillStyle: colour("tile") });
    for (const [x, y] of tiles) {
      const [left, top] = [x + CHANNEL_SHARE, y + 1 - CHANNEL_SHARE];
      context.fillRect(view.originX + tilePx * left, view.originY - tilePx * top, sidePx, sidePx);
    }
    context.globalCompositeOperation = "source-over";
    if (!this.duplicatesToggle?.checked) return;
    const centreOf = (cell: number) => [xDbu[cell] + widthDbu[cell] / 2, yDbu[cell] + heightDbu[cell] / 2] as const;
    for (const copies of duplicates) {
      this.stroke(view, "paper", 4, copies.map(centreOf));
      this.stroke(view, "duplicates", 2, copies.map(centreOf));
      for (const cell of copies) this.outlineCell(view, "duplicates", cell);
    }
  }

  private outlineCell(view: View, tint: string, cell: number): void {
    const { xDbu, yDbu, widthDbu, heightDbu } = this.layout;
    this.outline(view, tint, xDbu[cell], yDbu[cell], xDbu[cell] + widthDbu[cell], yDbu[cell] + heightDbu[cell]);
  }

  private outline(view: View, tint: string, left: number, bottom: number, right: number, top: number): void {
    const [xs, ys] = [
      [left, right, right, left, left],
      [bottom, bottom, top, top, bottom],
    ];
    this.stroke(
      view,
      tint,
      1.5,
      xs.map((x, corner) => [x, ys[corner]]),
    );
  }

  private stroke(view: View, tint: string, widthPx: number, points: LayoutData["criticalPath"]): void {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour(tint), lineWidth: devicePixelRatio * widthPx, lineJoin: "round" });
    context.beginPath();
    for (const [x, y] of points)
      context.lineTo(view.originX + view.pixelsPerDbu * x, view.originY - view.pixelsPerDbu * y);
    context.stroke();
  }
}
