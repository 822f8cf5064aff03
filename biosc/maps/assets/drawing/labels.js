// Names on the map, the most important first: gates, sites, the captions of areas, and towns.
globalThis.biosc ??= {};

(function (biosc) {
  const INK = "#22262b",
    QUIET = "#4a5058",
    TOWN = "#77716a";
  // What a label pays to cover each cell of a marker; a cell of an arrow costs up to 3, by its width.
  const MARKER_COST = 12,
    SMALL_MARKER_COST = 3;
  // And to stand so near a marker that it might pass for that one's label.
  const NEAR_PX = 8,
    NEAR_COST = 1.5;
  const COST_OF_FEWER_WORDS = 30;
  // A label that costs more than this lies on so much that it needs a plate to be read.
  const BUSY_COST = 40;
  // How far from its marker a label may stand, and what it may cover: [for the first so many, gaps, most cost].
  const EFFORTS = [
    [14, [3, 14, 26, 42, 62, 86, 115], 140],
    [30, [3, 14, 26, 42, 62], 42],
    [120, [3], 14],
  ];
  const MOST_NAMES = 45,
    MOST_TOWNS = 20,
    MOST_NOTES = 2;
  // Among more sites than this, further names would hide the flows and tell little.
  const CROWD = 120;
  const MOST_NAMES_IN_A_CROWD = 18;
  // Among more leading sites than this, each tells only the first thing that is built there.
  const FEW_LEADS = 4;
  const LONGEST_NAME = 42;
  const FRAME_PX = 4;
  const ICON_PX = 13,
    GATE_WIDTH_PX = 135,
    GATE_HEAD_PX = 12;

  const heightOf = (line) => Math.round(1.2 * line.size);
  const widthOf = (line) => biosc.textWidth(line.text, line.size, line.bold) + (line.icon ? ICON_PX : 0);
  // A label has a frame, and room for it, if its first line names the frame's colour.
  const paddingOf = (lines) => (lines[0].frame ? FRAME_PX : 0);

  function sizeOf(lines) {
    const width = Math.max(...lines.map(widthOf));
    const height = lines.reduce((sum, line) => sum + heightOf(line), 0);
    return [width + 2 * paddingOf(lines), height + 2 * paddingOf(lines)];
  }

  function plate([left, top, right, bottom], look) {
    const [x, y, width, height] = [left, top, right - left, bottom - top].map(biosc.tenths);
    return biosc.mark("rect", { x, y, width, height, rx: 3, fill: "#fff", ...look });
  }

  // Lines are set flush toward their marker.
  function labelMark(lines, place, attributes, more = {}) {
    const { leader, across, cost } = place;
    const frame = lines[0].frame;
    // A white edge tells a leader from the thin arrows and roads around it.
    const children = leader
      ? [biosc.stroke([leader], "#fff", frame ? 4 : 2.6), biosc.stroke([leader], frame ?? INK, frame ? 2 : 0.9)]
      : [];
    if (frame) children.push(plate(place.box, { stroke: frame, "stroke-width": 1.2, "fill-opacity": 0.95 }));
    else if (cost > BUSY_COST) children.push(plate(place.box, { opacity: 0.85 }));
    const box = biosc.grown(place.box, -paddingOf(lines));
    let top = box[1];
    for (const line of lines) {
      const left = box[0] + ((box[2] - box[0] - widthOf(line)) * (1 - across)) / 2;
      if (line.icon) {
        const transform = `${biosc.translation([left + 5.2, top + 5.7])} scale(0.52)`;
        children.push(
          biosc.mark("path", {
            d: line.icon,
            transform,
            fill: line.colour,
            stroke: "#fff",
            "stroke-width": 3,
            "paint-order": "stroke",
          }),
        );
      }
      children.push(biosc.text([left + (line.icon ? ICON_PX : 0), top + 0.92 * line.size], line));
      top += heightOf(line);
    }
    return biosc.mark("g", attributes, { children, box: place.box, ...more });
  }

  // A site's label, from the fullest to the barest.
  function wordings(site, scene, hasRoom) {
    const leads = site.leads || site.selected;
    const text = biosc.shortened(site.label, LONGEST_NAME) + (site.figure ? ` · ${site.figure}` : "");
    const name = { text, size: leads ? 12.5 : 11, bold: leads, colour: site.on && !site.faint ? INK : TOWN };
    if (site.ink && !leads) Object.assign(name, { bold: true, colour: site.ink });
    if (site.framed) name.frame = site.ink ?? INK;
    const small = { size: 10.5, colour: QUIET };
    const strong = { size: leads ? 11 : 10.5, bold: leads, colour: site.ink ?? INK };
    const remark = site.remark?.split("\n").map((text) => ({ ...strong, text })) ?? [];
    const built = site.built.map((text) => ({
      ...small,
      text: biosc.shortened(text, LONGEST_NAME),
      icon: scene.shapes.built,
    }));
    const withNotes = (count) => {
      const notes = built.slice(0, count),
        rest = built.length - notes.length;
      if (rest) notes[count - 1] = { ...notes[count - 1], text: `${notes[count - 1].text} +${rest}` };
      return [name, ...remark, ...notes];
    };
    const fuller = built.length ? [withNotes(site.selected || (leads && hasRoom) ? MOST_NOTES : 1), withNotes(1)] : [];
    const barest = site.figure ? [[{ ...name, text: site.figure }]] : remark.length ? [[name]] : [];
    return [...fuller, [name, ...remark], ...(leads ? [] : barest)];
  }

  const touches = (a, b) => biosc.distance(a.at, b.at) < a.radius + b.radius + 4;

  // The fullest wording that has room, unless a barer one has much better room. Null if none has any.
  function bestWording(room, node, choices, gaps, mostCost) {
    let best = null;
    for (const lines of choices) {
      const ceiling = best ? best.place.cost - COST_OF_FEWER_WORDS : mostCost * (node.site.leads ? 4 : 1);
      const place = room.placeNear(node, sizeOf(lines), gaps, ceiling);
      if (place) best = { lines, place };
    }
    return best;
  }

  function siteLabels(room, scene, nodes, broughtOut) {
    const standing = (node) => 2 * node.site.selected + broughtOut.has(node.id);
    const named = [...nodes.values()].filter(
      (node) => node.inView && (!broughtOut.size || standing(node) || node.site.leads),
    );
    named.sort((a, b) => standing(b) - standing(a) || b.site.importance - a.site.importance);
    const mostNames = named.length > CROWD ? MOST_NAMES_IN_A_CROWD : MOST_NAMES;
    const hasRoom = named.filter((node) => node.site.leads).length <= FEW_LEADS;
    const marks = [];
    for (const [rank, node] of named.entries()) {
      const isMinor = named.length > CROWD && !(standing(node) || node.site.remark || node.site.ink);
      const [, gaps, mostCost] = EFFORTS.slice(isMinor ? 1 : 0).find(([first]) => rank < first) ?? [];
      if (!gaps || marks.length >= mostNames) break;
      // In a crowd, or from a wide frame, only a leader tells whose label it is.
      const isCrowded = named.some((other) => other !== node && other.radius >= 4 && touches(other, node));
      const best = bestWording(
        room,
        node,
        wordings(node.site, scene, hasRoom),
        gaps.slice(isCrowded || node.site.framed ? 1 : 0),
        mostCost,
      );
      if (!best) continue;
      room.take(best.place);
      const opacity = broughtOut.size && !standing(node) ? 0.45 : 1;
      marks.push(labelMark(best.lines, best.place, { class: "label", "data-label": node.id, opacity }));
    }
    return marks;
  }

  function beside(room, node, lines, gaps, mostCost, attributes, more) {
    const place = room.placeNear(node, sizeOf(lines), gaps, mostCost);
    if (!place) return [];
    room.take(place);
    return [labelMark(lines, place, attributes, more)];
  }

  function gateLabel(room, gate, words) {
    const first = biosc.shortened(gate.sites[0].name, LONGEST_NAME),
      rest = gate.sites.length - 1;
    const names = rest ? `${first} ${biosc.filled(words.more, { count: rest })}` : first;
    const title = biosc.wrapped(biosc.filled(words[gate.end], { sites: names }), GATE_WIDTH_PX, 11, true);
    const colour = (gate.end === "to" && gate.sites[0].site.ink) || INK;
    const lines = title.map((text) => ({ text, size: 11, bold: true, colour }));
    if (gate.end === "to" && gate.sites[0].site.is_biggest_buyer) {
      lines.push({ ...lines[0], text: gate.sites[0].site.remark });
      lines[0].frame = colour;
    }
    // Only what passes this gate, which may be less than the site's whole.
    const passing = biosc.filled(gate.end === "to" ? words.fromHere : words.toHere, {
      tonnes: biosc.roundTonnes(words, gate.tonnes),
    });
    lines.push({ text: passing, size: 10.5, colour: QUIET });
    // With a radius, a label that has to stand off gets a leader.
    const head = { at: gate.at, radius: 2 };
    return beside(room, head, lines, [2, 14, 28, 44, 62, 86], Infinity, { class: "label gate" });
  }

  function dotLabel(room, dot, view) {
    const node = { at: biosc.project(view, dot.lat, dot.lon), radius: biosc.dotRadius(dot) };
    if (!biosc.contains(biosc.frame(view), node.at)) return [];
    const lines = [{ text: dot.label, size: 11, bold: true, colour: INK }];
    if (dot.id == null) return beside(room, node, lines, EFFORTS[1][1], Infinity, { class: "label dot-label" });
    const attributes = { class: "label dot-label", "data-dot": dot.id };
    return beside(room, node, lines, EFFORTS[0][1], Infinity, attributes, { event: ["dot", { id: dot.id }] });
  }

  function caption(room, { places, text, colour, bold }, view) {
    const lines = [
      { text: biosc.shortened(text, 2 * LONGEST_NAME), size: bold ? 11.5 : 10, bold, italic: bold, colour },
    ];
    const place = room.placeOnOneOf(biosc.projectLine(view, places), sizeOf(lines), 15);
    if (!place) return [];
    room.take(place);
    return [labelMark(lines, place, { class: "label caption" })];
  }

  // Towns come largest first, and keep well apart.
  // A name with an ink is a river's or a layer's: it has no dot, and stands once.
  function townLabels(room, towns, view) {
    const marks = [],
      named = [],
      inked = new Set();
    for (const [name, lat, lon, ink] of towns) {
      if (inked.has(ink + name)) continue;
      const at = biosc.project(view, lat, lon);
      if (named.length >= MOST_TOWNS) break;
      if (named.some((other) => biosc.distance(at, other) < 70) || !room.isFree(biosc.boxAround(at, 1))) continue;
      const lines = [{ text: name, size: 10.5, italic: true, colour: ink || TOWN }];
      for (const mark of beside(room, { at, radius: 0 }, lines, [4, 8], 14, { class: "label town" })) {
        const dot = { cx: biosc.tenths(at[0]), cy: biosc.tenths(at[1]), r: 1.8, fill: TOWN };
        if (ink) inked.add(ink + name);
        else mark.children.push(biosc.mark("circle", dot));
        marks.push(mark);
        named.push(at);
      }
    }
    return marks;
  }

  biosc.labels = function (scene, view, { nodes, links, gates, broughtOut, towns }) {
    const room = new biosc.Room(
      view,
      [...nodes.values()].filter((node) => node.inView && node.radius >= 4),
    );
    for (const { line, width } of links) room.avoidLine(line, width, biosc.clamp(width / 3, 0.3, 3));
    for (const { path, bands, mode } of scene.stretches) {
      const breadth = bands.reduce((sum, band) => sum + band.width, 0);
      if (breadth > 2) room.avoidLine(biosc.projectLine(view, path), 2 * breadth, mode ? MARKER_COST / 2 : 0.6);
    }
    for (const { at, radius } of [...nodes.values()].filter((node) => node.inView)) {
      room.avoid(biosc.boxAround(at, radius), radius < 4 ? SMALL_MARKER_COST : MARKER_COST);
      if (radius >= 4) room.avoid(biosc.boxAround(at, radius + NEAR_PX), NEAR_COST);
    }
    for (const { at } of gates) room.avoid(biosc.boxAround(at, GATE_HEAD_PX), MARKER_COST);
    for (const { lat, lon } of [...scene.pins, ...scene.closures, ...scene.dots.filter((dot) => dot.label)]) {
      room.avoid(biosc.boxAround(biosc.project(view, lat, lon), 9), MARKER_COST);
    }
    const labels = [
      // Those that lie on top are named first.
      ...scene.dots
        .filter((dot) => dot.label)
        .reverse()
        .flatMap((dot) => dotLabel(room, dot, view)),
      ...gates.flatMap((gate) => gateLabel(room, gate, scene.words)),
      ...siteLabels(room, scene, nodes, broughtOut),
      ...scene.captions.flatMap((one) => caption(room, one, view)),
    ];
    return { labels, towns: townLabels(room, towns, view) };
  };
})(globalThis.biosc);
