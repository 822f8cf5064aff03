// A scene, as maps/scene.py describes it, laid out for one view as marks. The live map and saved pictures both paint these.
// Nothing in this folder may touch a browser or Leaflet, since Python runs it too.
globalThis.biosc ??= {};

(function (biosc) {
  const LAND = "#1d7a46";
  // All the arrows of the busiest site are together no wider than so many of the widest.
  const ARROWS_ABREAST = 5;

  function ringsInView(rings, view) {
    const near = biosc.frame(view, view.margin);
    const lines = rings.map((ring) => biosc.thinned(biosc.projectLine(view, ring), 1));
    const sides = [(x) => x < near[0], (_x, y) => y < near[1], (x) => x > near[2], (_x, y) => y > near[3]];
    return lines.filter((line) => !sides.some((isBeyond) => line.every(([x, y]) => isBeyond(x, y))));
  }

  function areas(scene, view) {
    return scene.areas.map(({ rings, colour, opacity, outlined }) => {
      const look = {
        fill: colour,
        "fill-opacity": opacity,
        "fill-rule": "evenodd",
        stroke: outlined ? colour : "none",
        "stroke-width": 1.5,
      };
      return biosc.mark("path", { class: "area", d: biosc.pathOf(ringsInView(rings, view), true), ...look });
    });
  }

  function lines(scene, view) {
    return scene.lines.map(({ paths, colour, width, dashed }) => {
      const pieces = paths.flatMap((path) =>
        biosc.clipped(biosc.projectLine(view, path), biosc.frame(view, view.margin)),
      );
      return biosc.stroke(pieces, colour, width, { class: "line", "stroke-dasharray": dashed ? "6 3" : "none" });
    });
  }

  function outlines(scene, view) {
    const look = {
      class: "outline",
      fill: LAND,
      "fill-opacity": 0.25,
      "fill-rule": "evenodd",
      stroke: LAND,
      "stroke-width": 1.5,
    };
    const inView = scene.outlines.map((rings) => ringsInView(rings, view)).filter((rings) => rings.length);
    return inView.map((rings) => biosc.mark("path", { d: biosc.pathOf(rings, true), ...look }));
  }

  // What the widths mean depends on the view, so this part of the legend is made here.
  function widthKey(links, most, words) {
    if (!links.length) return [];
    const largest = Math.max(...links.map((link) => link.tonnes));
    const power = 10 ** Math.floor(Math.log10(largest));
    const round = [5, 2, 1].map((step) => step * power).find((tonnes) => tonnes <= largest * (1 + 1e-9));
    const items = [round, round / 5]
      .filter((tonnes, i) => !i || !biosc.isThinnest(tonnes, most))
      .map((tonnes) => ({
        colour: "#5b6169",
        width: biosc.arrowWidth(tonnes, most),
        label: biosc.roundTonnes(words, tonnes),
      }));
    if (links.some(({ from, to }) => from.isGroup || to.isGroup)) items.push({ label: words.grouped });
    return [{ title: words.width, items }];
  }

  // `towns` are [name, lat, lon], the largest first. The layers of marks are listed from the bottom up.
  biosc.layOut = function (scene, view, towns) {
    const nodes = biosc.placeSites(scene, view);
    const partners = scene.partners?.rows ?? [];
    const broughtOut = new Set(partners.flatMap(({ from, to }) => [from, to]));
    const pairs = new Set(partners.map(biosc.pairOf));
    const isOwn = (flow) => pairs.size > 0 && pairs.has(biosc.pairOf(flow));

    const own = biosc.linksOf(scene.flows.filter(isOwn), nodes, view, scene.by_material);
    const others = biosc.linksOf(
      scene.flows.filter((flow) => !isOwn(flow)),
      nodes,
      view,
      scene.by_material,
    );
    const links = [...own.links, ...others.links],
      inFront = pairs.size ? own : others;
    const most = Math.max(
      scene.most_in_a_flow,
      scene.most_at_a_site / ARROWS_ABREAST,
      ...links.map((link) => link.tonnes),
    );
    biosc.bendLinks(links, most);

    const exits = biosc.exitsOf(scene.stretches, nodes, view),
      gates = [...inFront.gates, ...exits];
    const names = biosc.labels(scene, view, { nodes, links: inFront.links, gates, broughtOut, towns });
    const layers = {
      areas: [...areas(scene, view), ...lines(scene, view)],
      towns: names.towns,
      ground: [
        ...outlines(scene, view),
        ...biosc.closures(scene, view),
        ...biosc.pins(
          scene.pins.filter((pin) => !pin.move),
          view,
        ),
      ],
      flows: [
        ...biosc.bands(scene, view, pairs),
        ...biosc.exitHeads(exits, pairs.size > 0),
        ...biosc.accessLegs(scene, view),
        ...biosc.endedArrows(scene.ended, nodes, view),
        ...biosc.arrows(others.links, nodes, scene.words, pairs.size > 0),
        ...biosc.arrows(own.links, nodes, scene.words, false),
        ...biosc.routes(partners, view),
      ],
      dots: biosc.dots(scene, view),
      sites: biosc.markers(nodes, scene.shapes, broughtOut),
      labels: names.labels,
      pins: biosc.pins(
        scene.pins.filter((pin) => pin.move),
        view,
      ),
    };
    const widths = widthKey(links, most, scene.words);
    return { layers, nodes, widths, legend: [...scene.legend, ...widths].filter((group) => group.items.length) };
  };
})(globalThis.biosc);
