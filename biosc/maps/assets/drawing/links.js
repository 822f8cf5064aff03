// Which arrows a view has. A link is one arrow: the flows from one node to another, in one colour.
// A node is a site, a group of neighbours, or a gate at the view's edge that stands for sites beyond it.
globalThis.biosc ??= {};

(function (biosc) {
  // With more links than this, neighbours are grouped.
  const MOST_LINKS = 90,
    MOST_LINKS_LEAVING = 24;
  const FIRST_CELL_PX = 12;
  // Above and below, a gate leaves room for its label between itself and the edge.
  const GATE_INSET_PX = 12,
    GATE_LABEL_PX = 32;
  const GATES_APART_PX = 70;
  const MOST_EXITS = 8;
  // A winding road's heading is taken over this length.
  const HEADING_PX = 25;

  const tonnesOf = (items) => items.reduce((sum, item) => sum + item.tonnes, 0);

  // The mean of the points of some items, by their tonnes.
  function centreOf(items, pointOf) {
    const total = tonnesOf(items);
    return items.reduce((sum, item) => biosc.step(sum, pointOf(item), item.tonnes / total), [0, 0]);
  }

  function groupedBy(items, keyOf) {
    const groups = new Map();
    for (const item of items) {
      const key = keyOf(item);
      if (groups.has(key)) groups.get(key).push(item);
      else groups.set(key, [item]);
    }
    return groups;
  }

  // Where the way to a site beyond the view leaves it, short of anything that covers that part of the edge.
  function exitToward(view, from, to) {
    const inner = biosc.grown([0, GATE_LABEL_PX, view.width, view.height - GATE_LABEL_PX], -GATE_INSET_PX);
    const start = [biosc.clamp(from[0], inner[0], inner[2]), biosc.clamp(from[1], inner[1], inner[3])];
    let share = biosc.crossing(start, to, inner)?.[1] ?? 0;
    for (const cover of view.covered) {
      const [enters, leaves] = biosc.crossing(start, to, biosc.grown(cover, GATE_INSET_PX)) ?? [];
      if (enters > 0 && enters < share && leaves >= share - 1e-6) share = enters;
    }
    return biosc.between(start, to, share);
  }

  // Puts a gate in place of each `end` that is beyond the view.
  // Sites that lie the same way share one, the largest first; the biggest buyer has its own.
  function openGates(links, end, view) {
    const other = end === "to" ? "from" : "to",
      gates = [];
    const beyond = groupedBy(
      links.filter((link) => !link[end].inView),
      (link) => link[end],
    );
    for (const [node, own] of [...beyond].sort(([, a], [, b]) => tonnesOf(b) - tonnesOf(a))) {
      const at = exitToward(
        view,
        centreOf(own, (link) => link[other].at),
        node.at,
      );
      const canShare = (one) => !one.sites[0].site.is_biggest_buyer && biosc.distance(one.at, at) < GATES_APART_PX;
      let gate = node.site.is_biggest_buyer ? undefined : gates.find(canShare);
      if (!gate) {
        gate = {
          id: `${end} gate ${gates.length}`,
          isGate: true,
          inView: true,
          end,
          at,
          radius: 0,
          sites: [],
          tonnes: 0,
        };
        gates.push(gate);
      }
      gate.sites.push(node);
      gate.tonnes += tonnesOf(own);
      for (const link of own) link[end] = gate;
    }
    return gates;
  }

  // One node for the ends of some links: the one that they share, or else their centre.
  function commonEnd(links, end) {
    const first = links[0][end];
    if (links.every((link) => link[end] === first)) return first;
    return { at: centreOf(links, (link) => link[end].at), radius: 0, isGroup: true };
  }

  function joined(links) {
    const flows = links.flatMap((link) => link.flows);
    return { ...links[0], from: commonEnd(links, "from"), to: commonEnd(links, "to"), tonnes: tonnesOf(links), flows };
  }

  // Ever larger cells of a grid gather the links until they are few. The grid is the world's, so a pan keeps the groups.
  function gathered(links, view, most) {
    const colours = [...new Set(links.map((link) => link.colour))];
    const nodes = new Set(links.flatMap((link) => [link.from, link.to]));
    let groups = groupedBy(links, ({ from, to, colour }) => JSON.stringify([from.id, to.id, colour]));
    for (let side = FIRST_CELL_PX; groups.size > most && side < view.width / 4; side *= Math.SQRT2) {
      const cells = new Map();
      for (const node of nodes) {
        const cell = node.isGate
          ? node.id
          : `${Math.floor((node.at[0] + view.left) / side)} ${Math.floor((node.at[1] + view.top) / side)}`;
        if (!cells.has(cell)) cells.set(cell, cells.size);
        node.cell = cells.get(cell);
      }
      groups = groupedBy(
        links,
        ({ from, to, colour }) => (from.cell * cells.size + to.cell) * colours.length + colours.indexOf(colour),
      );
    }
    return [...groups.values()].map(joined);
  }

  // Where flows on the roads, rails or rivers leave the view for good, the largest first, and the `way` that they go.
  biosc.exitsOf = function (stretches, nodes, view) {
    const inner = biosc.frame(view, -GATE_INSET_PX);
    const exits = [];
    for (const { path, pairs, tonnes, bands } of stretches.filter((stretch) => stretch.tonnes)) {
      const sites = [...new Set(pairs.map(([, to]) => nodes.get(to)))];
      const line = biosc.projectLine(view, path);
      const lastPiece = biosc.clipped(line, inner).at(-1);
      if (!lastPiece || biosc.contains(inner, line.at(-1)) || sites.some((node) => !node || node.inView)) continue;
      const at = lastPiece.at(-1);
      const shared = exits.find((exit) => biosc.distance(exit.at, at) < GATE_INSET_PX);
      const way = biosc.direction(biosc.partOf([...lastPiece].reverse(), 0, HEADING_PX).at(-1) ?? at, at);
      if (!shared) exits.push({ end: "to", at, radius: 0, sites, tonnes, way, bands });
      else Object.assign(shared, { sites: [...new Set([...shared.sites, ...sites])], tonnes: shared.tonnes + tonnes });
    }
    return exits.sort((a, b) => b.tonnes - a.tonnes).slice(0, MOST_EXITS);
  };

  // The links of some flows, and their gates. A flow with neither end in view has none.
  biosc.linksOf = function (flows, nodes, view, byMaterial) {
    const links = [];
    for (const flow of flows) {
      const from = nodes.get(flow.from),
        to = nodes.get(flow.to);
      if (from?.inView ? to : from && to?.inView)
        links.push({ from, to, colour: flow.colour, tonnes: flow.tonnes, flows: [flow] });
    }
    const gates = [...openGates(links, "to", view), ...openGates(links, "from", view)];
    const leaving = links.filter((link) => link.to.isGate),
      others = links.filter((link) => !link.to.isGate);
    // So many would cross the whole view, and each other. Those to one gate then take its largest buyer's colour.
    if (leaving.length > MOST_LINKS_LEAVING && !byMaterial) {
      for (const own of groupedBy(leaving, (link) => link.to).values()) {
        const byBuyer = [...groupedBy(own, (link) => link.flows[0].to).values()];
        const { colour } = byBuyer.sort((a, b) => tonnesOf(b) - tonnesOf(a))[0][0];
        for (const link of own) link.colour = colour;
      }
    }
    return { links: [...gathered(others, view, MOST_LINKS), ...gathered(leaving, view, MOST_LINKS_LEAVING)], gates };
  };
})(globalThis.biosc);
