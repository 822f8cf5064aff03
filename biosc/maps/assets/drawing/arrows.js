// Who supplies whom: a curved arrow for each link, as wide as its tonnes.
globalThis.biosc ??= {};

(function (biosc) {
  const WIDEST_PX = 14,
    THINNEST_PX = 1.2;
  // How far an arrow's middle lies from the straight line, as a share of its length.
  const BEND = 0.2,
    BEND_TO_A_GATE = 0.05;
  const CURVE_STEPS = 24;
  const SHORTEST_PX = 4;
  // Among more than these, the small ones fade further.
  const FEW_LINKS = 50;
  const MOST_TIP_LINES = 8;

  biosc.arrowWidth = (tonnes, most) => biosc.tenths(Math.max((WIDEST_PX * tonnes) / most, THINNEST_PX));
  biosc.isThinnest = (tonnes, most) => biosc.arrowWidth(tonnes, most) <= THINNEST_PX;
  biosc.pairOf = (flow) => JSON.stringify([flow.from, flow.to]);

  // A parabola that bulges to the right of its way, or to the left if that is below zero.
  function curve(from, to, bulge) {
    const control = biosc.step(biosc.between(from, to, 0.5), biosc.rightOf(biosc.direction(from, to)), 2 * bulge);
    return Array.from({ length: CURVE_STEPS + 1 }, (_point, i) => {
      const share = i / CURVE_STEPS;
      return biosc.between(biosc.between(from, control, share), biosc.between(control, to, share), share);
    });
  }

  // The ring around a shaft and its head, which ends just short of the marker.
  function outline(line, width, clearance) {
    const end = biosc.lengthOf(line) - clearance;
    const head = Math.min(5 + 1.1 * width, 0.6 * end),
      barb = 2.2 + 0.8 * width;
    const shaft = biosc.partOf(line, 0, end - head);
    const neck = shaft.at(-1),
      point = biosc.partOf(line, 0, end).at(-1);
    const right = biosc.rightOf(biosc.direction(neck, point));
    const headRing = [biosc.step(neck, right, barb), point, biosc.step(neck, right, -barb)];
    return [...biosc.beside(shaft, width / 2), ...headRing, ...biosc.beside(shaft, -width / 2).reverse()];
  }

  function tipOf(link, nodes, words) {
    const route = (flow) => `${nodes.get(flow.from).name} → ${nodes.get(flow.to).name}`;
    const flows = [...link.flows].sort((a, b) => b.tonnes - a.tonnes);
    if (flows.length === 1) {
      const [{ tonnes, what, km, method }] = flows;
      const distance = km == null ? words.ownTariff : `${biosc.number(words, km, 1)} km (${words.methods[method]})`;
      return [route(flows[0]), `${biosc.tonnes(words, tonnes)} · ${what}`, distance];
    }
    const lines = flows.slice(0, MOST_TIP_LINES).map((flow) => `${route(flow)}: ${biosc.tonnes(words, flow.tonnes)}`);
    if (flows.length > MOST_TIP_LINES) lines.push(biosc.filled(words.more, { count: flows.length - MOST_TIP_LINES }));
    return [biosc.tonnes(words, link.tonnes), ...lines];
  }

  // Each link gains its `width` and its `line`. Those between the same two nodes run side by side.
  biosc.bendLinks = function (links, most) {
    const keyOf = (from, to) => `${from.at} ${to.at}`;
    const ways = new Set(links.map(({ from, to }) => keyOf(from, to))),
      taken = new Map();
    for (const link of [...links].sort((a, b) => b.tonnes - a.tonnes)) {
      const { from, to } = link,
        key = keyOf(from, to);
      link.width = biosc.arrowWidth(link.tonnes, most);
      const lane = taken.has(key) ? taken.get(key) + link.width / 2 + 1 : 0;
      taken.set(key, lane + link.width / 2);
      // Two that run opposite ways both keep right, and so apart.
      const side = link.flows[0].bends_left && !ways.has(keyOf(to, from)) ? -1 : 1;
      const bend = from.isGate || to.isGate ? BEND_TO_A_GATE : BEND;
      link.line = curve(from.at, to.at, side * (bend * biosc.distance(from.at, to.at) + lane));
    }
  };

  // Large arrows lie on top, and small ones fade.
  biosc.arrows = function (links, nodes, words, faded) {
    const largest = Math.max(...links.map((link) => link.tonnes));
    const faintest = links.length > FEW_LINKS ? 0.16 : 0.5;
    const marks = [],
      rings = [];
    for (const link of [...links].sort((a, b) => a.tonnes - b.tonnes)) {
      const clearance = link.to.radius + 1;
      if (biosc.lengthOf(link.line) < clearance + SHORTEST_PX) continue;
      const strength = Math.min(faintest + 1.1 * Math.sqrt(link.tonnes / largest), 0.95);
      // Neighbours that share an arrow have a ring where it starts, dashed so that it passes for no site.
      if (link.from.isGroup && link.width > 2) {
        const [cx, cy] = link.from.at.map(biosc.tenths);
        const ring = { cx, cy, r: link.width / 2 + 3, fill: "none", stroke: link.colour, "stroke-dasharray": "2 2" };
        rings.push(biosc.mark("circle", { class: "arrows", ...ring, opacity: faded ? 0.13 : 1 }));
      }
      const look = {
        class: link.flows.some((flow) => flow.changed) ? "flow changed" : "flow",
        d: biosc.pathOf([outline(link.line, link.width, clearance)], true),
        fill: link.colour,
        stroke: "#fff",
        "stroke-width": link.width > 2 ? 1.4 : 0,
        "paint-order": "stroke",
        opacity: faded ? 0.13 : Math.round(100 * strength) / 100,
      };
      marks.push(biosc.mark("path", look, { tip: tipOf(link, nodes, words), pairs: link.flows.map(biosc.pairOf) }));
    }
    return [...marks, ...rings];
  };

  // Flows that an edit ended. They show only while the changes stand out.
  biosc.endedArrows = function (pairs, nodes, view) {
    const known = pairs.map((pair) => pair.map((id) => nodes.get(id)?.at)).filter(([from, to]) => from && to);
    const lines = known.map(([from, to]) => curve(from, to, BEND * biosc.distance(from, to)));
    const pieces = lines.flatMap((line) => biosc.clipped(line, biosc.frame(view)));
    return pieces.length
      ? [biosc.stroke(pieces, "#555", 1.5, { class: "ended", "stroke-dasharray": "5 4", opacity: 0 })]
      : [];
  };
})(globalThis.biosc);
