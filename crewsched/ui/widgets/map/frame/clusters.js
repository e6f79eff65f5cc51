// Gathers faults that would be drawn on top of each other.

// Each joins the nearest larger one within `reach` pixels, so no two clusters are closer than that.
export function clustered(faults, pixelOf, reach) {
  const cells = new Map();
  const clusters = [];
  for (const fault of faults.toSorted((a, b) => b.customers - a.customers)) {
    const pixel = pixelOf(fault);
    const [column, row] = [Math.floor(pixel.x / reach), Math.floor(pixel.y / reach)];
    let [nearest, shortest] = [null, reach];
    for (let cell = 0; cell < 9; cell++) {
      for (const cluster of cells.get(65_536 * (column + (cell % 3) - 1) + row + Math.floor(cell / 3) - 1) ?? []) {
        const distance = pixel.distanceTo(cluster.pixel);
        if (distance < shortest) [nearest, shortest] = [cluster, distance];
      }
    }
    if (!nearest) {
      const cell = 65_536 * column + row;
      clusters.push((nearest = { pixel, faults: [], customers: 0 }));
      cells.set(cell, [...(cells.get(cell) ?? []), nearest]);
    }
    nearest.faults.push(fault);
    nearest.customers += fault.counted ?? fault.customers; // faults in one zone have the same ones
  }
  return clusters;
}
