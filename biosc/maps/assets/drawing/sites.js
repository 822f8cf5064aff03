// Sites, dots and pins. Each stands at its true place, whatever lies near.
globalThis.biosc ??= {};

(function (biosc) {
  const INK = "#22262b",
    SELECTED = "#00694e",
    CLOSED = "#b2182b";
  // The radii of markers shrink as more are in view: [so many sites at most, smallest, with no tonnes, largest].
  const RADII = [
    [60, 4, 5, 12],
    [200, 3.2, 4, 11],
    [800, 2.4, 3, 10],
    [Infinity, 1.6, 2, 9],
  ];
  // The shapes have about this radius.
  const SHAPE_RADIUS = 8;
  // Of an arc's seven numbers, these are its rotation and its flags.
  const NOT_LENGTHS = [2, 3, 4];
  const CROWD = 200;
  const sized = new Map();

  // A node for each site, by id: where it is, and how large. Its area follows its tonnes.
  biosc.placeSites = function (scene, view) {
    const frame = biosc.frame(view);
    const nodes = scene.sites.map((site) => {
      const at = biosc.project(view, site.lat, site.lon);
      return { id: site.id, site, name: site.label, at, inView: biosc.contains(frame, at) };
    });
    const count = nodes.filter((node) => node.inView).length;
    const [, smallest, plain, largest] = RADII.find(([most]) => count <= most);
    for (const node of nodes) {
      const share = Math.min(node.site.tonnes / scene.most_at_a_site, 1);
      node.radius = scene.most_at_a_site ? Math.max(largest * Math.sqrt(share), smallest) : plain + 1;
    }
    return new Map(nodes.map((node) => [node.id, node]));
  };

  biosc.translation = ([x, y]) => `translate(${biosc.tenths(x)} ${biosc.tenths(y)})`;

  function atRadius(shape, radius) {
    const key = `${shape} ${radius}`;
    const scaled = (length) => Math.round((100 * length * radius) / SHAPE_RADIUS) / 100;
    const step = (_step, command, numbers) => {
      const isLength = (i) => command !== "a" || !NOT_LENGTHS.includes(i);
      return command + numbers.split(" ").map((one, i) => (isLength(i) ? scaled(one) : one)).join(" ");
    };
    if (!sized.has(key)) sized.set(key, shape.replace(/([a-y])([^a-z]+)/g, step));
    return sized.get(key);
  }

  // It has no transform: thousands of those slow every redraw.
  function marker({ site, at, radius }, shapes, faded) {
    const [cx, cy] = at.map(biosc.tenths);
    const shape = biosc.mark("path", {
      d: `M${cx} ${cy}${atRadius(shapes[site.shape], biosc.tenths(radius))}`,
      fill: site.fill,
      stroke: INK,
      "stroke-width": biosc.tenths(Math.min(radius / 4, 1.1)),
    });
    const ring = {
      cx,
      cy,
      r: biosc.tenths(radius + 4),
      fill: "none",
      stroke: SELECTED,
      "stroke-width": Math.min(radius / 2, 2.5),
    };
    const attributes = {
      class: ["site", !site.on && "off", site.selected && "selected"].filter(Boolean).join(" "),
      "data-site": site.id,
    };
    if (!site.on || site.faint || faded) Object.assign(attributes, { "fill-opacity": 0.4, "stroke-opacity": 0.4 });
    const children = site.selected ? [biosc.mark("circle", ring), shape] : [shape];
    return biosc.mark("g", attributes, { children, tip: site.tip });
  }

  // Small markers lie on large ones, but a crowd of them would bury those. Where some are `broughtOut`, the others fade.
  biosc.markers = function (nodes, shapes, broughtOut) {
    const order = nodes.size > CROWD ? (a, b) => a.site.importance - b.site.importance : (a, b) => b.radius - a.radius;
    return [...nodes.values()].sort(order).map((node) => marker(node, shapes, broughtOut.size > 0 && !broughtOut.has(node.id)));
  };

  biosc.dotRadius = (dot) => (dot.large ? 9 : dot.faint ? 2 : 4);

  biosc.dots = function (scene, view) {
    const near = biosc.frame(view, view.margin),
      marks = [];
    for (const dot of scene.dots) {
      const [cx, cy] = biosc.project(view, dot.lat, dot.lon).map(biosc.tenths);
      if (!biosc.contains(near, [cx, cy])) continue;
      const edge = dot.fill === "#ffffff" ? INK : "#fff";
      const look = { class: "dot", cx, cy, r: biosc.dotRadius(dot), fill: dot.fill, stroke: dot.faint ? "none" : edge };
      const event = dot.id == null ? undefined : ["dot", { id: dot.id }];
      marks.push(biosc.mark("circle", look, { tip: dot.tip, event }));
    }
    return marks;
  };

  biosc.closures = function (scene, view) {
    return scene.closures.map(({ lat, lon, radius_m, tip }) => {
      const at = biosc.project(view, lat, lon);
      const metresInADegree = 111195;
      const reach = biosc.distance(at, biosc.project(view, lat + radius_m / metresInADegree, lon));
      const children = [
        biosc.mark("circle", { r: biosc.tenths(reach), fill: CLOSED, "fill-opacity": 0.2, stroke: CLOSED }),
        biosc.mark("circle", { r: 7, fill: CLOSED, stroke: "#fff" }),
        biosc.mark("rect", { x: -4.5, y: -1.2, width: 9, height: 2.4, fill: "#fff" }),
      ];
      return biosc.mark("g", { class: "closure", transform: biosc.translation(at) }, { children, tip });
    });
  };

  // The first lies on top.
  biosc.pins = function (pins, view) {
    const marks = pins.map(({ lat, lon, text, tip, move }) => {
      const children = [
        biosc.mark("circle", { r: 9, fill: "#fff", stroke: INK, "stroke-width": 2 }),
        biosc.mark("text", { y: 4, "font-size": 12, "font-weight": 700, "text-anchor": "middle", fill: INK }, { text }),
      ];
      const transform = biosc.translation(biosc.project(view, lat, lon));
      return biosc.mark("g", { class: "pin", transform }, { children, tip, event: move && ["move", move] });
    });
    return marks.reverse();
  };
})(globalThis.biosc);
