// Where a label has room. It may never cover another label; it would rather not cover a marker or an arrow.
globalThis.biosc ??= {};

(function (biosc) {
  const CELL_PX = 5;
  const BETWEEN_LABELS_PX = 2;
  // Around a point, in the order that cartographers prefer.
  const SIDES = [
    [1, 0],
    [-1, 0],
    [1, -1],
    [1, 1],
    [-1, -1],
    [-1, 1],
    [0, -1],
    [0, 1],
  ];
  // What a label pays for each pixel away from its point, beside what it pays for the cells that it covers.
  const COST_OF_A_PIXEL = 0.4;
  // And for each other marker that its leader runs through, and might be taken to end at.
  const COST_OF_A_CROSSING = 25;

  biosc.Room = class {
    constructor(view, markers) {
      this.markers = markers;
      this.view = view;
      this.boxes = [...view.covered];
      this.leaders = [];
      this.columns = Math.ceil(view.width / CELL_PX);
      this.rows = Math.ceil(view.height / CELL_PX);
      this.costs = new Float64Array(this.columns * this.rows);
    }

    cellsOf(box) {
      const column = (x) => biosc.clamp(Math.round(x / CELL_PX), 0, this.columns);
      const row = (y) => biosc.clamp(Math.round(y / CELL_PX), 0, this.rows);
      return [column(box[0]), row(box[1]), column(box[2]), row(box[3])];
    }

    // Makes a box costly to cover. All of these come before the first label.
    avoid(box, cost) {
      const [left, top, right, bottom] = this.cellsOf(box);
      for (let row = top; row < bottom; row++) {
        for (let cell = row * this.columns + left; cell < row * this.columns + right; cell++) {
          this.costs[cell] = Math.max(this.costs[cell], cost);
        }
      }
    }

    avoidLine(line, width, cost) {
      for (const piece of biosc.clipped(line, biosc.frame(this.view))) {
        for (let i = 1; i < piece.length; i++) {
          const steps = Math.ceil(biosc.distance(piece[i - 1], piece[i]) / CELL_PX);
          for (let step = 0; step < steps; step++) {
            this.avoid(
              biosc.boxAround(biosc.between(piece[i - 1], piece[i], step / steps), Math.max(width, CELL_PX) / 2),
              cost,
            );
          }
        }
      }
    }

    // From a table of the sums above and left of each corner, so that any box takes four look-ups.
    costOf(box) {
      const stride = this.columns + 1;
      if (!this.sums) {
        this.sums = new Float64Array(stride * (this.rows + 1));
        for (let row = 0; row < this.rows; row++) {
          for (let column = 0, run = 0; column < this.columns; column++) {
            run += this.costs[row * this.columns + column];
            this.sums[(row + 1) * stride + column + 1] = this.sums[row * stride + column + 1] + run;
          }
        }
      }
      const [left, top, right, bottom] = this.cellsOf(box),
        sum = (column, row) => this.sums[row * stride + column];
      return sum(right, bottom) - sum(left, bottom) - sum(right, top) + sum(left, top);
    }

    isFree(box, leader) {
      if (box[0] < 2 || box[1] < 2 || box[2] > this.view.width - 2 || box[3] > this.view.height - 2) return false;
      const padded = biosc.grown(box, BETWEEN_LABELS_PX);
      if (this.boxes.some((other) => biosc.overlaps(padded, other))) return false;
      if (this.leaders.some(([from, to]) => biosc.crossing(from, to, box))) return false;
      return !leader || !this.boxes.some((other) => biosc.crossing(...leader, other));
    }

    markersAlong([from, to], own) {
      return this.markers.filter(
        ({ at, radius }) => at !== own && biosc.crossing(from, to, biosc.boxAround(at, radius)),
      ).length;
    }

    take({ box, leader }) {
      this.boxes.push(box);
      if (leader) this.leaders.push(leader);
    }

    // The cheapest free place for a label beside a marker, or at one of the farther `gaps` with a leader. Null if all cost too much.
    placeNear({ at, radius }, [width, height], gaps, mostCost) {
      let best = null,
        least = mostCost;
      for (const gap of gaps) {
        SIDES.forEach(([across, down], order) => {
          const outward = biosc.direction([0, 0], [across, down]);
          const touch = biosc.step(at, outward, radius + gap);
          const left = touch[0] + ((across - 1) * width) / 2,
            top = touch[1] + ((down - 1) * height) / 2;
          const box = [left, top, left + width, top + height];
          const leader =
            gap > 8 && radius > 0 ? [biosc.step(at, outward, radius), biosc.step(touch, outward, -1)] : null;
          const cost = this.costOf(box) + COST_OF_A_PIXEL * gap + 0.3 * order;
          if (cost >= least || !this.isFree(box, leader)) return;
          const total = cost + (leader ? COST_OF_A_CROSSING * this.markersAlong(leader, at) : 0);
          if (total < least) [best, least] = [{ box, leader, across, cost: total }, total];
        });
      }
      return best;
    }

    // The cheapest free place for a label that is centred on one of some points.
    placeOnOneOf(points, [width, height], mostCost) {
      let best = null,
        least = mostCost;
      points.forEach(([x, y], order) => {
        const box = [x - width / 2, y - height / 2, x + width / 2, y + height / 2];
        const cost = this.costOf(box) + 0.05 * order;
        if (cost < least && this.isFree(box)) [best, least] = [{ box, across: 0 }, cost];
      });
      return best;
    }
  };
})(globalThis.biosc);
