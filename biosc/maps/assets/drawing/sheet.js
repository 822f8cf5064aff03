// A map as a sheet to take away: the drawing, with a title above it and its legend beside it.
globalThis.biosc ??= {};

(function (biosc) {
  const INK = "#22262b",
    QUIET = "#5b6169";
  const SWATCH_PX = 26,
    ROW_PX = 15,
    SIZE = 11.5;
  const LONGEST_LABEL = 200;

  const plain = (x, y, text, size, attributes = {}) =>
    biosc.mark("text", { x, y, "font-size": size, fill: INK, ...attributes }, { text });

  // The sign of one item of a legend, in a box of 20 by 16 around the origin. The live legend shows the same.
  biosc.swatch = function ({ shape, colour, width, style, pin }, shapes) {
    if (pin) {
      const letter = plain(0, 3.5, pin, 10, { "font-weight": 700, "text-anchor": "middle" });
      return [biosc.mark("circle", { r: 7, fill: "#fff", stroke: INK, "stroke-width": 1.5 }), letter];
    }
    if (shape)
      return [
        biosc.mark("path", {
          d: shapes[shape],
          transform: "scale(0.65)",
          fill: colour,
          stroke: INK,
          "stroke-width": 1.5,
        }),
      ];
    if (style === "rail" || style === "water") {
      const line = [-10, 10].map((x) => [x, 0]);
      return [biosc.stroke([line], colour, width), ...biosc.legPattern([line], style, width)];
    }
    const dashes = { dashed: "6 3", dotted: "2 3" }[style] ?? "none";
    if (style || width)
      return [
        biosc.stroke(
          [
            [
              [-10, 0],
              [10, 0],
            ],
          ],
          colour,
          width ?? 2,
          { "stroke-dasharray": dashes },
        ),
      ];
    return colour
      ? [
          biosc.mark("rect", {
            x: -9,
            y: -5.5,
            width: 18,
            height: 11,
            fill: colour,
            stroke: "#0005",
            "stroke-width": 0.5,
          }),
        ]
      : [];
  };

  // In a column of some width, from the origin down.
  function legendColumn(groups, width, shapes) {
    const marks = [];
    let y = 0;
    function write(text, x, attributes) {
      for (const line of biosc.wrapped(text, width - x, SIZE, "font-weight" in attributes)) {
        marks.push(plain(x, y + SIZE, line, SIZE, attributes));
        y += ROW_PX - 1;
      }
    }
    for (const { title, items } of groups) {
      write(title, 0, { "font-weight": 700 });
      for (const item of items) {
        y += 3;
        const children = biosc.swatch(item, shapes);
        marks.push(biosc.mark("g", { transform: biosc.translation([10, y + ROW_PX / 2]) }, { children }));
        const label =
          biosc.shortened(item.label, LONGEST_LABEL) + (item.amount ? ` · ${item.amount.replace(" ", "\u00a0")}` : "");
        write(label, children.length ? SWATCH_PX : 0, children.length ? {} : { fill: QUIET });
      }
      y += 10;
    }
    return { marks, height: y };
  }

  // What a sheet needs beside the marks: the legend as marks too, and the title in lines.
  biosc.layOutSheet = function (scene, view, towns, { title, titleWidth, legendWidth }) {
    const { layers, legend } = biosc.layOut(scene, view, towns);
    return {
      layers,
      legend: legendColumn(legend, legendWidth, scene.shapes),
      titleLines: biosc.wrapped(title, titleWidth, 20, true),
    };
  };
})(globalThis.biosc);
