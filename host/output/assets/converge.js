const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const cells = data.runs.map((run) => run.cell);
const grids = data.runs.map((run) => run.summary.grid.join(" × "));
const ofKind = (wanted) => Object.entries(data.quantities).filter(([, { kind }]) => kind === wanted);

function fillTable(table, headings, rows) {
  const row = (tag, entries) => html("tr", {}, ...entries.map((entry) => html(tag, {}, entry)));
  table.append(row("th", headings), ...rows.map((entries) => row("td", entries)));
}

const shown = (value, digits) => (value === null ? "" : show(value, digits));

function showFacts() {
  const finest = data.runs[data.runs.length - 1].summary;
  byId("facts").append([`t = ${show(data.time, 6)}`, finest.scheme, grids.join(", ")].join(" · "));
  for (const text of [...data.remarks, ...finest.warnings])
    byId("notices").append(html("p", { class: "warning" }, text));
}

function showResults() {
  const rows = ofKind("result").map(([name, quantity]) => [
    name,
    ...quantity.values.map((value) => shown(value, 7)),
    html("b", {}, quantity.text),
    shown(quantity.order, 2),
    quantity.verdict,
  ]);
  fillTable(byId("results"), ["Quantity", ...grids, "Extrapolated", "Order", "Verdict"], rows);
  const zeros = ofKind("zero").map(([name]) => name);
  if (zeros.length) byId("results").after(html("p", {}, `Zero to round-off: ${zeros.join(", ")}.`));
}

function showRuns() {
  const rows = data.runs.map(({ folder, summary }, i) => [
    html("a", { href: `${folder}/report.html` }, grids[i]),
    show(cells[i]),
    String(summary.steps),
    shown(summary.lattice.mach, 3),
    shown(summary.lattice.tau, 5),
    summary.precision,
    summary.warnings.map((warning) => warning.split(":")[0]).join("; "),
  ]);
  fillTable(byId("runs"), ["Grid", "Cell", "Steps", "Mach", "τ", "Precision", "Warnings"], rows);
}

// A line of slope 2 through the finest run's error guides the eye.
function addPlot(title, name, errors, bar) {
  const finest = cells.length - 1;
  const line = (value) => cells.map((cell, i) => [cell, value(i)]);
  const curves = [
    { name, points: line((i) => errors[i]), marked: true },
    { name: "second order", points: line((i) => errors[finest] * (cells[i] / cells[finest]) ** 2) },
    ...(bar ? [{ name: "error bar", points: line(() => bar) }] : []),
  ];
  const holder = html("div");
  byId("plots").append(html("section", {}, html("h2", {}, title), holder));
  plot(holder, curves, { label: "cell size", logarithmic: true });
}

function showPlots() {
  for (const [name, field] of Object.entries(data.fields))
    addPlot(`Error of the field ${name}`, "relative error", field.errors);
  for (const [name, { values, extrapolated, error, verdict }] of ofKind("result")) {
    if (error === null || verdict === "round-off") continue;
    const errors = values.map((value) => Math.abs(value - extrapolated));
    addPlot(`Error of ${name}`, "from the extrapolated value", errors, error);
  }
}

showFacts();
showResults();
showPlots();
showRuns();
