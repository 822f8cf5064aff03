// The live map: it keeps the view, has each scene laid out for it (see drawing/), and paints the result.
window.biosc = window.biosc || {};

(function (biosc) {
  // How far beyond the view things are drawn, so that a pan does not bare an empty edge.
  const MARGIN_PX = 300;
  const MOST_TOWNS_TRIED = 200;
  // Room for the legend at its widest, which it may be only once a plan has come.
  const BESIDE_LEGEND_PX = 275;
  const CHANGES_MS = 3500;
  let map,
    legend,
    pinSheets,
    viewKey,
    focusKey,
    frame,
    changesTimer,
    townsInView = () => [];
  let scenesReceived = 0;

  biosc.element = function (tag, className = "", text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  };
  biosc.lines = function (lines) {
    const box = biosc.element("div");
    box.append(...lines.map((line, i) => biosc.element("div", i ? "" : "first-line", line)));
    return box;
  };
  biosc.control = function (onMap, position, className) {
    const box = biosc.element("div", className),
      control = L.control({ position });
    control.onAdd = () => box;
    control.addTo(onMap);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    // Leaflet would take a click on a button that has since been redrawn for a click on the map.
    box.addEventListener("click", (event) => event.stopPropagation());
    return box;
  };

  // The base map gives a function that lists the names in view as [name, lat, lon, ink], the most wanted first.
  biosc.nameTowns = function (listTowns) {
    townsInView = listTowns;
    biosc.redrawSoon();
  };

  function presentView() {
    const { x: left, y: top } = map.getPixelBounds().min,
      { x: width, y: height } = map.getSize();
    const corner = map.getContainer().getBoundingClientRect();
    const boxes = [...map.getContainer().querySelectorAll(".leaflet-control")].map((control) =>
      control.getBoundingClientRect(),
    );
    const covered = boxes
      .filter((box) => box.width && box.height)
      .map((box) => [box.left - corner.left, box.top - corner.top, box.right - corner.left, box.bottom - corner.top]);
    return { zoom: map.getZoom(), left, top, width, height, covered, margin: MARGIN_PX };
  }

  function redraw() {
    frame = cancelAnimationFrame(frame);
    map.getContainer().classList.toggle("stale", Boolean(biosc.scene?.stale) || biosc.awaitsAMove());
    if (!viewKey || !isLaidOut()) return;
    const scene = { ...biosc.scene, sites: biosc.sitesAsMoved(biosc.scene.sites) };
    // The legend takes about its size first, or a long one would have everything laid out twice.
    const groups = scene.legend.filter((group) => group.items.length);
    biosc.drawLegend([...groups, ...(biosc.drawn?.widths ?? [])], scene);
    const towns = townsInView().slice(0, MOST_TOWNS_TRIED),
      legendHeight = legend.offsetHeight;
    biosc.drawn = biosc.layOut(scene, presentView(), towns);
    biosc.drawLegend(biosc.drawn.legend, scene);
    // Labels keep clear of the legend, which has just grown.
    if (legend.offsetHeight > legendHeight) biosc.drawn = biosc.layOut(scene, presentView(), towns);
    pinSheets();
    for (const [name, marks] of Object.entries(biosc.drawn.layers)) {
      if (name !== "sites") biosc.paintLayer(name, marks);
    }
    biosc.paintSites();
  }

  biosc.redrawSoon = function () {
    frame ??= requestAnimationFrame(redraw);
  };

  function fit(bounds) {
    const besideLegend = legend.firstChild.open ? Math.min(BESIDE_LEGEND_PX, map.getSize().x / 3) : 50;
    map.fitBounds(bounds, {
      maxZoom: 12,
      animate: false,
      paddingTopLeft: [80, 62],
      paddingBottomRight: [besideLegend, 50],
    });
  }

  // The view belongs to the study: it survives edits, page switches and a refresh.
  function restoreView({ key, subject, focus }) {
    if (key !== viewKey) {
      const saved = JSON.parse(sessionStorage.getItem(`view ${key}`));
      viewKey = key;
      if (saved) map.setView(saved.centre, saved.zoom, { animate: false });
      else fit(subject);
      focusKey = sessionStorage.getItem(`focus ${key}`);
    }
    if (focus && JSON.stringify(focus) !== focusKey) fit(focus);
    sessionStorage.setItem(`focus ${key}`, (focusKey = JSON.stringify(focus)));
  }

  // Once for each edit, however often its plan is drawn.
  function showChanges({ edit, view }) {
    if (!edit || sessionStorage.getItem(`edit ${view.key}`) === edit) return;
    sessionStorage.setItem(`edit ${view.key}`, edit);
    map.getContainer().classList.add("showing-changes");
    clearTimeout(changesTimer);
    changesTimer = setTimeout(() => map.getContainer().classList.remove("showing-changes"), CHANGES_MS);
  }

  biosc.start = function (onMap, options) {
    map = onMap;
    map.zoomControl.remove();
    L.control.zoom({ zoomInTitle: options.texts.zoomIn, zoomOutTitle: options.texts.zoomOut }).addTo(map);
    legend = biosc.addLegend(map);
    const whole = biosc.control(map, "topleft", "leaflet-bar").appendChild(biosc.element("a", "fit"));
    Object.assign(whole, { title: options.texts.fit, role: "button", onclick: () => fit(biosc.scene.view.bounds) });
    L.control.scale({ imperial: false }).addTo(map);
    // Above the land, and beneath the roads.
    map.createPane("areas").style.zIndex = 250;
    biosc.addBaseMap(map, options);
    pinSheets = biosc.addSheets(map, {
      areas: ["areas"],
      overlayPane: ["towns", "ground", "flows", "dots", "labels", "fan", "sites", "pins"],
    });
    biosc.listenToSites(map);
    biosc.listenForClicks(map);
    biosc.listenForBoxes(map, options.texts);
    biosc.addControls(map);
    new ResizeObserver(() => isLaidOut() && map.invalidateSize({ pan: false })).observe(map.getContainer());
    map.on("moveend", () => {
      // A map that is being taken off the page has no size, and so no true centre.
      if (!viewKey || !isLaidOut()) return;
      sessionStorage.setItem(`view ${viewKey}`, JSON.stringify({ centre: map.getCenter(), zoom: map.getZoom() }));
      redraw();
    });
  };

  // st_folium runs the scripts without waiting for the style sheets, and until then no size is right.
  function isLaidOut() {
    const pane = getComputedStyle(map.getPane("mapPane"));
    return (
      pane.position === "absolute" &&
      getComputedStyle(legend).overflowY === "auto" &&
      map.getContainer().clientHeight > 200
    );
  }

  // Takes a scene from Python, as deflated JSON. One that a later one overtakes is dropped.
  biosc.receive = async function (deflated) {
    const turn = ++scenesReceived;
    const bytes = new Uint8Array(deflated.length).map((_byte, i) => deflated.charCodeAt(i));
    const scene = await new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
    if (turn === scenesReceived) biosc.draw(scene);
  };

  biosc.draw = function (scene) {
    biosc.scene = scene;
    if (!isLaidOut()) return setTimeout(() => biosc.scene === scene && biosc.draw(scene), 30);
    biosc.acknowledge(scene.acknowledged);
    map.invalidateSize({ pan: false });
    biosc.offerSelection(scene.selectable);
    biosc.drawControls(scene);
    biosc.drawPartners(scene);
    restoreView(scene.view);
    biosc.drawGround(scene.ground);
    redraw();
    showChanges(scene);
    map.getContainer().classList.toggle("picking", scene.picking);
  };
})(window.biosc);
