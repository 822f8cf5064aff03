// The switch between the offline map and online tiles, and the credit of what is shown. The browser remembers the choice.
window.biosc = window.biosc || {};

(function (biosc) {
  const REMEMBERED = "biosc ground";
  let map,
    options,
    onChange,
    buttons,
    failure,
    sources,
    layer,
    credit = "",
    hasLoaded = false;
  let chosen = localStorage.getItem(REMEMBERED);

  // A credit may be the user's own text.
  function asHtml({ text, link }) {
    const element = biosc.element(link ? "a" : "span", "", text);
    return (link ? Object.assign(element, { href: link, target: "_blank", rel: "noopener" }) : element).outerHTML;
  }

  function showCredits(source) {
    const all = new Set([...(source?.credits ?? []), ...options.credits].map(asHtml));
    map.attributionControl.removeAttribution(credit);
    map.attributionControl.addAttribution((credit = [...all].join(" · ")));
  }

  function tileLayer({ address }) {
    // OpenStreetMap refuses requests that do not say where they come from.
    const tiles = L.tileLayer(address, { maxZoom: 18, referrerPolicy: "origin" });
    tiles.on("tileload", () => {
      if (tiles !== layer || hasLoaded) return;
      hasLoaded = failure.hidden = true;
      onChange();
    });
    tiles.on("tileerror", () => tiles === layer && (failure.hidden = hasLoaded));
    return tiles;
  }

  function show() {
    const source = sources[chosen];
    layer?.remove();
    layer = source ? tileLayer(source).addTo(map) : null;
    hasLoaded = false;
    failure.hidden = true;
    for (const [name, button] of Object.entries(buttons))
      button.ariaPressed = String(name === (source ? chosen : "offline"));
    showCredits(source);
    onChange();
  }

  function choose(name) {
    localStorage.setItem(REMEMBERED, (chosen = name));
    // The dialog asks for the key that the imagery needs.
    if (name !== "offline" && !sources[name]) biosc.emit("layers", { tiles: true });
    show();
  }

  biosc.showsTiles = () => hasLoaded;

  biosc.offerTiles = function (offered) {
    if (JSON.stringify(offered) === JSON.stringify(sources)) return;
    sources = offered;
    show();
  };

  biosc.addTileSwitch = function (...given) {
    [map, options, onChange] = given;
    const { texts } = options,
      button = (label, onclick) => Object.assign(biosc.element("button", "", label), { onclick });
    map.attributionControl.setPrefix(false);
    buttons = Object.fromEntries(
      ["offline", "streets", "satellite"].map((name) => [name, button(texts[name], () => choose(name))]),
    );
    const group = biosc.element("div", "choice");
    group.append(
      ...Object.values(buttons),
      button(texts.layers, () => biosc.emit("layers", {})),
    );
    failure = Object.assign(biosc.element("div", "tile-failure", texts.noTiles), { hidden: true, role: "status" });
    biosc.control(map, "bottomleft", "grounds").append(failure, group);
  };
})(window.biosc);
