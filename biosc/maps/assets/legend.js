// Beside the drawing: its legend, and the list of a selected site's partners.
window.biosc = window.biosc || {};

(function (biosc) {
  const MOST_ROWS = 200;
  let legend,
    list,
    listed = null,
    lit = [];

  biosc.addLegend = function (map) {
    legend = biosc.control(map, "bottomright", "legend").appendChild(biosc.element("details"));
    // In a narrow window it would cover the map.
    legend.open = window.top.innerWidth > 1000;
    legend.addEventListener("toggle", biosc.redrawSoon);
    list = biosc.control(map, "topright", "partners");
    return legend.parentElement;
  };

  biosc.drawLegend = function (groups, { words, shapes }) {
    const content = JSON.stringify([groups, words.legend]);
    if (content === legend.content) return;
    legend.content = content;
    legend.replaceChildren(biosc.element("summary", "", words.legend));
    for (const { title, items } of groups.filter((group) => group.items.length)) {
      legend.append(biosc.element("div", "legend-title", title));
      // Signs with no figure share lines, so that the legend needs no scrolling. A scale of colours keeps its order.
      const areSigns = (items[0].shape || items[0].width) && !items.some((item) => item.amount);
      const rows = legend.appendChild(biosc.element("div", areSigns ? "signs" : ""));
      for (const item of items) {
        const row = rows.appendChild(biosc.element("div", "legend-item")),
          swatch = biosc.swatch(item, shapes);
        if (swatch.length) row.append(biosc.icon(swatch));
        row.append(biosc.element("span", swatch.length ? "name" : "remark", item.label));
        if (item.amount) row.append(biosc.element("span", "amount", item.amount));
      }
    }
  };

  function partnerRow(partner) {
    const row = biosc.element("tr");
    const sign = biosc.element("td");
    sign.append(biosc.icon(biosc.swatch({ colour: partner.colour, width: 5 })));
    row.append(sign, ...partner.cells.map((text) => biosc.element("td", "", text)));
    row.dataset.partner = partner.id;
    // To the pointer's listener, a row is one more mark of its pair.
    row.setAttribute("pointer-events", "auto");
    row.mark = { pairs: [biosc.pairOf(partner)] };
    row.onclick = () => biosc.emit("select", { id: partner.id });
    return row;
  }

  function partnerTable({ rows, headings }, words) {
    const table = biosc.element("table");
    let side = null;
    for (const partner of rows.slice(0, MOST_ROWS)) {
      if (partner.side !== side) {
        side = partner.side;
        const first = Object.assign(biosc.element("th", "", side), { colSpan: 2 });
        table.insertRow().append(first, ...headings.map((text) => biosc.element("th", "", text)));
      }
      table.append(partnerRow(partner));
    }
    if (rows.length > MOST_ROWS) {
      const rest = biosc.filled(words.more, { count: rows.length - MOST_ROWS });
      table.insertRow().append(Object.assign(biosc.element("td", "", rest), { colSpan: 2 }));
    }
    return table;
  }

  // The list takes the legend's room, and gives it back.
  biosc.drawPartners = function ({ partners, words }) {
    const content =
      partners && JSON.stringify({ ...partners, rows: partners.rows.map((row) => [row.colour, row.cells]) });
    if (content === listed) return;
    if (!content !== !listed) legend.open = !content;
    listed = content;
    if (!partners) return list.replaceChildren();
    const details = Object.assign(biosc.element("details"), { open: list.firstChild?.open ?? true });
    details.append(biosc.element("summary", "", partners.title), partnerTable(partners, words));
    details.addEventListener("toggle", biosc.redrawSoon);
    list.replaceChildren(details);
  };

  // Lights the arrows, routes and rows of the pairs that a mark stands for.
  biosc.highlight = function (mark) {
    const id = mark?.attributes?.["data-site"],
      rows = [...list.querySelectorAll("[data-partner]")];
    const pairs = new Set(
      mark?.pairs ?? rows.filter((row) => row.dataset.partner === id).flatMap((row) => row.mark.pairs),
    );
    for (const element of lit) element.removeAttribute("data-lit");
    lit = [...biosc.layer("flows").children, ...rows].filter((element) =>
      element.mark.pairs?.some((pair) => pairs.has(pair)),
    );
    for (const element of lit) element.setAttribute("data-lit", "");
    // By hand, since scrollIntoView would move the page too.
    const row = lit.find((element) => rows.includes(element));
    if (row && row.mark !== mark) list.scrollTop = row.offsetTop - list.clientHeight / 2;
  };
})(window.biosc);
