// What the pointer does to sites: it picks them, drags them, and fans out those that lie on each other.
window.biosc = window.biosc || {};

(function (biosc) {
  // A shorter drag is a click.
  const LEAST_DRAG_PX = 3;
  const PAN_FROM_EDGE_PX = 14,
    PAN_STEP_PX = 12,
    PAN_EVERY_MS = 40;
  const SAME_PLACE_PX = 0.5;
  const MOST_IN_A_FAN = 40,
    FAN_STEP_PX = 24;
  // Where sites were dropped, until the scene has them there too.
  const dropped = new Map();
  let map,
    held = null,
    fan = null;

  const pointer = (event) => Object.values(map.mouseEventToContainerPoint(event));
  const siteAt = (event) => event.target.closest?.("[data-site]")?.dataset.site;

  biosc.shape = (shape, colour) => biosc.icon(biosc.swatch({ shape, colour }, biosc.scene.shapes));
  biosc.pointOf = (onMap, { lat, lon }) => onMap.latLngToContainerPoint([lat, lon]);

  // The browser follows the end of a drag with a click on whatever lies beneath it.
  biosc.ignoreNextClick = function () {
    biosc.justDropped = true;
    setTimeout(() => (biosc.justDropped = false));
  };

  // The scene's sites, with those that the user has moved since where they are now.
  biosc.sitesAsMoved = function (sites) {
    for (const id of dropped.keys()) {
      if (id !== held?.id && !biosc.isPending(id)) dropped.delete(id);
    }
    return sites.map((site) => (dropped.has(site.id) ? { ...site, ...dropped.get(site.id) } : site));
  };

  // The markers, with those of an open fan moved out, each tied to its true place by a line.
  biosc.paintSites = function () {
    const { layers, nodes } = biosc.drawn;
    const spread = [...(fan?.places ?? [])].filter(([id]) => nodes.has(id));
    const places = new Map(spread),
      stay = [],
      moved = [];
    for (const mark of layers.sites) {
      const id = mark.attributes["data-site"];
      const transform = places.has(id) && biosc.translation(biosc.step(places.get(id), nodes.get(id).at, -1));
      if (transform) moved.push({ ...mark, attributes: { ...mark.attributes, transform } });
      else stay.push(mark);
    }
    biosc.paintLayer("sites", [...stay, ...moved]);
    const ties = biosc.stroke(
      spread.map(([id, place]) => [nodes.get(id).at, place]),
      "#22262b",
      1,
    );
    const disc =
      fan &&
      biosc.mark("circle", {
        class: "fan",
        cx: fan.centre[0],
        cy: fan.centre[1],
        r: fan.reach,
        fill: "#fff",
        opacity: 0.8,
      });
    biosc.paintLayer("fan", fan ? [disc, ties] : []);
  };

  // The marker under the pointer stays where it is, and those that it lies on or under step out around it.
  // Of several at the very same place, such as a plant and a sawmill in one town, a buyer or the most important stays.
  function openFan(id, at) {
    const pointed = biosc.drawn.nodes.get(id);
    const twins = [...biosc.drawn.nodes.values()].filter((node) => biosc.distance(node.at, pointed.at) < SAME_PLACE_PX);
    const outranks = (a, b) => (Boolean(a.leads) - Boolean(b.leads) || a.importance - b.importance) > 0;
    const top = twins.reduce((best, node) => (outranks(node.site, best.site) ? node : best), pointed),
      apart = (node) => biosc.distance(node.at, top.at);
    const isPiled = (node) =>
      biosc.distance(node.at, at) <= node.radius || apart(node) < Math.max(top.radius, node.radius);
    const piled = [...biosc.drawn.nodes.values()].filter((node) => node !== top && isPiled(node));
    const waiting = piled.sort((a, b) => apart(a) - apart(b)).slice(0, MOST_IN_A_FAN);
    if (!waiting.length) return;
    const places = new Map();
    let radius = top.radius;
    while (waiting.length) {
      radius += FAN_STEP_PX;
      const ring = waiting.splice(0, Math.floor((2 * Math.PI * radius) / FAN_STEP_PX));
      ring.forEach((node, i) => {
        const angle = (2 * Math.PI * i) / ring.length - Math.PI / 4;
        places.set(node.id, biosc.step(top.at, [Math.cos(angle), Math.sin(angle)], radius));
      });
    }
    fan = { centre: top.at, reach: radius + 0.7 * FAN_STEP_PX, places };
    biosc.paintSites();
  }

  // The point under an open fan, where a tooltip covers none of it.
  biosc.belowTheFan = () => fan && [fan.centre[0], fan.centre[1] + fan.reach];

  function closeFan() {
    if (!fan) return;
    fan = null;
    biosc.paintSites();
  }

  function hover(event) {
    if (event.buttons) return;
    if (fan && biosc.distance(pointer(event), fan.centre) > fan.reach) closeFan();
    if (!fan && siteAt(event)) openFan(siteAt(event), pointer(event));
  }

  function grab(event) {
    const id = siteAt(event),
      at = pointer(event);
    if (!id || event.button || biosc.scene.fixed || biosc.isBoxing()) return;
    // A finger does not hover, so its first touch opens the fan.
    if (!fan && event.pointerType === "touch") openFan(id, at);
    const seen = fan?.places.get(id) ?? biosc.drawn.nodes.get(id).at;
    held = {
      id,
      start: at,
      at,
      grip: [seen[0] - at[0], seen[1] - at[1]],
      panning: setInterval(panAtTheEdge, PAN_EVERY_MS),
    };
    map.dragging.disable();
  }

  function carry() {
    dropped.set(held.id, biosc.position(map.containerPointToLatLng(biosc.step(held.at, held.grip, 1))));
    biosc.redrawSoon();
  }

  function drag(event) {
    if (!held) return;
    held.at = pointer(event);
    if (!held.hasMoved && biosc.distance(held.start, held.at) < LEAST_DRAG_PX) return;
    held.hasMoved = true;
    fan = null;
    map.closePopup();
    carry();
  }

  function panAtTheEdge() {
    const { x, y } = map.getSize();
    const way = [x, y].map(
      (size, axis) => (held.at[axis] > size - PAN_FROM_EDGE_PX) - (held.at[axis] < PAN_FROM_EDGE_PX),
    );
    if (!held.hasMoved || !way.some(Boolean)) return;
    map.panBy(
      way.map((sign) => sign * PAN_STEP_PX),
      { animate: false },
    );
    carry();
  }

  function release(event) {
    if (!held) return;
    const { id, hasMoved, panning } = held;
    held = null;
    clearInterval(panning);
    map.dragging.enable();
    if (!hasMoved) return;
    biosc.ignoreNextClick();
    if (event.type === "pointerup") biosc.emit("move", { id, ...dropped.get(id) });
    biosc.redrawSoon();
  }

  function pick(event) {
    event.stopPropagation();
    if (!biosc.justDropped) biosc.clickSite(siteAt(event), { originalEvent: event });
  }

  biosc.listenToSites = function (onMap) {
    map = onMap;
    const sites = biosc.layer("sites");
    sites.addEventListener("pointerdown", grab);
    sites.addEventListener("click", pick);
    sites.addEventListener("keydown", (event) => event.key === "Enter" && pick(event));
    map.getContainer().addEventListener("pointermove", hover, true);
    map.getContainer().addEventListener("pointerleave", (event) => held || event.pointerType === "touch" || closeFan());
    document.addEventListener("pointermove", drag);
    document.addEventListener("pointerup", release);
    document.addEventListener("pointercancel", release);
    map.on("movestart click", closeFan);
  };
})(window.biosc);
