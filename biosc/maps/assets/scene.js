// Draws a scene, as views/scene.py describes it. Users' text only ever goes through textContent.
window.biosc = window.biosc || {};

(function (biosc) {
  let map, drawing, legend, canvas, viewKey, focusKey;

  biosc.element = function (tag, className = "", text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  };
  biosc.lines = function (lines) {
    const box = biosc.element("div");
    box.append(...lines.map((line, i) => biosc.element("div", i ? "" : "first-line", line)));
    return box;
  };
  biosc.control = function (onMap, position, className) {
    const box = biosc.element("div", className), control = L.control({ position });
    control.onAdd = () => box;
    control.addTo(onMap);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    return box;
  };
  biosc.dot = function ({ lat, lon, fill, tip, faint, large, selected }) {
    const radius = large ? 9 : faint ? 2 : 4;
    const look = { renderer: canvas, radius, stroke: !faint, color: fill === "#ffffff" ? "#333" : "#fff", weight: 1, fillColor: fill, fillOpacity: 1, bubblingMouseEvents: false };
    if (selected) Object.assign(look, { stroke: true, color: "#00694e", weight: 3, radius: radius + 1 });
    const dot = L.circleMarker([lat, lon], look);
    return tip?.length ? dot.bindTooltip(() => biosc.lines(tip)) : dot;
  };

  function drawDot(dot) {
    const layers = [biosc.dot(dot)];
    if (dot.label) {
      const label = biosc.element("span", "dot-label", dot.label);
      if (dot.id != null) label.dataset.dot = dot.id;
      const icon = L.divIcon({ className: "", html: label, iconSize: [0, 0] });
      layers.push(L.marker([dot.lat, dot.lon], { icon, interactive: dot.id != null, keyboard: false }));
    }
    for (const layer of layers) {
      layer.addTo(drawing);
      if (dot.id != null) layer.on("click", () => biosc.emit("dot", { id: dot.id }));
    }
  }

  function swatch(item) {
    if (item.pin) return biosc.element("span", "pin", item.pin);
    if (item.badge) return biosc.badge(item.colour, item.badge);
    if (item.shape) return biosc.shape(item.shape, item.colour);
    const mark = biosc.element("span", `swatch ${item.style || ""}`);
    mark.style.color = item.colour;
    if (item.width) mark.style.height = `${item.width}px`;
    return mark;
  }

  function drawLegend(groups, title) {
    const box = legend.firstChild || legend.appendChild(Object.assign(biosc.element("details"), { open: true }));
    box.replaceChildren(biosc.element("summary", "", title));
    for (const group of groups.filter((one) => one.items.length)) {
      box.append(biosc.element("div", "legend-title", group.title));
      for (const item of group.items) {
        box.appendChild(biosc.element("div", "legend-item")).append(swatch(item), biosc.element("span", "", item.label));
      }
    }
  }

  function fit(bounds) {
    map.fitBounds(bounds, { maxZoom: 12, animate: false, paddingTopLeft: [40, 24], paddingBottomRight: [legend.offsetWidth + 40, 30] });
  }

  // The view belongs to the study: it survives edits, page switches and a refresh.
  function restoreView({ key, bounds, focus }) {
    if (key !== viewKey) {
      const saved = JSON.parse(sessionStorage.getItem(`view ${key}`));
      viewKey = key;
      if (saved) map.setView(saved.centre, saved.zoom, { animate: false });
      else fit(bounds);
      focusKey = sessionStorage.getItem(`focus ${key}`);
    }
    if (focus && JSON.stringify(focus) !== focusKey) fit(focus);
    sessionStorage.setItem(`focus ${key}`, (focusKey = JSON.stringify(focus)));
  }

  biosc.start = function (onMap, options) {
    map = onMap;
    biosc.shapes = options.shapes;
    map.zoomControl.remove();
    L.control.zoom({ zoomInTitle: options.texts.zoomIn, zoomOutTitle: options.texts.zoomOut }).addTo(map);
    // Beneath the flows, whose tooltips a canvas would otherwise cover.
    map.createPane("dots").style.zIndex = 380;
    canvas = L.canvas({ pane: "dots" });
    drawing = L.layerGroup().addTo(map);
    legend = biosc.control(map, "bottomright", "legend");
    const whole = biosc.control(map, "topleft", "leaflet-bar").appendChild(biosc.element("a", "fit"));
    Object.assign(whole, { title: options.texts.fit, role: "button", onclick: () => fit(biosc.scene.view.bounds) });
    L.control.scale({ imperial: false }).addTo(map);
    biosc.addBaseMap(map, options);
    biosc.listenForClicks(map);
    biosc.listenForBoxes(map, options.texts);
    new ResizeObserver(() => isLaidOut() && map.invalidateSize({ pan: false })).observe(map.getContainer());
    map.on("moveend", () => {
      // A map that is being taken off the page has no size, and so no true centre.
      if (!viewKey || !isLaidOut()) return;
      sessionStorage.setItem(`view ${viewKey}`, JSON.stringify({ centre: map.getCenter(), zoom: map.getZoom() }));
      biosc.drawSites(map);
    });
  };

  // st_folium runs the scripts without waiting for the style sheets, and until then no size is right.
  function isLaidOut() {
    const pane = getComputedStyle(map.getPane("mapPane"));
    return pane.position === "absolute" && getComputedStyle(legend).overflowY === "auto" && map.getContainer().clientHeight > 200;
  }

  biosc.draw = function (scene) {
    biosc.scene = scene;
    if (!isLaidOut()) return setTimeout(() => biosc.scene === scene && biosc.draw(scene), 30);
    biosc.acknowledge(scene.acknowledged);
    map.invalidateSize({ pan: false });
    drawLegend(scene.legend, scene.texts.legend);
    restoreView(scene.view);
    biosc.offerSelection(scene.selectable);
    biosc.localRoads.showOnly(scene.local_roads);
    drawing.clearLayers();
    for (const { rings, colour, opacity, outlined } of scene.areas) {
      const look = { color: colour, stroke: outlined, weight: 1.5, fillOpacity: opacity, smoothFactor: 0.3 };
      L.polygon(rings, { ...look, pane: "areas", className: "area", interactive: false }).addTo(drawing);
    }
    for (const rings of scene.outlines) {
      L.polygon(rings, { renderer: canvas, color: "#1d7a46", weight: 1.5, fillOpacity: 0.25, interactive: false }).addTo(drawing);
    }
    for (const { lat, lon, radius_m, tip } of scene.closures) {
      L.circle([lat, lon], { radius: radius_m, color: "#b2182b", weight: 1, interactive: false }).addTo(drawing);
      const icon = L.divIcon({ className: "closure", iconSize: [16, 16] });
      L.marker([lat, lon], { icon }).bindTooltip(() => biosc.lines(tip)).addTo(drawing);
    }
    for (const stretch of scene.stretches) biosc.drawStretch(drawing, stretch);
    for (const { path, tip } of scene.access_legs) {
      L.polyline(path, { className: "access", color: "#333", weight: 2, dashArray: "1 4" }).bindTooltip(() => biosc.lines(tip)).addTo(drawing);
    }
    scene.dots.forEach(drawDot);
    for (const { lat, lon, text, tip, move } of scene.pins) {
      const icon = L.divIcon({ className: "", html: biosc.element("span", "pin", text), iconSize: [20, 20] });
      const pin = L.marker([lat, lon], { icon, zIndexOffset: move ? 2000 - 100 * Number(text) : -1000 }).bindTooltip(() => biosc.lines(tip)).addTo(drawing);
      if (move) pin.on("click", () => biosc.emit("move", move));
    }
    biosc.drawSites(map, scene.sites);
    map.getContainer().classList.toggle("stale", scene.stale);
    map.getContainer().classList.toggle("picking", scene.picking);
  };
})(window.biosc);
