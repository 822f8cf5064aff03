// Flows as bands beside their road, on the right of the way they travel, with arrowheads.
window.biosc = window.biosc || {};

(function (biosc) {
  const ARROW_EVERY = 70;

  function offset(points, by) {
    // Bends smaller than the offset would turn into loops.
    points = L.LineUtil.simplify(points, Math.max(0.7, Math.abs(by) / 4));
    const normals = points.slice(1).map((point, i) => {
      const step = point.subtract(points[i]), length = Math.hypot(step.x, step.y) || 1;
      return L.point(-step.y / length, step.x / length);
    });
    return points.map((point, i) => {
      const a = normals[i - 1] || normals[i], b = normals[i] || a;
      return a ? point.add(a.add(b).multiplyBy(by / Math.max(1 + a.x * b.x + a.y * b.y, 1))) : point;
    });
  }

  function arrowheads(points, size) {
    const lengths = points.slice(1).map((point, i) => point.distanceTo(points[i]));
    const total = lengths.reduce((sum, length) => sum + length, 0), heads = [];
    const every = total / Math.min(Math.max(1, Math.round(total / ARROW_EVERY)), 500);
    let next = every / 2;
    for (let i = 0; i < lengths.length && total > 4 * size; next -= lengths[i++]) {
      for (; next < lengths[i]; next += every) {
        const ahead = points[i + 1].subtract(points[i]).divideBy(lengths[i]);
        const middle = points[i].add(ahead.multiplyBy(next)), side = L.point(-ahead.y, ahead.x).multiplyBy(size);
        const back = middle.subtract(ahead.multiplyBy(size * 0.6));
        heads.push([back.add(side), middle.add(ahead.multiplyBy(size * 0.6)), back.subtract(side)]);
      }
    }
    return heads;
  }

  // Leaflet projects a line anew at each zoom; these two then work in pixels.
  const Band = L.Polyline.extend({
    rings(points) {
      return [points];
    },
    _projectLatlngs(latlngs, rings, bounds) {
      const points = offset(latlngs.map((latlng) => this._map.project(latlng).subtract(this._map.getPixelOrigin())), this.options.offset);
      points.forEach((point) => bounds.extend(point));
      rings.push(...this.rings(points));
    },
  });
  const Arrows = Band.extend({
    rings(points) {
      return arrowheads(points, this.options.size);
    },
  });

  biosc.drawStretch = function (layer, { path, bands, tip, dashed, left }) {
    const side = left ? -1 : 1;
    let edge = 0.5;
    for (const { colour, width } of bands) {
      const look = { color: colour, weight: width, offset: side * (edge + width / 2), dashArray: dashed ? "7 4" : null };
      new Band(path, { ...look, className: "flow", lineCap: "butt", opacity: 0.92, smoothFactor: 0 })
        .bindTooltip(() => biosc.lines(tip), { sticky: true })
        .addTo(layer);
      edge += width;
    }
    const size = Math.min(Math.max(edge * 0.4, 3.5), 7);
    new Arrows(path, { className: "arrows", color: "#1b1b1b", weight: 1.5, offset: (side * edge) / 2, size, interactive: false }).addTo(layer);
  };
})(window.biosc);
