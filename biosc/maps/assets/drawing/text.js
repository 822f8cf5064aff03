// Texts and their widths. Widths come from a table, so that a browser and a saved picture place labels alike.
globalThis.biosc ??= {};

(function (biosc) {
  // Of the printable ASCII characters in Arial and Liberation Sans, in hundredths of the font's size.
  const REGULAR = [
    28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28, 28, 58,
    58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
    61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56, 56, 33, 50, 28, 56, 50,
    72, 50, 50, 50, 33, 26, 33, 58,
  ];
  const BOLD = [
    28, 33, 47, 56, 56, 89, 72, 24, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 33, 33, 58,
    58, 58, 61, 98, 72, 72, 72, 72, 67, 61, 78, 72, 28, 56, 72, 61, 83, 72, 78, 67, 78, 72, 67, 61, 72, 67, 94, 67, 67,
    61, 33, 28, 33, 58, 56, 33, 56, 61, 56, 61, 56, 33, 61, 61, 28, 28, 56, 28, 89, 61, 61, 61, 61, 39, 56, 33, 61, 56,
    78, 56, 56, 50, 39, 28, 39, 58,
  ];
  const OTHERS = { "·": 33 };
  const WIDEST = 100;

  biosc.textWidth = function (text, size, bold) {
    const widths = bold ? BOLD : REGULAR;
    let sum = 0;
    for (const letter of text.normalize("NFD").replace(/\p{M}/gu, "")) {
      sum += widths[letter.codePointAt(0) - 32] ?? OTHERS[letter] ?? WIDEST;
    }
    return (sum * size) / 100;
  };

  // Lines no wider than `most`, broken at spaces where there are any.
  biosc.wrapped = function (text, most, size, bold) {
    const lines = [""];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (!lines.at(-1) || biosc.textWidth(longer, size, bold) <= most) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  };

  biosc.shortened = function (text, most) {
    const letters = [...text];
    return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
  };

  // `words` are the scene's texts, and the marks with which its language writes numbers.
  biosc.number = function (words, value, decimals = 0) {
    const [whole, fraction] = value.toFixed(decimals).split(".");
    return whole.replace(/\B(?=(\d{3})+$)/g, words.groupMark) + (fraction ? words.decimalMark + fraction : "");
  };
  biosc.tonnes = (words, value) => `${biosc.number(words, value, value < 1 ? 3 : 0)} t`;
  // Millions to three digits, as the labels from Python have them.
  biosc.roundTonnes = function (words, value) {
    if (value < 1e6) return biosc.tonnes(words, value);
    const millions = Number((value / 1e6).toPrecision(3));
    const figure = biosc.number(words, millions, Math.max(2 - Math.floor(Math.log10(millions)), 0));
    return `${biosc.filled(words.millions, { figure })} t`;
  };
  biosc.filled = (pattern, values) => pattern.replace(/\{(\w+)\}/g, (_field, name) => values[name]);

  // Text with a halo, which keeps it legible over whatever lies beneath.
  biosc.text = function ([x, y], { text, size, bold, italic, colour }) {
    const font = { "font-size": size, "font-weight": bold ? 700 : 400, "font-style": italic ? "italic" : "normal" };
    const halo = { stroke: "#fff", "stroke-width": 3, "stroke-opacity": 0.92, "paint-order": "stroke" };
    return biosc.mark("text", { x: biosc.tenths(x), y: biosc.tenths(y), fill: colour, ...font, ...halo }, { text });
  };
})(globalThis.biosc);
