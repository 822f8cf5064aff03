// Site markers. They are updated in place, so that a redraw cannot break a drag in progress.
window.biosc = window.biosc || {};

(function (biosc) {
  // Above this many in view, sites are plain dots until the user zooms in.
  const MOST_MARKERS = 400;
  const MOST_SPREAD = 20;
  const markers = new Map();
  let sites = [], dots;

  biosc.shape = function (name, fill) {
    const holder = biosc.element("span", "shape");
    holder.innerHTML = `<svg viewBox="-2 -2 24 24"><path d="${biosc.shapes[name]}"/></svg>`;
    holder.style.fill = fill;
    return holder;
  };

  biosc.badge = function (colour, text) {
    const badge = biosc.element("span", "badge", text);
    badge.style.borderColor = colour;
    badge.style.background = `color-mix(in srgb, ${colour} 35%, white)`;
    return badge;
  };

  // The browser follows the end of a drag with a click on whatever lies beneath it.
  biosc.ignoreNextClick = function () {
    biosc.justDropped = true;
    setTimeout(() => (biosc.justDropped = false));
  };

  // Where a site is seen, which may be beside its true place.
  biosc.pointOf = (map, { id, lat, lon }) => map.latLngToContainerPoint([lat, lon]).add(markers.get(id)?.shift ?? [0, 0]);

  function create(map, id) {
    const body = biosc.element("div", "site-body");
    const icon = L.divIcon({ className: "site", html: body, iconSize: [0, 0] });
    const marker = L.marker([0, 0], { icon, draggable: true, riseOnHover: true, autoPan: true, autoPanPadding: [10, 10] }).addTo(map);
    body.dataset.site = id;
    marker.body = body;
    marker.leader = biosc.element("div", "leader");
    body.before(marker.leader);
    marker.bindTooltip(() => biosc.lines(marker.site.tip), { direction: "top" });
    marker.on("dragstart", () => {
      marker.held = true;
      marker.closeTooltip();
      map.closePopup();
    });
    marker.on("dragend", () => {
      marker.held = false;
      biosc.ignoreNextClick();
      // A marker that was set aside to stay legible lands where the user sees it.
      marker.setLatLng(map.containerPointToLatLng(map.latLngToContainerPoint(marker.getLatLng()).add(marker.shift)));
      place(marker, L.point(0, 0));
      biosc.emit("move", { id, ...biosc.position(marker.getLatLng()) });
    });
    marker.on("click", (event) => biosc.justDropped || biosc.clickSite(id, event));
    return marker;
  }

  function place(marker, shift) {
    marker.shift = shift;
    marker.body.style.translate = `${shift.x}px ${shift.y}px`;
    marker.leader.hidden = !shift.x && !shift.y;
    marker.leader.style.width = `${Math.hypot(shift.x, shift.y)}px`;
    marker.leader.style.rotate = `${Math.atan2(shift.y, shift.x)}rad`;
    marker.getTooltip().options.offset = shift.add([0, -12]);
  }

  // Among many markers, a badge that most of them carry says little, and waits until the user zooms in.
  function hideCommonBadges(inView, dense) {
    const carriers = new Map();
    for (const { name } of inView.flatMap((one) => one.site.badges)) carriers.set(name, (carriers.get(name) || 0) + 1);
    for (const marker of markers.values()) {
      const common = marker.site.badges.map(({ name }) => dense && carriers.get(name) > inView.length / 2);
      marker.body.querySelectorAll(".badge").forEach((badge, n) => badge.classList.toggle("common", !!common[n]));
      marker.badgesShown = common.filter((one) => !one).length;
    }
  }

  // Markers that would cover each other step aside, tied to their true place by a thin line.
  // Where many are in view they shrink and stay near instead, and only those with room keep their label.
  function spread(map) {
    const view = map.getBounds(), inView = [...markers.values()].filter((one) => view.contains(one.getLatLng()));
    const dense = inView.length > MOST_SPREAD, half = dense ? 6 : 10, taken = [], placed = [], tries = [L.point(0, 0)];
    hideCommonBadges(inView, dense);
    map.getContainer().classList.toggle("dense", dense);
    for (const reach of dense ? [7, 14] : [10, 22, 36, 52, 72]) {
      for (const turn of [0, 4, 1, 7, 3, 5, 2, 6]) {
        tries.push(L.point(reach * Math.cos((turn * Math.PI) / 4), reach * Math.sin((turn * Math.PI) / 4)).round());
      }
    }
    const isFree = (box) => !taken.some((other) => other.overlaps(box));
    for (const marker of [...markers.values()].filter((one) => !one.held)) {
      const at = map.latLngToContainerPoint(marker.getLatLng());
      const width = 14 + 7 * marker.site.label.length + 20 * marker.badgesShown;
      const boxAt = (shift) => L.bounds(at.add(shift).subtract([half, half]), at.add(shift).add([dense ? half : width, half]));
      const shift = tries.find((one) => isFree(boxAt(one))) || tries[0];
      taken.push(boxAt(shift));
      place(marker, shift);
      placed.push([marker, L.bounds(at.add(shift).add([half + 1, -6]), at.add(shift).add([width, 6]))]);
    }
    // Labels with badges come first, and may cover a plain marker.
    const labels = [];
    for (const [marker, label] of placed.sort(([a], [b]) => b.badgesShown - a.badgesShown)) {
      const fits = marker.badgesShown ? !labels.some((other) => other.overlaps(label)) : isFree(label);
      const crowded = dense && !fits && !marker.site.selected;
      marker.body.classList.toggle("crowded", crowded);
      if (!crowded) for (const boxes of [taken, labels]) boxes.push(label);
    }
  }

  biosc.drawSites = function (map, latest = sites) {
    sites = latest;
    const view = map.getBounds().pad(0.2);
    let shown = sites.length > MOST_MARKERS ? sites.filter((site) => view.contains([site.lat, site.lon])) : sites;
    dots = (dots || L.layerGroup().addTo(map)).clearLayers();
    if (shown.length > MOST_MARKERS) {
      for (const site of shown) biosc.dot(site).on("click", (event) => biosc.justDropped || biosc.clickSite(site.id, event)).addTo(dots);
      shown = shown.filter((site) => site.selected);
      if (shown.length > 1) shown = [];
    }
    const ids = new Set(shown.map((site) => site.id));
    for (const [id, marker] of markers) {
      if (!ids.has(id) && !marker.held) {
        marker.remove();
        markers.delete(id);
      }
    }
    for (const site of shown) {
      if (!markers.has(site.id)) markers.set(site.id, create(map, site.id));
      const marker = markers.get(site.id), look = JSON.stringify([site.shape, site.fill, site.label, site.badges]);
      marker.site = site;
      marker.dragging[biosc.scene.fixed ? "disable" : "enable"]();
      marker.setZIndexOffset(site.badges.length || site.selected ? 1000 : 0);
      marker.body.classList.toggle("off", !site.on);
      marker.body.classList.toggle("selected", site.selected);
      marker.getElement().setAttribute("aria-label", site.tip[0]);
      if (marker.held) continue;
      if (marker.look !== look) {
        const label = biosc.element("span", "site-label", site.label);
        for (const { colour, text } of site.badges) label.appendChild(biosc.badge(colour, text));
        marker.body.replaceChildren(biosc.shape(site.shape, site.fill), label);
      }
      marker.look = look;
      if (!biosc.isPending(site.id)) marker.setLatLng([site.lat, site.lon]);
    }
    spread(map);
  };
})(window.biosc);
