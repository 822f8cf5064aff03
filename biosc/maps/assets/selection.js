// Selecting several sites: by a box, drawn with Shift or after a press of its button, or by Shift and a click.
window.biosc = window.biosc || {};

(function (biosc) {
  // A shorter drag is a click.
  const LEAST_PIXELS = 4;
  let map,
    tool,
    hint,
    armed = false,
    start = null,
    box = null;

  biosc.clickSite = function (id, { originalEvent: { shiftKey, ctrlKey, metaKey } }) {
    const adding = biosc.scene.selectable && (shiftKey || ctrlKey || metaKey || armed);
    biosc.emit(adding ? "toggle" : "select", { id });
  };

  biosc.isBoxing = () => start !== null;

  function arm(on) {
    armed = on;
    tool.classList.toggle("armed", on);
    map.dragging[on ? "disable" : "enable"]();
  }

  function begin(event) {
    if (!biosc.scene?.selectable || event.button || event.target.closest(".leaflet-control, .leaflet-popup")) return;
    if (!event.shiftKey && !armed) return;
    start = map.mouseEventToContainerPoint(event);
  }

  function stretch(event) {
    if (!start) return;
    const at = map.mouseEventToContainerPoint(event);
    if (!box && at.distanceTo(start) < LEAST_PIXELS) return;
    box ??= map.getContainer().appendChild(biosc.element("div", "selection-box"));
    const { min, max } = L.bounds(start, at);
    Object.assign(box.style, {
      left: `${min.x}px`,
      top: `${min.y}px`,
      width: `${max.x - min.x}px`,
      height: `${max.y - min.y}px`,
    });
  }

  function end(event) {
    if (box) {
      const area = L.bounds(start, map.mouseEventToContainerPoint(event));
      const ids = biosc.scene.sites.filter((site) => area.contains(biosc.pointOf(map, site))).map(({ id }) => id);
      if (ids.length) biosc.emit("box", { ids });
      biosc.ignoreNextClick();
      arm(false);
    }
    cancel();
  }

  function cancel() {
    box?.remove();
    start = box = null;
  }

  biosc.listenForBoxes = function (onMap, texts) {
    map = onMap;
    // Leaflet's own use of Shift and a drag.
    map.boxZoom.disable();
    tool = biosc.control(map, "topleft", "leaflet-bar").appendChild(biosc.element("a", "select-box"));
    Object.assign(tool, { title: texts.selectBox, role: "button", onclick: () => arm(!armed) });
    hint = biosc.control(map, "bottomleft", "selection-hint");
    hint.textContent = texts.selectHint;
    map.getContainer().addEventListener("pointerdown", begin, true);
    // A box that starts on a site must not drag it.
    map.getContainer().addEventListener("mousedown", (event) => start && L.DomEvent.stop(event), true);
    document.addEventListener("pointermove", stretch);
    document.addEventListener("pointerup", end);
    document.addEventListener("pointercancel", cancel);
    document.addEventListener("keydown", ({ key }) => {
      if (key !== "Escape") return;
      cancel();
      arm(false);
    });
  };

  biosc.offerSelection = function (selectable) {
    tool.parentElement.hidden = hint.hidden = !selectable;
    if (!selectable && armed) arm(false);
  };
})(window.biosc);
