// Events for the dashboard. Each is numbered and sent until Python acknowledges it, so none is lost or applied twice.
window.biosc = window.biosc || {};

(function (biosc) {
  const mount = Math.random().toString(36).slice(2);
  let pending = [],
    count = 0;

  biosc.emit = function (kind, details) {
    pending.push({ seq: ++count, kind, ...details });
    window.Streamlit.setComponentValue({ mount, events: pending });
  };
  biosc.acknowledge = function ([ofMount, seq]) {
    if (ofMount === mount) pending = pending.filter((event) => event.seq > seq);
  };
  biosc.isPending = (id) => pending.some((event) => event.kind === "move" && event.id === id);
  biosc.awaitsAMove = () => pending.some((event) => event.kind === "move");
  biosc.position = (latlng) => ({ lat: latlng.lat, lon: latlng.wrap().lng });

  // A click on the map opens a menu of what can be done there.
  biosc.listenForClicks = function (map) {
    let menuWasOpen = false,
      outline = null;
    const popup = L.popup({ closeButton: false, className: "menu", autoPanPaddingTopLeft: [50, 50] });
    const hint = biosc.control(map, "topright", "hint");

    function choose(action, latlng) {
      map.closePopup();
      const view = map.getBounds().toBBoxString().split(",").map(Number);
      if (!action.outline) return biosc.emit(action.event, { value: action.value, view, ...biosc.position(latlng) });
      outline = {
        action,
        shape: L.polygon([latlng], { color: "#00694e", interactive: false }).addTo(map),
        corners: [latlng],
      };
      const { texts } = biosc.scene;
      hint.replaceChildren(
        biosc.element("span", "", texts.drawing),
        button(texts.finish, () => endOutline(true)),
        button(texts.cancel, () => endOutline(false)),
      );
    }

    function button(label, act) {
      const one = biosc.element("button", "", label);
      L.DomEvent.on(one, "click", (event) => {
        L.DomEvent.stop(event);
        act();
      });
      return one;
    }

    function endOutline(keep) {
      if (!outline || (keep && outline.corners.length < 3)) return;
      if (keep)
        biosc.emit(outline.action.event, { value: outline.action.value, corners: outline.corners.map(biosc.position) });
      outline.shape.remove();
      outline = null;
      hint.replaceChildren();
    }

    map.on("preclick", () => (menuWasOpen = popup.isOpen()));
    map.on("mousemove", (event) => outline?.shape.setLatLngs([...outline.corners, event.latlng]));
    document.addEventListener("keydown", (event) => event.key === "Escape" && endOutline(false));
    map.on("click", ({ latlng, originalEvent }) => {
      // With Shift, it is a click that missed a site.
      if (biosc.justDropped || originalEvent.shiftKey) return;
      if (outline) return outline.corners.push(latlng);
      const { actions, texts, picking } = biosc.scene;
      if (picking) return biosc.emit("pick", biosc.position(latlng));
      if (menuWasOpen || !actions.length) return;
      const menu = biosc.element("div");
      menu.append(biosc.element("b", "", texts.menu));
      for (const action of actions) {
        const item = button(action.label, () => choose(action, latlng));
        item.prepend(action.shape ? biosc.shape(action.shape, action.fill) : biosc.element("span", "shape"));
        menu.append(item);
      }
      popup.setLatLng(latlng).setContent(menu).openOn(map);
    });
  };
})(window.biosc);
