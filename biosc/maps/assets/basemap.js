// The offline base map: land, borders, towns and roads, from files that the browser fetches once.
window.biosc = window.biosc || {};

(function (biosc) {
  const WORLD = 2 ** 32;
  const ROADS_FROM_ZOOM = 5.5;

  // Segments are rows of x1, y1, x2, y2 on a Mercator square of side 2^32.
  const Segments = L.GridLayer.extend({
    initialize(style, options) {
      L.GridLayer.prototype.initialize.call(this, options);
      this.style = style;
      this.batches = new Map();
    },
    async load(url) {
      if (this.batches.has(url)) return;
      this.batches.set(url, []);
      const rows = new Uint32Array(await (await fetch(url)).arrayBuffer());
      if (!this.batches.has(url)) return;
      this.batches.set(url, rows);
      for (const tile of Object.values(this._tiles || {})) this.paint(tile.el, tile.coords);
    },
    showOnly(url) {
      if (url ? this.batches.has(url) : !this.batches.size) return;
      this.batches.clear();
      this.redraw();
      if (url) this.load(url);
    },
    createTile(coords) {
      const tile = document.createElement("canvas");
      tile.width = tile.height = 512;
      this.paint(tile, coords);
      return tile;
    },
    paint(tile, coords) {
      const side = WORLD / 2 ** coords.z, scale = 512 / side, left = coords.x * side, top = coords.y * side;
      const pen = tile.getContext("2d");
      pen.clearRect(0, 0, 512, 512);
      pen.strokeStyle = this.style.colour;
      pen.lineWidth = this.style.width * Math.min(Math.max(coords.z - 4, 1.5), 6) * 0.6;
      pen.beginPath();
      for (const rows of this.batches.values()) {
        for (let i = 0; i < rows.length; i += 4) {
          const x1 = rows[i] - left, y1 = rows[i + 1] - top, x2 = rows[i + 2] - left, y2 = rows[i + 3] - top;
          if ((x1 < 0 && x2 < 0) || (y1 < 0 && y2 < 0) || (x1 > side && x2 > side) || (y1 > side && y2 > side)) continue;
          pen.moveTo(x1 * scale, y1 * scale);
          pen.lineTo(x2 * scale, y2 * scale);
        }
      }
      pen.stroke();
    },
  });

  function loadRoadsInView(map, roads, folder, base) {
    if (map.getZoom() < ROADS_FROM_ZOOM) return;
    const view = map.getBounds(), cell = (degrees) => Math.floor(degrees / base.roadCellDegrees);
    for (let x = cell(view.getWest()); x <= cell(view.getEast()); x++) {
      for (let y = cell(view.getSouth()); y <= cell(view.getNorth()); y++) {
        if (base.roadCells.includes(`${x}_${y}`)) roads.load(`${folder}/roads_${x}_${y}.bin`);
      }
    }
  }

  // Towns come largest first, and the smaller ones wait for a closer view.
  function townsInView(map, towns) {
    const view = map.getBounds(), least = map.getZoom() < 10 ? 3e6 / 3.2 ** (map.getZoom() - 3) : 0;
    return towns.filter(([, lat, lon, people]) => people >= least && view.contains([lat, lon]));
  }

  biosc.addBaseMap = function (map, { folder, texts }) {
    for (const [name, order] of Object.entries({ land: 150, roads: 300 })) {
      Object.assign(map.createPane(name).style, { zIndex: order, pointerEvents: "none" });
    }
    const mainRoads = new Segments({ colour: "#c4b8a3", width: 1 }, { pane: "roads", minZoom: ROADS_FROM_ZOOM });
    const offline = L.layerGroup([mainRoads]).addTo(map);
    biosc.localRoads = new Segments({ colour: "#8f8a80", width: 0.55 }, { pane: "roads" }).addTo(map);
    map.attributionControl.setPrefix("Leaflet").addAttribution("© OpenStreetMap contributors (ODbL), Natural Earth, GeoNames");

    // The land stays beneath the online tiles, so the map is still there when they fail.
    const online = (url, attribution) => L.tileLayer(url, { attribution, maxZoom: 18 });
    L.control.layers({
      [texts.offline]: offline,
      [texts.streets]: online("https://tile.openstreetmap.org/{z}/{x}/{y}.png"),
      [texts.satellite]: online(
        "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}",
        "Esri, Maxar, Earthstar Geographics",
      ),
    }, null, { position: "topleft" }).addTo(map);

    fetch(`${folder}/base.json`).then((reply) => reply.json()).then((base) => {
      const common = { pane: "land", interactive: false, renderer: L.canvas({ pane: "land", padding: 0.5 }) };
      const styles = {
        land: { color: "#f6f4ee", weight: 1, fillOpacity: 1 },
        rivers: { color: "#a9cbe0", weight: 2.5 },
        provinces: { color: "#cfc9d6", weight: 1, dashArray: "4 3" },
        borders: { color: "#a89fb5", weight: 1 },
      };
      for (const [name, style] of Object.entries(styles)) L.geoJSON(base[name], { ...common, style }).addTo(map);
      map.on("moveend", () => loadRoadsInView(map, mainRoads, folder, base));
      loadRoadsInView(map, mainRoads, folder, base);
      // Online tiles name their own towns.
      biosc.nameTowns(() => (map.hasLayer(offline) ? townsInView(map, base.towns) : []));
      map.on("baselayerchange", biosc.redrawSoon);
      map.getContainer().dataset.base = "drawn";
    });
  };
})(window.biosc);
