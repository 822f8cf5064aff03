// Marks as SVG on the live map, with their tooltips. Users' text only ever goes through textContent.
window.biosc = window.biosc || {};

(function (biosc) {
  const SVG = "http://www.w3.org/2000/svg";
  const BESIDE = { direction: "auto", offset: [12, 0] };
  const UNDER = { direction: "bottom", offset: [0, 0] };
  const layers = new Map();
  let tooltip;

  function setAttributes(element, attributes, before = {}) {
    for (const name in before) if (!(name in attributes)) element.removeAttribute(name);
    for (const name in attributes) if (attributes[name] !== before[name]) element.setAttribute(name, attributes[name]);
  }

  // Makes an element show a mark, and changes no more than it must.
  function update(element, mark) {
    setAttributes(element, mark.attributes, element.mark?.attributes);
    if (mark.text !== element.mark?.text) element.textContent = mark.text ?? "";
    if (mark.children || element.mark?.children) updateChildren(element, mark.children ?? []);
    if (mark.tip?.length || mark.event) element.setAttribute("pointer-events", "visiblePainted");
    else if (element.mark) element.removeAttribute("pointer-events");
    element.mark = mark;
    return element;
  }

  function updateChildren(parent, marks) {
    const present = [...parent.children];
    marks.forEach((mark, i) => {
      if (present[i]?.tagName === mark.tag) update(present[i], mark);
      else if (present[i]) present[i].replaceWith(biosc.painted(mark));
      else parent.append(biosc.painted(mark));
    });
    for (const spare of present.slice(marks.length)) spare.remove();
  }

  // A site keeps its element, so that a redraw cannot break a click or a drag.
  function updateSites(parent, marks) {
    const present = new Map([...parent.children].map((element) => [element.dataset.site, element]));
    const elements = marks.map((mark) => {
      const id = mark.attributes["data-site"],
        element = present.get(id);
      present.delete(id);
      if (element) return update(element, mark);
      return Object.assign(biosc.painted(mark), { role: "button", tabIndex: 0 });
    });
    for (const gone of present.values()) gone.remove();
    let next = parent.firstChild;
    for (const element of elements) {
      if (element.ariaLabel !== element.mark.tip[0]) element.ariaLabel = element.mark.tip[0];
      if (element === next) next = next.nextSibling;
      else parent.insertBefore(element, next);
    }
  }

  biosc.painted = (mark) => update(document.createElementNS(SVG, mark.tag), mark);
  biosc.icon = (children) => biosc.painted(biosc.mark("svg", { class: "icon", viewBox: "-10 -8 20 16" }, { children }));
  biosc.layer = (name) => layers.get(name);
  biosc.paintLayer = (name, marks) => (name === "sites" ? updateSites : updateChildren)(layers.get(name), marks);
  biosc.markAt = (target) => target.closest?.("[pointer-events]")?.mark;
  biosc.hideTip = () => tooltip.close();

  function listenForPointer(map) {
    tooltip = L.tooltip({ opacity: 1 });
    let shown;
    map.getContainer().addEventListener("pointermove", (event) => {
      const mark = event.buttons ? undefined : biosc.markAt(event.target);
      if (mark !== shown) biosc.highlight(mark);
      if (!mark?.tip?.length) tooltip.close();
      else {
        const belowTheFan = biosc.belowTheFan();
        L.setOptions(tooltip, belowTheFan ? UNDER : BESIDE);
        tooltip.setLatLng(belowTheFan ? map.containerPointToLatLng(belowTheFan) : map.mouseEventToLatLng(event));
        if (mark !== shown || !tooltip.isOpen()) tooltip.setContent(biosc.lines(mark.tip)).openOn(map);
      }
      shown = mark;
    });
    map.getContainer().addEventListener("pointerleave", biosc.hideTip);
  }

  // `panes` has, for each of Leaflet's panes, the names of the layers in it. Returns what pins them to the present view.
  biosc.addSheets = function (map, panes) {
    const sheets = Object.entries(panes).map(([pane, names]) => {
      const children = names.map((name) => biosc.mark("g", { class: `layer-${name}` }));
      const sheet = biosc.painted(biosc.mark("svg", { class: "sheet leaflet-zoom-animated" }, { children }));
      names.forEach((name, i) => layers.set(name, sheet.children[i]));
      sheet.addEventListener("click", (event) => {
        const emitted = biosc.markAt(event.target)?.event;
        if (!emitted) return;
        event.stopPropagation();
        biosc.emit(...emitted);
      });
      // Leaflet's style sheet turns off the pointer for the paths of an svg that lies directly in a pane.
      return map.getPane(pane).appendChild(biosc.element("div")).appendChild(sheet);
    });
    let corner, zoomDrawn;
    // While the map zooms, the old drawing grows or shrinks with it.
    function follow(centre, zoom) {
      if (!corner) return;
      const inView = map.project(corner, zoom).subtract(map.project(centre, zoom)).add(map.getSize().divideBy(2));
      for (const sheet of sheets)
        L.DomUtil.setTransform(sheet, map.containerPointToLayerPoint(inView), map.getZoomScale(zoom, zoomDrawn));
    }
    map.on("zoomanim", ({ center, zoom }) => follow(center, zoom));
    map.on("zoom", () => follow(map.getCenter(), map.getZoom()));
    listenForPointer(map);
    return function () {
      [corner, zoomDrawn] = [map.containerPointToLatLng([0, 0]), map.getZoom()];
      for (const sheet of sheets) L.DomUtil.setPosition(sheet, map.containerPointToLayerPoint([0, 0]));
    };
  };
})(window.biosc);
