// The text and tables. Whatever comes from the user's files is only ever set as text.

const MEASURES = ["Scaled Jacobian", "Isotropy"];

const byId = (id) => document.getElementById(id);
const warned = (mesh) => mesh.findings.some((finding) => finding.severity >= WARNING);
const withCode = (text) => text.split("`").map((part, i) => (i % 2 ? make("code", {}, part) : part));

function outcome(mesh) {
  if (mesh.error) return ["error", "Not checked"];
  if (!mesh.passed) return ["invalid", "Failed"];
  return warned(mesh) ? ["degenerate", "Passed with warnings"] : ["valid", "Passed"];
}

function make(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Fills a table that sorts by any column, and returns each item's row. */
function fillTable(table, columns, items) {
  const rows = new Map(items.map((item) => [item, make("tr", {}, ...columns.map(({ key, text, tone, number }) => {
    const shown = text ? text(item) : key(item);
    return make("td", { className: `${number ? "number" : ""} ${tone?.(item) ?? ""}`, title: shown.length > 40 ? shown : "" }, shown);
  }))]));
  const body = make("tbody", {}, ...rows.values());
  const heads = columns.map(({ title, key, number }) => {
    const head = make("th", { className: number ? "number" : "", scope: "col" }, make("button", {}, title));
    head.onclick = () => {
      const sign = head.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const sorted = [...items].sort((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b))));
      body.append(...sorted.map((item) => rows.get(item)));
    };
    return head;
  });
  table.append(make("thead", {}, make("tr", {}, ...heads)), body);
  return rows;
}

function showSummary(mesh) {
  const elements = mesh.counts.reduce((a, b) => a + b);
  const noun = elements === 1 ? "element" : "elements";
  const result = mesh.failing ? `${whole(mesh.failing)} of ${whole(elements)} ${noun} failed` : `${whole(elements)} ${noun} passed`;
  byId("summary").textContent = `${result} · worst ratio ${withMinus(mesh.worstRatio.toFixed(2))} · ${mesh.fit} · ${mesh.description}`;
  byId("counts").append(...VERDICTS.map((verdict, code) =>
    make("div", { className: mesh.counts[code] ? verdict : "" }, make("dt", {}, verdict), make("dd", {}, whole(mesh.counts[code])))));
  if (mesh.walls) byId("advice").append(make("li", { className: "invalid" }, make("strong", {}, ...withCode(mesh.walls))));
  byId("advice").append(...mesh.advice.map(([finding, remedy]) => make("li", {}, make("strong", {}, finding), " ", ...withCode(remedy))));
  byId("notes").append(...mesh.notes.map((note) => make("li", {}, note)));
}

function showHistogram({ histogram }) {
  const tallest = Math.log(2 * Math.max(...histogram.flat()));
  byId("histogram").append(...histogram.map((counts, bin) => {
    const [from, to] = [bin, bin + 1].map((edge) => figure((2 * edge) / histogram.length - 1));
    const title = `${from} to ${to}: ${whole(counts[0])} passing, ${whole(counts[1])} failing`;
    return make("div", { title }, ...counts.flatMap((count, fails) => (count === 0 ? []
      : make("span", { className: fails ? "invalid" : "valid", style: `height: ${(100 * Math.log(2 * count)) / tallest}%` }))));
  }));
}

function showQuality({ quality }) {
  if (!quality) return;
  byId("summary").append(` · ${quality.size}`);
  byId("quality").hidden = false;
  byId("quality").append(...quality.measures.map(({ least, element, histogram }, m) => {
    const tallest = Math.log(2 * Math.max(...histogram));
    const bars = histogram.map((count, bin) => make("div", { title: `${bin / 10} to ${(bin + 1) / 10}: ${whole(count)}` },
      ...(count ? [make("span", { style: `--tone: var(--accent); height: ${(100 * Math.log(2 * count)) / tallest}%` })] : [])));
    return make("section", {},
      make("div", { className: "bar" }, make("h2", {}, MEASURES[m])),
      make("div", { className: "histogram" }, ...bars),
      make("div", { className: "axis quiet" }, ...["0", "0.5", "1"].map((tick) => make("span", {}, tick))),
      make("p", { className: "quiet" }, `The least is ${least}, in element ${element}. 1 is ideal. Heights are logarithmic.`));
  }));
}

function showGroups(mesh) {
  const counted = (title, key, tone) =>
    ({ title, key, number: true, text: (group) => whole(key(group)), tone: (group) => (key(group) ? tone : "") });
  fillTable(byId("groups"), [
    { title: "Name", key: (group) => group.name },
    counted("Failing", (group) => group.failing, "invalid"),
    ...VERDICTS.map((verdict, code) => counted(verdict[0].toUpperCase() + verdict.slice(1), (group) => group.counts[code], code ? verdict : "")),
  ], [...mesh.groups, { name: "Whole mesh", failing: mesh.failing, counts: mesh.counts }]);
}

function listElements(mesh) {
  const listed = mesh.rows.length;
  const shapes = mesh.rows[0].quality ? MEASURES : [];
  byId("list-title").textContent = !mesh.failing ? (shapes.length ? "The worst elements" : "Elements with the least ratio")
    : listed < mesh.failing ? `The worst ${whole(listed)} of ${whole(mesh.failing)} failing elements` : "Failing elements";
  const rows = fillTable(byId("elements"), [
    { title: "Element", key: (row) => BigInt(row.id), text: (row) => row.label, number: true },
    { title: "Verdict", key: (row) => row.verdict, text: (row) => VERDICTS[row.verdict], tone: (row) => VERDICTS[row.verdict] },
    ...shapes.map((title, m) =>
      ({ title, key: (row) => row.quality[2 * m + 1], text: (row) => extremum(row.quality.slice(2 * m)), number: true })),
    { title: "Ratio", key: depth, text: ratioText, number: true },
    ...(mesh.rows.some((row) => depth(row) < -1) ? [{ title: "min/max", key: depth, text: depthText, number: true }] : []),
    { title: "min det J", key: (row) => row.min[1], text: (row) => extremum(row.min), number: true },
    { title: "max det J", key: (row) => row.max[0], text: (row) => extremum(row.max), number: true },
    { title: "Shape", key: (row) => `${row.shape}, order ${row.order}` },
    { title: "Group", key: (row) => row.group },
    ...(mesh.walls ? [{ title: "Along", key: (row) => row.wall }] : []),
    { title: "Diagnosis", key: (row) => row.finding },
  ], mesh.rows);
  byId("filter").oninput = ({ target }) => {
    const words = target.value.toLowerCase().split(/\s+/);
    for (const line of rows.values()) {
      const text = [...line.cells].map((cell) => cell.textContent).join(" ").toLowerCase();
      line.hidden = !words.every((word) => text.includes(word));
    }
  };
  return rows;
}

/** Lists the findings of the fit. Warnings are drawn from the start, and a note when it is chosen. */
function showFindings(mesh, meshView) {
  if (mesh.failing) byId("pictures").after(byId("findings"));
  const buttons = mesh.findings.map((finding) => {
    const button = make("button", {}, "Show");
    button.onclick = () => {
      for (const other of buttons) other.setAttribute("aria-pressed", other === button);
      meshView.showFinding(finding);
    };
    byId("findings").append(make("li", { className: findingTone(finding) }, button,
      make("strong", {}, `${finding.kind}: ${finding.problem}`), ` ${finding.place} `, ...withCode(finding.remedy)));
    return button;
  });
}

/** Ties the table and the two pictures to one chosen element. */
function showElements(mesh) {
  const rows = listElements(mesh);
  const meshView = new MeshView(byId("mesh-view"), mesh, choose);
  const elementView = new ElementView(byId("element-view"), mesh, meshView);
  let chosen;
  showFindings(mesh, meshView);

  function choose(row) {
    rows.get(chosen)?.removeAttribute("aria-selected");
    chosen = row;
    const line = rows.get(row);
    line.setAttribute("aria-selected", "true");
    const list = line.closest(".scroll");
    list.scrollTop = Math.max(Math.min(list.scrollTop, line.offsetTop - line.offsetHeight), line.offsetTop + line.offsetHeight - list.clientHeight);
    byId("element-title").textContent = `Element ${row.label}: ${VERDICTS[row.verdict]}`;
    meshView.choose(row);
    elementView.show(row, parseInt(byId("cut").value, 10), byId("stretch").checked);
    const { factor, unbent } = elementView.widening ?? { factor: 1 };
    byId("stretch-label").hidden = factor === 1;
    byId("stretch-text").textContent = `${unbent ? "Unbend and widen" : "Widen"} ${figure(factor, 2)}×`;
    byId("element-facts").textContent = `min det J lies in ${bracket(row.min)}. The ring marks the witness:\n` +
      `${tuple(row.witness.slice(0, mesh.dimension))} in the reference cell, ${tuple(row.position)} in space.`;
  }

  for (const [row, line] of rows) line.onclick = () => choose(row);
  byId("elements").onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const visible = [...byId("elements").tBodies[0].rows].filter((line) => !line.hidden);
    visible[visible.indexOf(rows.get(chosen)) + step]?.click();
  };
  byId("cut").hidden = mesh.dimension < 3;
  byId("cut").onchange = byId("stretch").onchange = () => choose(chosen);
  byId("zoom-to-element").onclick = () => meshView.showChosen();
  byId("zoom-to-failures").hidden = !mesh.failing;
  byId("zoom-to-failures").onclick = () => meshView.showFailures();
  byId("zoom-to-mesh").onclick = () => meshView.showAll();
  byId("mesh-hint").textContent = `${mesh.planar ? "Drag to move" : "Drag to turn, Shift-drag to move"}, ` +
    `scroll to zoom, and click a marked element.\n${mesh.leftOut.join(" ")}`;
  choose(mesh.rows[0]);
}

function showMesh(mesh) {
  const [tone, word] = outcome(mesh);
  document.title = `${word}: ${mesh.file} · meshcheck`;
  byId("report").replaceChildren(byId("mesh-template").content.cloneNode(true));
  Object.assign(byId("verdict"), { className: `badge ${tone}`, textContent: word });
  byId("file").textContent = mesh.file;
  if (mesh.error) {
    byId("summary").textContent = mesh.error;
    byId("report").replaceChildren(byId("report").firstElementChild);
    return;
  }
  showSummary(mesh);
  showHistogram(mesh);
  showQuality(mesh);
  showGroups(mesh);
  showElements(mesh);
}

function showReport(meshes) {
  const tabs = meshes.map((mesh) => {
    const [className, word] = outcome(mesh);
    const tab = make("button", { className }, `${mesh.file}: ${word.toLowerCase()}`);
    tab.onclick = () => {
      for (const other of tabs) other.setAttribute("aria-current", other === tab);
      showMesh(mesh);
    };
    return tab;
  });
  byId("meshes").append(...tabs);
  byId("meshes").hidden = meshes.length < 2;
  tabs[Math.max(0, meshes.findIndex((mesh) => !mesh.passed), meshes.every((mesh) => mesh.passed) ? meshes.findIndex(warned) : 0)]?.click();
}

showReport(JSON.parse(byId("data").textContent));
