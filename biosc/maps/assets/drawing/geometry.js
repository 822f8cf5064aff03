// Points, boxes and lines in pixels. A point is [x, y], and a box is [left, top, right, bottom].
// A view is { zoom, left, top, width, height, covered }: a window on the Mercator square, and the boxes that hide parts of it.
globalThis.biosc ??= {};

(function (biosc) {
  const WORLD_PX = 256;
  const LAST_LATITUDE = 85.05;

  biosc.project = function (view, lat, lon) {
    const side = WORLD_PX * 2 ** view.zoom;
    const sine = Math.sin((biosc.clamp(lat, -LAST_LATITUDE, LAST_LATITUDE) * Math.PI) / 180);
    const x = 0.5 + lon / 360;
    const y = 0.5 - Math.atanh(sine) / (2 * Math.PI);
    return [x * side - view.left, y * side - view.top];
  };
  biosc.projectLine = (view, line) => line.map(([lat, lon]) => biosc.project(view, lat, lon));

  biosc.clamp = (value, least, most) => Math.min(Math.max(value, least), most);
  biosc.distance = (a, b) => Math.hypot(b[0] - a[0], b[1] - a[1]);
  biosc.step = (point, direction, length) => [point[0] + direction[0] * length, point[1] + direction[1] * length];
  biosc.rightOf = ([x, y]) => [-y, x];
  biosc.between = (a, b, share) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
  biosc.direction = function (from, to) {
    const length = biosc.distance(from, to) || 1;
    return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
  };

  // The view's own box, grown by a margin.
  biosc.frame = (view, margin = 0) => [-margin, -margin, view.width + margin, view.height + margin];
  biosc.boxAround = ([x, y], reach) => [x - reach, y - reach, x + reach, y + reach];
  biosc.grown = (box, by) => [box[0] - by, box[1] - by, box[2] + by, box[3] + by];
  biosc.contains = (box, [x, y]) => x >= box[0] && x <= box[2] && y >= box[1] && y <= box[3];
  biosc.overlaps = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

  // The shares of the way from a to b at which it enters and leaves a box; null if it misses (Liang and Barsky's method).
  biosc.crossing = function (a, b, box) {
    let enters = 0,
      leaves = 1;
    for (const axis of [0, 1]) {
      const run = b[axis] - a[axis] || 1e-9;
      const first = (box[axis] - a[axis]) / run,
        second = (box[axis + 2] - a[axis]) / run;
      enters = Math.max(enters, Math.min(first, second));
      leaves = Math.min(leaves, Math.max(first, second));
    }
    return enters <= leaves ? [enters, leaves] : null;
  };

  // The pieces of a line that lie in a box.
  biosc.clipped = function (line, box) {
    const pieces = [];
    let piece = null;
    for (let i = 1; i < line.length; i++) {
      const shares = biosc.crossing(line[i - 1], line[i], box);
      if (shares && !piece) pieces.push((piece = [biosc.between(line[i - 1], line[i], shares[0])]));
      if (shares) piece.push(biosc.between(line[i - 1], line[i], shares[1]));
      if (!shares || shares[1] < 1) piece = null;
    }
    return pieces;
  };

  // A line without the points that lie too near the one before.
  biosc.thinned = function (line, nearest) {
    const kept = [line[0]];
    for (const point of line.slice(1, -1)) {
      if (biosc.distance(point, kept.at(-1)) >= nearest) kept.push(point);
    }
    return [...kept, line.at(-1)];
  };

  // A line moved to the right of the way it runs.
  biosc.beside = function (line, by) {
    const normals = line.slice(1).map((point, i) => biosc.rightOf(biosc.direction(line[i], point)));
    return line.map((point, i) => {
      const a = normals[i - 1] ?? normals[i],
        b = normals[i] ?? a;
      const mitre = Math.max(1 + a[0] * b[0] + a[1] * b[1], 1);
      return biosc.step(point, [a[0] + b[0], a[1] + b[1]], by / mitre);
    });
  };

  biosc.lengthOf = (line) => line.reduce((sum, point, i) => sum + (i && biosc.distance(line[i - 1], point)), 0);

  // The part of a line from one length along it to another.
  biosc.partOf = function (line, from, to) {
    const part = [];
    let gone = 0;
    for (let i = 1; i < line.length && gone < to; i++) {
      const length = biosc.distance(line[i - 1], line[i]);
      if (length && gone + length > from) {
        if (!part.length) part.push(biosc.between(line[i - 1], line[i], Math.max(from - gone, 0) / length));
        part.push(biosc.between(line[i - 1], line[i], Math.min((to - gone) / length, 1)));
      }
      gone += length;
    }
    return part;
  };

  biosc.tenths = (value) => Math.round(value * 10) / 10;
  biosc.pathOf = function (lines, closed = false) {
    const steps = (line) => line.map(([x, y]) => `${biosc.tenths(x)} ${biosc.tenths(y)}`).join("L");
    return lines.map((line) => `M${steps(line)}${closed ? "Z" : ""}`).join("");
  };

  // A mark is an SVG element as plain data. What is `more` is its `text`, `children` or `tip`, or is for the live map.
  biosc.mark = (tag, attributes, more = {}) => ({ tag, attributes, ...more });
  biosc.stroke = (lines, colour, width, attributes = {}, more = {}) =>
    biosc.mark(
      "path",
      { d: biosc.pathOf(lines), fill: "none", stroke: colour, "stroke-width": width, ...attributes },
      more,
    );
})(globalThis.biosc);
