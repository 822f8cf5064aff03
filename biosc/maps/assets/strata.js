// Layers that paint the files of base_layers.py, tile by tile, on canvases.
window.biosc = window.biosc || {};

(function (biosc) {
  const WORLD = 2 ** 32;
  const TILE_PX = 256;
  // A line just beyond a tile still reaches into it.
  const BLEED_PX = 4;

  // A file is fetched once. One that fails is drawn as empty, and asked for again when next needed.
  biosc.fetcher = function (read) {
    const asked = new Map();
    return function (url) {
      if (!asked.has(url)) {
        const content = fetch(url).then((reply) => (reply.ok ? read(reply) : Promise.reject()));
        asked.set(
          url,
          content.catch(() => asked.delete(url) && []),
        );
      }
      return asked.get(url);
    };
  };

  const integers = async (reply) => new Uint32Array(await reply.arrayBuffer());

  function boxOf(points) {
    let [left, top, right, bottom] = [WORLD, WORLD, 0, 0];
    for (let i = 0; i < points.length; i += 2) {
      left = Math.min(left, points[i]);
      right = Math.max(right, points[i]);
      top = Math.min(top, points[i + 1]);
      bottom = Math.max(bottom, points[i + 1]);
    }
    return [left, top, right, bottom];
  }

  async function paths(reply) {
    const values = await integers(reply),
      found = [];
    for (let at = 0; at < values.length; at += 3 + 2 * values[at + 2]) {
      const points = values.subarray(at + 3, at + 3 + 2 * values[at + 2]);
      found.push({ look: values[at], fromZoom: values[at + 1] / 10, points, box: boxOf(points) });
    }
    return found;
  }

  // A tile's part of the Mercator square, and a pen that takes positions on that square.
  function sheetFor(canvas, { x, y, z }) {
    const side = WORLD / 2 ** z,
      scale = TILE_PX / side,
      bleed = BLEED_PX / scale;
    const left = x * side,
      top = y * side,
      pen = canvas.getContext("2d");
    pen.scale(canvas.width / TILE_PX, canvas.width / TILE_PX);
    pen.lineJoin = "round";
    return {
      zoom: z,
      meets: (x1, y1, x2, y2) =>
        x2 >= left - bleed && y2 >= top - bleed && x1 <= left + side + bleed && y1 <= top + side + bleed,
      moveTo: (px, py) => pen.moveTo((px - left) * scale, (py - top) * scale),
      // A hair longer, since a line of no length is not drawn as a dot.
      lineTo: (px, py) => pen.lineTo((px - left) * scale + 0.01, (py - top) * scale),
      // Draws what has been traced since the last call.
      ink({ stroke, width, dashes, fill, opacity }) {
        if (fill !== "none") Object.assign(pen, { fillStyle: fill, globalAlpha: opacity }).fill();
        pen.setLineDash(dashes);
        Object.assign(pen, {
          strokeStyle: stroke,
          lineWidth: width,
          globalAlpha: 1,
          lineCap: dashes.length ? "butt" : "round",
        }).stroke();
        pen.beginPath();
      },
    };
  }

  // Its option `urls` gives the files that a tile needs, from the tile's bounds and zoom.
  const Painted = L.GridLayer.extend({
    createTile(coords, done) {
      const canvas = document.createElement("canvas");
      canvas.width = canvas.height = Math.round(TILE_PX * Math.max(window.devicePixelRatio, 1.5));
      const corner = (step) => this._map.unproject(coords.add([step, step]).multiplyBy(TILE_PX), coords.z);
      const urls = this.options.urls(L.latLngBounds(corner(0), corner(1)), coords.z);
      this.load ??= biosc.fetcher(this.read);
      Promise.all(urls.map(this.load)).then((files) => {
        this.paint(sheetFor(canvas, coords), files);
        done(null, canvas);
      });
      return canvas;
    },
  });

  // Lines and areas, in the order of the option `looks`.
  biosc.Strata = Painted.extend({
    read: paths,
    paint(sheet, files) {
      const shown = files.flat().filter(({ fromZoom, box }) => fromZoom <= sheet.zoom && sheet.meets(...box));
      this.options.looks.forEach((look, number) => {
        for (const { points } of shown.filter((path) => path.look === number)) {
          sheet.moveTo(points[0], points[1]);
          for (let i = 2; i < points.length; i += 2) sheet.lineTo(points[i], points[i + 1]);
        }
        sheet.ink(look);
      });
    },
  });

  // Straight links of one `look`, which widen as the map zooms in.
  biosc.Roads = Painted.extend({
    read: integers,
    paint(sheet, files) {
      for (const ends of files) {
        for (let i = 0; i < ends.length; i += 4) {
          const x1 = ends[i],
            y1 = ends[i + 1],
            x2 = ends[i + 2],
            y2 = ends[i + 3];
          if (!sheet.meets(Math.min(x1, x2), Math.min(y1, y2), Math.max(x1, x2), Math.max(y1, y2))) continue;
          sheet.moveTo(x1, y1);
          sheet.lineTo(x2, y2);
        }
      }
      const widening = Math.min(Math.max(0.3 * (sheet.zoom - 4), 0.55), 1.8);
      sheet.ink({ ...this.options.look, width: this.options.look.width * widening });
    },
  });
})(window.biosc);
