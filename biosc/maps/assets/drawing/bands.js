// What follows the roads: flows as bands on the right of the way they travel, single routes, and the legs that reach a road.
globalThis.biosc ??= {};

(function (biosc) {
  const CHEVRON_EVERY_PX = 70;

  const piecesInView = (view, path) => biosc.clipped(biosc.projectLine(view, path), biosc.frame(view, view.margin));

  function chevrons(line, size, every = CHEVRON_EVERY_PX) {
    const length = biosc.lengthOf(line),
      count = Math.max(Math.round(length / every), 1);
    if (length < 4 * size) return [];
    return Array.from({ length: count }, (_chevron, i) => {
      const middle = ((i + 0.5) * length) / count;
      const part = biosc.partOf(line, middle - 0.6 * size, middle + 0.6 * size);
      const right = biosc.rightOf(biosc.direction(part[0], part.at(-1)));
      return [biosc.step(part[0], right, size), part.at(-1), biosc.step(part[0], right, -size)];
    });
  }

  // What is drawn in white along a leg: long dashes for a railway, and dots for a waterway.
  biosc.legPattern = function (lines, mode, width) {
    const look = {
      rail: { "stroke-dasharray": "7 7" },
      water: { "stroke-dasharray": "0.1 7", "stroke-linecap": "round" },
    }[mode];
    return look ? [biosc.stroke(lines, "#fff", 0.5 * width, { class: "arrows", ...look })] : [];
  };

  function stretchMarks({ path, bands, tip, dashed, mode, left, changed }, view, faded) {
    const side = left ? -1 : 1,
      marks = [];
    const breadth = bands.reduce((sum, band) => sum + band.width, 0);
    // Bends smaller than the bands would turn into loops.
    const pieces = piecesInView(view, path).map((piece) => biosc.thinned(piece, Math.max(breadth, 2)));
    if (!pieces.length) return marks;
    const moved = (by) => pieces.map((piece) => biosc.beside(piece, side * by));
    // A leg lies on its line, and not beside it.
    let edge = mode ? -breadth / 2 : 0.5;
    for (const { colour, width } of bands) {
      const look = {
        class: changed ? "flow changed" : "flow",
        opacity: faded ? 0.2 : 0.92,
        "stroke-dasharray": dashed ? "7 4" : "none",
      };
      marks.push(biosc.stroke(moved(edge + width / 2), colour, width, look, { tip }));
      edge += width;
    }
    if (mode) {
      const heads = pieces.flatMap((piece) => chevrons(piece, 0.5 * breadth + 4, 3 * CHEVRON_EVERY_PX));
      const arrows = biosc.stroke(heads, bands[0].colour, 2.5, { class: "arrows", opacity: faded ? 0.2 : 1 });
      return [...marks, arrows, ...biosc.legPattern(pieces, mode, breadth)];
    }
    const heads = moved(edge / 2).flatMap((line) => chevrons(line, biosc.clamp(0.4 * edge, 3, 6)));
    if (heads.length && !faded) marks.push(biosc.stroke(heads, "#22262b", 1.3, { class: "arrows" }));
    return marks;
  }

  // All fade while a site is selected, but for the legs among its `ownPairs`.
  biosc.bands = (scene, view, ownPairs) =>
    scene.stretches.flatMap((stretch) => {
      const isOwnLeg = stretch.mode && ownPairs.has(JSON.stringify(stretch.pairs[0]));
      return stretchMarks(stretch, view, ownPairs.size > 0 && !isOwnLeg);
    });

  // An arrowhead where bands leave the view, in the colour of the widest.
  biosc.exitHeads = (exits, faded) =>
    exits.map(({ at, way, bands }) => {
      const barb = 5 + 0.8 * bands.reduce((sum, band) => sum + band.width, 0);
      const point = biosc.step(at, way, 9),
        neck = biosc.step(point, way, -1.6 * barb);
      const ring = [biosc.step(neck, biosc.rightOf(way), barb), point, biosc.step(neck, biosc.rightOf(way), -barb)];
      const { colour } = bands.reduce((widest, band) => (band.width > widest.width ? band : widest));
      const look = { class: "arrows exit", fill: colour, stroke: "#fff", opacity: faded ? 0.2 : 1 };
      return biosc.mark("path", { d: biosc.pathOf([ring], true), ...look });
    });

  biosc.accessLegs = function (scene, view) {
    const legs = scene.access_legs.map(({ path, tip }) => [piecesInView(view, path), tip]);
    const look = { class: "access", "stroke-dasharray": "1 4", "stroke-linecap": "round" };
    return legs
      .filter(([pieces]) => pieces.length)
      .map(([pieces, tip]) => biosc.stroke(pieces, "#333", 2, look, { tip }));
  };

  // The roads between a selected site and each of its partners.
  biosc.routes = function (partners, view) {
    return partners
      .filter((partner) => partner.route)
      .map((partner) => {
        const pieces = piecesInView(view, partner.route).map((piece) => biosc.thinned(piece, 2));
        return biosc.stroke(pieces, "#22262b", 1.6, { class: "route" }, { pairs: [biosc.pairOf(partner)] });
      });
  };
})(globalThis.biosc);
