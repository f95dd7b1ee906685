// Slow and direct references for the Poisson solver and for gradients.
const range = (count) => [...Array(count).keys()];
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** The potential of a grid's density at any point, as its cosine series summed term by term. */
export function potentialOf(density, columns, rows, width, height) {
  const mode = (u, v, x, y) => Math.cos((Math.PI * u * x) / width) * Math.cos((Math.PI * v * y) / height);
  const atBins = (u, v) =>
    range(columns * rows).map((bin) =>
      mode(u, v, ((bin % columns) + 0.5) * (width / columns), (Math.floor(bin / columns) + 0.5) * (height / rows)),
    );
  const terms = range(columns * rows)
    .slice(1)
    .map((at) => {
      const [u, v] = [at % columns, Math.floor(at / columns)];
      const values = atBins(u, v);
      const amplitude = sum(values.map((value, bin) => value * density[bin])) / sum(values.map((value) => value ** 2));
      return [u, v, amplitude / (Math.PI ** 2 * ((u / width) ** 2 + (v / height) ** 2))];
    });
  return (x, y) => sum(terms.map(([u, v, amplitude]) => amplitude * mode(u, v, x, y)));
}

export function slopeOf(valueAt, point, index, step = 1e-5) {
  const [above, below] = [step, -step].map((change) => valueAt(point.with(index, point[index] + change)));
  return (above - below) / (2 * step);
}
