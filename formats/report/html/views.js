// The two pictures: where the failures lie in the mesh, and the chosen element among its neighbours.

const VERDICTS = ["valid", "degenerate", "reversed", "invalid"];
const WARNING = 2;  // the severities are note, allowed, warning and failure
const failureTone = (code) => VERDICTS[code || 1];  // valid elements fail by a gate
const findingTone = ({ severity }) => ["accent", "accent", "degenerate", "invalid"][severity];

class MeshView {
  constructor(canvas, mesh, choose) {
    this.mesh = mesh;
    this.lines = mesh.lines.map(edgeLine);
    this.findings = new Map(mesh.findings.map((finding) =>
      [finding, [...finding.edges, ...finding.boundary].map((numbers) => edgeLine(numbers).points)]));
    this.shapes = new Map(mesh.rows.filter((row) => row.map).map((row) => {
      const placed = (x) => x.map((value, c) => value + row.mark[c]);
      const edges = new CurvedElement(row, mesh).edges(mesh.dimension === 3 ? 4 : 10).map((line) => line.map(placed));
      return [row, { edges, box: enclose(edges.flat()) }];
    }));
    this.viewer = new Viewer(canvas, !mesh.planar, (context) => this.paint(context), (x, y) => {
      const distance = (row) => Math.min(...[row.mark, this.shapes.get(row)?.box.centre ?? row.mark].map((point) => {
        const [across, down] = this.viewer.project(point);
        return Math.hypot(across - x, down - y);
      }));
      const nearest = mesh.rows.reduce((a, b) => (distance(b) < distance(a) ? b : a));
      if (distance(nearest) < 30) choose(nearest);
    });
    if (mesh.failing) this.showFailures();
    else this.showAll();
  }

  showAll() {
    const drawn = this.lines.map((line) => line.points[0]);
    this.viewer.frame([...drawn, ...this.mesh.rows.map((row) => row.mark)]);
  }

  /** A few failures get more of the mesh around them than many, and a small mesh is shown whole. */
  showFailures() {
    const { mesh } = this;
    const shapes = [...this.shapes.values()];
    const points = [...mesh.rows.map((row) => row.mark), ...chunks(mesh.marks.flat(), 3), ...shapes.flatMap((shape) => shape.edges.flat())];
    const size = Math.hypot(...enclose(points).half);
    const zoom = Math.min(0.95, (0.3 * size) / Math.hypot(...(shapes[0]?.box.half ?? [0])));
    if (size > 0 && size < 0.5 * zoom * Math.hypot(...mesh.half)) this.viewer.frame(points, zoom);
    else this.showAll();
  }

  showChosen() {
    const around = [-1, 1].map((side) => this.chosen.mark.map((x, c) => x + (side * this.mesh.half[c]) / 50));
    this.viewer.frame(this.shapes.get(this.chosen)?.edges.flat() ?? around, 0.35);
  }

  showFinding(finding) {
    this.finding = finding;
    const around = [-1, 1].map((side) => finding.mark.map((x, c) => x + (side * this.mesh.half[c]) / 50));
    this.viewer.frame([...around, ...this.findings.get(finding).flat()], 0.8);
  }

  choose(row) {
    this.chosen = row;
    this.viewer.draw();
  }

  paint(context) {
    const { viewer } = this;
    for (const front of [false, true]) {
      const seen = (outline) => this.lines.filter((line) => line.outline === outline && dot(line.normal, viewer.eye) >= 0 === front).map((line) => line.points);
      viewer.stroke(context, seen(false), themeColour("quiet"), 0.7, front ? 0.55 : 0.1);
      viewer.stroke(context, seen(true), themeColour("text"), 1, front ? 0.9 : 0.3);
    }
    VERDICTS.forEach((_, code) => this.paintFailing(context, code, themeColour(failureTone(code))));
    if (this.chosen) {
      viewer.stroke(context, this.shapes.get(this.chosen)?.edges ?? [], themeColour("accent"), 2);
      viewer.ring(context, this.chosen.mark, 8, themeColour("accent"));
    }
    this.paintFindings(context);
  }

  paintFindings(context) {
    const { viewer } = this;
    for (const [finding, lines] of this.findings) {
      if (finding.severity < WARNING && finding !== this.finding) continue;
      const colour = themeColour(findingTone(finding));
      viewer.stroke(context, lines, colour, finding === this.finding ? 2.5 : 1.8);
      viewer.ring(context, finding.mark, 5, colour);
      const [x, y] = viewer.project(finding.mark);
      Object.assign(context, { fillStyle: colour, strokeStyle: themeColour("card"), lineWidth: 4, textAlign: "left" });
      context.strokeText(finding.kind, x + 11, y - 7);
      context.fillText(finding.kind, x + 11, y - 7);
    }
  }

  /** Draws an element as its shape where that is known and large enough to see, and else as a dot. */
  paintFailing(context, verdict, colour) {
    const { viewer, mesh } = this;
    const dots = chunks(mesh.marks[verdict], 3);
    context.fillStyle = colour;
    for (const row of mesh.rows.filter((listed) => mesh.failing && listed.verdict === verdict)) {
      const shape = this.shapes.get(row);
      if (!shape || Math.hypot(...shape.box.half) * viewer.scale < 3) {
        dots.push(row.mark);
        continue;
      }
      viewer.stroke(context, shape.edges, colour, mesh.dimension === 3 ? 1.2 : 2.2);
      if (mesh.dimension === 2) viewer.fill(context, shape.edges.flat(), colour, 0.35);
    }
    const size = dots.length > 2000 ? 2.5 : 5;
    for (const point of dots) {
      const [x, y] = viewer.project(point);
      context.fillRect(x - size / 2, y - size / 2, size, size);
    }
  }
}

/** Blue above zero and red below, with a jump between them so that a slight inversion shows. */
function detColour(share, light = 1) {
  const [weak, strong] = share < -1e-7 ? [[244, 109, 67], [150, 10, 35]] : [[236, 242, 248], [38, 100, 178]];
  const t = Math.min(Math.abs(share), 1);
  return `rgb(${weak.map((x, c) => Math.round(light * (x + t * (strong[c] - x))))})`;
}

class ElementView {
  constructor(canvas, mesh, meshView) {
    Object.assign(this, { mesh, meshView });
    this.viewer = new Viewer(canvas, !mesh.planar, (context) => this.paint(context));
  }

  show(row, cutAxis, widen) {
    this.row = row;
    this.tiles = this.widening = null;
    if (!row.map) return this.viewer.draw();
    const element = new CurvedElement(row, this.mesh);
    const edges = element.edges(32);
    this.widening = widening(edges.flat(), element, this.mesh.planar);
    this.widened = widen && this.widening.factor > 1;
    const shown = this.widened ? this.widening.map : (x) => x;
    this.edges = edges.map((line) => line.map(shown));
    this.witness = shown(element.evaluate(element.witness).x);
    this.tiles = element.tiles(cutAxis).map(({ corners, det }) => {
      const [a, b, c, d] = corners.map(shown);
      return { corners: [a, b, c, d], det, normal: normalised(cross(subtract(c, a), subtract(d, b))) };
    });
    const { centre } = enclose(this.tiles.map((tile) => tile.corners[0]));
    this.viewer.lookFrom(element.solid ? normalised(subtract(this.witness, centre)) : element.normal);
    this.gatherSurroundings(enclose(edges.flat()), shown);
    this.viewer.frame(this.edges.flat(), element.solid ? 0.6 : 0.55);
  }

  /** The mesh's lines and failing elements near the element's box. In 3D, few, since they would hide it. */
  gatherSurroundings(box, shown) {
    const { mesh, meshView, row } = this;
    const local = (points) => points.map((x) => shown(subtract(x, row.mark)));
    const within = (reach, { centre, half }) => (x) => Math.hypot(...subtract(x, centre)) < reach * Math.hypot(...half);
    const isNear = within(mesh.planar ? 8 : 4, { ...box, centre: box.centre.map((x, c) => x + row.mark[c]) });
    // A straight edge needs points along it to be unbent.
    const divided = ([from, to]) => range(9).map((i) => from.map((x, c) => x + ((to[c] - x) * i) / 8));
    const place = (line) => ({ ...line, points: local(line.points.length === 2 ? divided(line.points) : line.points) });
    const reaches = ({ points }) => isNear(points[0]) || isNear(points.at(-1));
    this.lines = meshView.lines.filter(reaches).map(place);
    this.others = [];
    if (mesh.dimension === 3) {
      const isClose = within(2.2, enclose(this.edges.flat()));
      this.lines = this.lines.filter(({ points }) => points.every(isClose));
      this.lines.push(...(mesh.neighbours[mesh.rows.indexOf(row)] ?? []).map((numbers) => place(edgeLine(numbers))));
    } else if (mesh.failing) {
      this.others = [...meshView.shapes].filter(([other, shape]) => other !== row && isNear(shape.box.centre))
        .map(([other, shape]) => ({ tone: failureTone(other.verdict), rim: local(shape.edges.flat()) }));
    }
  }

  paintSurroundings(context, alpha) {
    const { viewer } = this;
    const lines = (outline) => this.lines.filter((line) => line.outline === outline).map((line) => line.points);
    viewer.stroke(context, lines(false), themeColour("quiet"), 0.8, alpha);
    viewer.stroke(context, lines(true), themeColour("text"), 1.6, alpha);
  }

  paint(context) {
    const { viewer, row } = this;
    if (!row) return;
    if (!this.tiles) {
      Object.assign(context, { fillStyle: themeColour("quiet"), textAlign: "center" });
      return context.fillText("This element's shape was left out to keep the page small.", ...viewer.middle);
    }
    for (const { tone, rim } of this.others) viewer.fill(context, rim, themeColour(tone), 0.18);
    if (viewer.turns) this.paintSurroundings(context, 0.5);
    // Far tiles go first. In a plane, the folded ones go last so that nothing hides them.
    const height = (tile) => (viewer.turns ? dot(viewer.eye, tile.corners[0]) + dot(viewer.eye, tile.corners[2]) : -tile.det);
    const greatest = Math.max(Math.abs(row.min[1]), Math.abs(row.max[0])) || 1;
    context.lineWidth = 0.8;
    for (const tile of this.tiles.sort((a, b) => height(a) - height(b))) {
      const light = viewer.turns ? 0.78 + 0.22 * Math.abs(dot(tile.normal, viewer.eye)) : 1;
      context.fillStyle = context.strokeStyle = detColour(tile.det / greatest, light);
      context.beginPath();
      viewer.trace(context, tile.corners);
      context.closePath();
      context.fill();
      context.stroke();
    }
    if (!viewer.turns) this.paintSurroundings(context, 0.75);
    viewer.stroke(context, this.edges, themeColour("text"), 1, viewer.turns ? 0.45 : 0.9);
    viewer.ring(context, this.witness, 6, themeColour("text"));
    this.paintLegend(context, row.min[1], row.max[0], greatest);
  }

  paintLegend(context, least, most, greatest) {
    const [x, top, height] = [this.viewer.canvas.clientWidth - 28, 52, 140];
    Object.assign(context, { fillStyle: themeColour("card"), globalAlpha: 0.9 });
    context.fillRect(x - 52, top - 42, 72, height + 66);
    context.globalAlpha = 1;
    for (const i of range(height)) {
      context.fillStyle = detColour((most + ((least - most) * i) / (height - 1)) / greatest);
      context.fillRect(x, top + i, 12, 1.5);
    }
    Object.assign(context, { fillStyle: themeColour("quiet"), textAlign: "right" });
    context.fillText("det J", x + 12, top - 24);
    context.fillText(figure(most), x + 12, top - 7);
    context.fillText(figure(least), x + 12, top + height + 16);
    if (least < 0 && most > -least / 20 && least < -most / 20) context.fillText("0", x - 5, top + (height * most) / (most - least) + 4);
  }
}
