// The ground beneath a scene: the offline map, the study's own roads and layers, and the names that they offer.
window.biosc = window.biosc || {};

(function (biosc) {
  // The land stays beneath the online tiles (200), so the map is still there when they fail.
  const PANES = { land: 150, roads: 300, overlays: 320 };
  let map, folder, base, mainRoads, ownLayers, own = { roads: null, overlays: [] }, drawnFor;
  let names = [], namesAsked = 0;
  const loadNames = biosc.fetcher((reply) => reply.json());

  // The files of one sort that cover some bounds: the coarse one, or one for each cell.
  function filesFor(sort, ending, bounds, zoom) {
    const cell = (degrees) => Math.floor(degrees / base.cellDegrees), wanted = [];
    if (zoom < base.detailFromZoom) wanted.push(`${sort}.${ending}`);
    else {
      for (let x = cell(bounds.getWest()); x <= cell(bounds.getEast()); x++) {
        for (let y = cell(bounds.getSouth()); y <= cell(bounds.getNorth()); y++) wanted.push(`${sort}_${x}_${y}.${ending}`);
      }
    }
    return wanted.filter((file) => base.files.has(file)).map((file) => `${folder}/${file}`);
  }

  // Names are [name, lat, lon, ink, from zoom]. Those of the user's layers go first. Online tiles have their own towns.
  async function findNames() {
    const asked = ++namesAsked;
    const ofLayers = await Promise.all(own.overlays.map((overlay) => loadNames(`${folder}/${overlay.names}`)));
    const urls = biosc.showsTiles() ? [] : filesFor("names", "json", map.getBounds(), map.getZoom());
    const ofWorld = await Promise.all(urls.map(loadNames));
    if (asked !== namesAsked) return;
    const view = map.getBounds(), zoom = map.getZoom();
    const shown = (files) => files.flat().filter(([, lat, lon, , fromZoom]) => fromZoom <= zoom && view.contains([lat, lon]));
    const found = [...shown(ofLayers), ...shown(ofWorld).sort((a, b) => a[4] - b[4])];
    if (found.length === names.length && found.every((name, i) => name === names[i])) return;
    names = found;
    biosc.redrawSoon();
  }

  function followTiles() {
    if (!base) return;
    if (biosc.showsTiles()) mainRoads.remove();
    else mainRoads.addTo(map);
    findNames();
  }

  function drawOwnLayers() {
    if (!base || drawnFor === JSON.stringify(own)) return;
    drawnFor = JSON.stringify(own);
    const only = (file) => () => [`${folder}/${file}`];
    ownLayers.clearLayers();
    if (own.roads) ownLayers.addLayer(new biosc.Roads({ pane: "roads", look: base.ownRoads, urls: only(own.roads) }));
    for (const { paths, looks } of own.overlays) ownLayers.addLayer(new biosc.Strata({ pane: "overlays", looks, urls: only(paths) }));
    findNames();
  }

  biosc.drawGround = function ({ tiles, ...files }) {
    own = files;
    biosc.offerTiles(tiles);
    drawOwnLayers();
  };

  biosc.addBaseMap = async function (onMap, options) {
    [map, folder] = [onMap, options.folder];
    for (const [name, zIndex] of Object.entries(PANES)) Object.assign(map.createPane(name).style, { zIndex, pointerEvents: "none" });
    ownLayers = L.layerGroup().addTo(map);
    biosc.addTileSwitch(map, options, followTiles);
    biosc.nameTowns(() => names);

    const listed = await (await fetch(`${folder}/base.json`)).json();
    base = { ...listed, files: new Set(listed.files) };
    const urlsOf = (sort) => (bounds, zoom) => filesFor(sort, "bin", bounds, zoom);
    mainRoads = new biosc.Roads({ pane: "roads", look: base.mainRoads, urls: urlsOf("roads") });
    const land = new biosc.Strata({ pane: "land", looks: base.looks, urls: urlsOf("ground") });
    land.once("load", () => (map.getContainer().dataset.base = "drawn")).addTo(map);
    map.on("moveend", findNames);
    followTiles();
    drawOwnLayers();
  };
})(window.biosc);
