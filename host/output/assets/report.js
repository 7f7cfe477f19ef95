const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function showSummary(summary) {
  const facts = [
    `t = ${show(summary.time, 6)}`,
    `${summary.steps} steps`,
    summary.grid.join(" × "),
    summary.scheme,
    `${summary.precision} precision`,
    summary.mlups && `${show(summary.mlups, 3)} MLUPS`,
    summary.device,
  ];
  byId("facts").append(
    html("span", { class: `status ${summary.status}` }, summary.status),
    facts.filter(Boolean).join(" · "),
  );
  const notice = (kind, text) => byId("notices").append(html("p", { class: kind }, text));
  if (summary.status === "running")
    notice("note", "The run had not ended when this page was written. Reload it for more.");
  if (summary.reason) notice(summary.status === "diverged" ? "failure" : "note", summary.reason);
  for (const warning of summary.warnings) notice("warning", warning);
}

// Greek letters keep their case.
const capitalised = (label) => label.replace(/^[a-z]/, (letter) => letter.toUpperCase());

function showPictures(kinds) {
  if (!kinds.length) return;
  // A resumed run may draw other fields, so each kind has its own times.
  const [slider, image, play] = ["slider", "picture", "play"].map(byId);
  const times = kinds.map((kind) => [...kind.frames].reverse());
  let [frames] = times;
  let chosen = 0;
  let timer = null;

  function update() {
    const frame = frames[slider.value];
    image.src = frame.source;
    image.alt = `${capitalised(kinds[chosen].label)} at t = ${show(frame.time, 6)}`;
    byId("moment").value = `t = ${show(frame.time, 6)}, step ${frame.step}`;
    for (const button of byId("kinds").children)
      button.setAttribute("aria-pressed", Number(button.value) === chosen);
  }

  kinds.forEach((kind, index) => {
    const button = html("button", { type: "button", value: index }, capitalised(kind.label));
    button.addEventListener("click", () => {
      const wanted = frames[slider.value].step;
      [chosen, frames] = [index, times[index]];
      slider.max = frames.length - 1;
      slider.value = frames.indexOf(nearest(frames, ({ step }) => Math.abs(step - wanted)));
      update();
    });
    byId("kinds").append(button);
  });
  play.addEventListener("click", () => {
    clearInterval(timer);
    const advance = () => {
      slider.value = (Number(slider.value) + 1) % frames.length;
      update();
    };
    timer = timer ? null : setInterval(advance, Math.max(60, Math.min(400, 5000 / frames.length)));
    play.textContent = timer ? "Pause" : "Play";
  });
  for (const event of ["load", "error"])
    image.addEventListener(event, () => (byId("missing").hidden = event === "load"));
  slider.addEventListener("input", update);
  slider.max = frames.length - 1;
  slider.value = slider.max;
  byId("pictures").hidden = false;
  update();
}

function showSnapshots({ count, datasets }) {
  byId("snapshots").hidden = !count;
  byId("datasets").textContent =
    `${count} in the folder fields, listed in fields.xdmf. The last holds ${datasets.join(", ")}.`;
}

// Returns the element to plot into.
function card(id, title, ...controls) {
  const holder = html("div");
  const heading = html("div", { class: "controls" }, html("h2", {}, title), ...controls);
  byId("plots").append(html("section", { id }, heading, holder));
  return holder;
}

// `skipped` is the share of the run that is left out at its start.
function plotColumns(holder, names, skipped = 0) {
  const curves = names.map((name) => {
    const points = data.columns[name];
    const start = points[0][0] + skipped * (points.at(-1)[0] - points[0][0]);
    return { name, points: points.filter(([time]) => time >= start) };
  });
  plot(holder, curves, { label: data.si ? "t, s" : "t" });
}

function showColumns(id, title, wanted) {
  const names = wanted.filter((name) => name in data.columns);
  if (names.length) plotColumns(card(id, title), names);
}

// A card for the columns that match, with a choice among the bodies that the pattern captures.
// The jolt of the start can dwarf the rest, so it can be left out.
function showFamily(id, title, pattern) {
  const matches = Object.keys(data.columns)
    .map((name) => pattern.exec(name))
    .filter(Boolean);
  if (!matches.length) return;
  const bodies = [...new Set(matches.map(([, body = ""]) => body))];
  const options = bodies.map((body) => html("option", {}, body));
  const choice = html("select", { "aria-label": "Solid" }, ...options);
  const later = html("input", { type: "checkbox" });
  const controls = [html("label", {}, later, " Second half only")];
  if (bodies[0]) controls.unshift(choice);
  const holder = card(id, title, ...controls);
  const update = () => {
    const chosen = matches.filter(([, body = ""]) => body === choice.value);
    const names = chosen.map(({ input }) => input);
    plotColumns(holder, names, later.checked ? 0.5 : 0);
  };
  for (const control of [choice, later]) control.addEventListener("change", update);
  update();
}

function showAnyColumn() {
  const names = Object.keys(data.columns);
  if (!names.length) return;
  const options = names.map((name) => html("option", {}, name));
  const choice = html("select", { "aria-label": "Column" }, ...options);
  const telling = ["max_div_b", "mean_square_vorticity"];
  choice.value = telling.find((name) => names.includes(name)) ?? names[0];
  const holder = card("column", "Any column", choice);
  const update = () => plotColumns(holder, [choice.value]);
  choice.addEventListener("change", update);
  update();
}

const PARTS = ["kinetic", "magnetic"];

function showSpectra(spectra) {
  if (!spectra.length) return;
  const last = spectra.length - 1;
  const slider = html("input", { type: "range", max: last, value: last, "aria-label": "Time" });
  const moment = html("output");
  const holder = card("spectra", "Spectra", slider, moment);
  const shells = spectra.flatMap((spectrum) => spectrum.shells).filter(([k]) => k > 0);
  const peak = Math.max(...shells.map(([, kinetic, magnetic]) => Math.max(kinetic, magnetic)));
  // Shells that hold only round-off would take up most of the axis.
  const visible = ([k, energy]) => k > 0 && energy > 1e-16 * peak;
  const part = (some, i) => some.map((shell) => [shell[0], shell[i]]).filter(visible);
  const names = shells.some(([, , magnetic]) => magnetic !== null) ? PARTS : PARTS.slice(0, 1);
  const span = [...part(shells, 1), ...part(shells, 2)];

  function update() {
    const spectrum = spectra[slider.value];
    const curves = names.map((name, i) => ({
      name,
      points: part(spectrum.shells, i + 1),
    }));
    moment.value = `t = ${show(spectrum.time, 6)}`;
    plot(holder, curves, { label: "k", logarithmic: true, span });
  }

  slider.addEventListener("input", update);
  update();
}

showSummary(data.summary);
showPictures(data.pictures);
showSnapshots(data.snapshots);
showFamily("forces", "Force on", /^force_(.+)_[xyz]$/);
showFamily("torques", "Torque on", /^torque_(.+)_[xyz]$/);
showFamily("flow-rates", "Flow rates", /^flow_rate_/);
showFamily("pressures", "Mean pressure on the faces", /^mean_pressure_/);
showFamily("gradient", "Pressure gradient", /^pressure_gradient_/);
if (data.si) {
  showColumns("energies", "Kinetic energy, J/kg", ["kinetic_energy"]);
  showColumns("magnetic", "Magnetic energy as ½⟨B²⟩, T²", ["magnetic_energy"]);
  showColumns("maxima", "Peak vorticity, 1/s", ["max_vorticity"]);
  showColumns("current", "Peak current, A/m²", ["max_current"]);
} else if (!("magnetic_energy" in data.columns)) {
  showColumns("energies", "Kinetic energy", ["kinetic_energy"]);
  showColumns("maxima", "Peak vorticity", ["max_vorticity"]);
} else {
  showColumns("energies", "Energies", ["kinetic_energy", "magnetic_energy", "total_energy"]);
  showColumns("maxima", "Maxima", ["max_vorticity", "max_current"]);
}
showSpectra(data.spectra);
showColumns("budget", "Dissipation and power", ["dissipation", "power"]);
showColumns("mach", "Mach number", ["max_mach"]);
showAnyColumn();
