// An orthographic view on a canvas, which can be turned, moved and zoomed.

const themeColour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

class Viewer {
  /** `paint(context)` draws the scene; `pick(x, y)` is told of clicks. */
  constructor(canvas, turns, paint, pick = () => {}) {
    Object.assign(this, { canvas, turns, paint, yaw: turns ? 0.6 : 0, pitch: turns ? 1.1 : 0 });
    Object.assign(this, { centre: [0, 0, 0], reach: [1, 1], zoom: 1, pan: [0, 0] });

    let dragged = 0;
    canvas.onpointerdown = (event) => {
      dragged = 0;
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      this.drag(event.movementX, event.movementY, turns && !event.shiftKey);
    };
    canvas.onclick = (event) => dragged < 4 && pick(event.offsetX, event.offsetY);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoomAt(event.offsetX, event.offsetY, Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)));
    };
    new ResizeObserver(() => this.draw()).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.draw());
  }

  /** Fits some points into the view, `zoom` times as large as would fill it. */
  frame(points, zoom = 1) {
    this.orient();
    const { centre } = enclose(points);
    const reach = [this.right, this.up].map((axis) =>
      points.reduce((most, x) => Math.max(most, Math.abs(dot(axis, subtract(x, centre)))), 0));
    Object.assign(this, { centre, reach, zoom, pan: [0, 0] });
    this.draw();
  }

  orient() {
    const { yaw, pitch } = this;
    this.right = [Math.cos(yaw), Math.sin(yaw), 0];
    this.up = [-Math.sin(yaw) * Math.cos(pitch), Math.cos(yaw) * Math.cos(pitch), Math.sin(pitch)];
    this.eye = cross(this.right, this.up);
  }

  /** Looks from about this direction, a little askew so that a face is not seen square on. */
  lookFrom([x, y, z]) {
    if (!this.turns) return;
    this.yaw = Math.atan2(x, -y) + 0.35;
    this.pitch = Math.atan2(Math.hypot(x, y), z) + (z > 0.8 ? 0.35 : -0.25);
  }

  drag(dx, dy, turning) {
    if (turning) {
      this.yaw -= dx / 120;
      this.pitch -= dy / 120;
    } else {
      this.pan = [this.pan[0] + dx, this.pan[1] + dy];
    }
    this.drawSoon();
  }

  zoomAt(x, y, factor) {
    const from = [x - this.canvas.clientWidth / 2, y - this.canvas.clientHeight / 2];
    this.pan = this.pan.map((pan, i) => from[i] + (pan - from[i]) * factor);
    this.zoom *= factor;
    this.drawSoon();
  }

  /** Pixels across and down, and the height towards the eye. */
  project(point) {
    const { centre } = this;
    const x = [point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]];
    return [this.middle[0] + this.scale * dot(this.right, x), this.middle[1] - this.scale * dot(this.up, x), dot(this.eye, x)];
  }

  trace(context, points) {
    points.forEach((point, i) => {
      const [x, y] = this.project(point);
      if (i === 0) context.moveTo(x, y);
      else context.lineTo(x, y);
    });
  }

  /** False for a line whose ends are further from the canvas than from each other. */
  mayShow(line) {
    const [[x, y], [u, v]] = [this.project(line[0]), this.project(line.at(-1))];
    return Math.hypot(x, y) < 2 * Math.hypot(u - x, v - y) + 4000;
  }

  fill(context, rim, colour, alpha) {
    Object.assign(context, { fillStyle: colour, globalAlpha: alpha });
    context.beginPath();
    this.trace(context, rim);
    context.fill();
    context.globalAlpha = 1;
  }

  stroke(context, lines, colour, width, alpha = 1) {
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    context.beginPath();
    for (const line of lines) {
      if (this.mayShow(line)) this.trace(context, line);
    }
    context.stroke();
    context.globalAlpha = 1;
  }

  /** A ring that shows on any background. */
  ring(context, point, radius, colour) {
    const [x, y] = this.project(point);
    for (const [strokeStyle, lineWidth] of [[themeColour("card"), 5], [colour, 2]]) {
      Object.assign(context, { strokeStyle, lineWidth });
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.stroke();
    }
  }

  drawSoon() {
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { canvas, reach } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    this.orient();
    this.middle = [width / 2 + this.pan[0], height / 2 + this.pan[1]];
    const fit = Math.min((0.4 * width) / reach[0], (0.46 * height) / reach[1]);
    this.scale = this.zoom * (Number.isFinite(fit) ? fit : 1);

    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(context, { lineJoin: "round", font: "12px system-ui, sans-serif" });
    this.paint(context);
    if (this.turns) this.drawAxes(context, 32, height - 32);
  }

  drawAxes(context, x, y) {
    const colour = themeColour("quiet");
    Object.assign(context, { strokeStyle: colour, fillStyle: colour, lineWidth: 1, textAlign: "center" });
    [..."xyz"].forEach((label, axis) => {
      context.beginPath();
      context.moveTo(x, y);
      context.lineTo(x + 17 * this.right[axis], y - 17 * this.up[axis]);
      context.stroke();
      context.fillText(label, x + 24 * this.right[axis], y - 24 * this.up[axis] + 4);
    });
  }
}
