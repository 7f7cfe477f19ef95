"""Holds all that a run in SI units wrote to a known solution: snapshot, samples and columns.

A solution is a function from points[..., 3] to a dict of the vectors in FIELDS, in Alfvén units.
That of a flow has no field and no current.
"""

import json

import h5py
import numpy as np
from runs import arrays, snapshots, summary, table

MU0 = 4e-7 * np.pi
DENSITY, VISCOSITY, RESISTIVITY = 850, 0.2, 0.1
TESLA = float(np.sqrt(MU0 * DENSITY))
FIELDS = {"velocity": 1, "magnetic": TESLA, "vorticity": 1, "current": TESLA / MU0}

SI = {
    "units": "si",
    "fluid": {"viscosity": VISCOSITY, "density": DENSITY, "conductivity": 1 / (MU0 * RESISTIVITY)},
}
OF_THE_FIELD = ("magnetic", "current", "cross_helicity")


def without_field(case):
    """The case as a flow: with no conductivity, it needs no model's name."""

    def strip(section):
        kept = section.keys() - {"conductivity", "magnetic"}
        return {k: strip(v) if isinstance(v, dict) else v for k, v in section.items() if k in kept}

    return strip(case)


def in_tesla(components):
    return [f"{TESLA!r}*({component})" for component in components]


def output(probe, axis):
    quiet = {"images_every": 0, "spectra_every": 0, "diagnostics_every": 100, "fields_every": 100}
    return {**quiet, "probes": [probe], "profiles": [axis]}


def run_in_two_parts(alfven, case, end, **options):
    """Runs the case's few steps and resumes. Gives the folder, and the time at which it ended."""
    out = alfven.run(case, **options)
    alfven("resume", out, set={"time.end": end}, **options)
    with h5py.File(snapshots(out)[-1]) as file:
        assert end - 1e-9 < file.attrs["time"] < 1.1 * end
        return out, float(file.attrs["time"])


def node_points(data):
    if "points" in data:
        return data["points"]
    z, y, x = np.meshgrid(data.get("z", [0]), data["y"], data["x"], indexing="ij")
    return np.stack([x, y, z], axis=-1).reshape(data["velocity"].shape)


def square(vectors):
    return (vectors**2).sum(axis=-1)


def spread(vectors):
    """The r.m.s. departure from the mean, so that a uniform background hides no error."""
    return np.sqrt(vectors.reshape(-1, 3).var(axis=0).sum())


def field_error(found, exact):
    return np.sqrt(square(found - exact).mean()) / spread(exact)


def exact_columns(exact, force, weights, dimensions):
    """Each column's value, and the size against which its error is judged."""

    def mean(values):
        return np.average(values, weights=weights)

    u, b, w, j = (exact.get(name, 0 * exact["velocity"]) for name in FIELDS)
    uu, bb, ww, jj = (mean(square(vectors)) for vectors in (u, b, w, j))
    positive = {
        "kinetic_energy": uu / 2,
        "magnetic_energy": bb / 2 * TESLA**2,
        "total_energy": (uu + bb) / 2,
        "mean_square_vorticity": ww,
        "mean_square_current": jj * FIELDS["current"] ** 2,
        "dissipation": VISCOSITY * ww + RESISTIVITY * jj,
        "max_vorticity": np.sqrt(square(w).max()),
        "max_current": np.sqrt(square(j).max()) * FIELDS["current"],
        "mean_density": DENSITY,
    }
    columns = {name: (value, value) for name, value in positive.items()}
    columns["cross_helicity"] = TESLA * mean((u * b).sum(-1)), TESLA * np.sqrt(uu * bb)
    columns["power"] = mean((u * force).sum(-1)), np.sqrt(uu * square(force).mean()) or 1
    for c, axis in enumerate("xyz"[:dimensions]):
        columns[f"mean_momentum_{axis}"] = DENSITY * mean(u[..., c]), DENSITY * np.sqrt(uu)
        columns[f"mean_magnetic_{axis}"] = TESLA * mean(b[..., c]), TESLA * np.sqrt(bb)
    if "magnetic" in exact:
        return columns
    return {k: v for k, v in columns.items() if not any(word in k for word in OF_THE_FIELD)}


def assert_probe_is_placed(folder, points):
    """At the nearest node of the nearest row."""
    (asked,) = json.loads((folder / "case.json").read_text(encoding="utf-8"))["output"]["probes"]
    asked, row = np.array([*asked, 0][:3]), table(folder, "probes.csv")[-1]
    gaps = abs(points.reshape(-1, 3) - asked)
    nearest = gaps[np.lexsort(gaps.T)[0]]
    np.testing.assert_allclose(abs([row[axis] for axis in "xyz"] - asked), nearest, atol=1e-9)


def errors(folder, solution, force, weights=None, columns=None):
    """The relative error of each result, by name. `force` is a function like `solution`, with one
    vector for a result; `columns` adds to those of `exact_columns`."""
    data = arrays(snapshots(folder)[-1])
    points = node_points(data)
    assert_probe_is_placed(folder, points)
    exact, row = solution(points), table(folder)[-1]
    found = {"density": abs(data["density"].mean() / DENSITY - 1)}
    fields = {name: FIELDS[name] for name in exact}
    for name, unit in fields.items():
        values = (
            data[name] if data[name].shape == points.shape else data[name][..., None] * [0, 0, 1]
        )
        found[name] = field_error(values / unit, exact[name])
    for file in ("probes.csv", "profiles.csv"):
        rows = table(folder, file)
        rows = rows[rows["step"] == row["step"]]
        there = solution(np.stack([rows[axis] for axis in "xyz"], axis=-1))
        found[f"density in {file}"] = abs(rows["density"].mean() / DENSITY - 1)
        for name, unit in fields.items():
            values = np.stack([rows[f"{name}_{axis}"] for axis in "xyz"], axis=-1) / unit
            gap = np.sqrt(square(values - there[name]).mean())
            found[f"{name} in {file}"] = gap / np.sqrt(square(exact[name]).max())
    weights = None if weights is None else weights.reshape(points.shape[:-1])
    mach = np.sqrt(square(exact["velocity"]).max()) / summary(folder)["lattice"]["sound_speed"]
    found["max_mach"] = abs(row["max_mach"] / mach - 1)
    wanted = exact_columns(exact, force(points), weights, points.ndim - 1) | (columns or {})
    return found | {name: abs(row[name] - value) / size for name, (value, size) in wanted.items()}


def assert_within(found, tolerance):
    """Vorticity and current are derivatives, and get twice the tolerance."""
    print({name: round(float(error), 4) for name, error in found.items() if error > tolerance / 4})
    derived = ("vorticity", "current", "dissipation", "shear")
    missed = {
        name: error
        for name, error in found.items()
        if not error <= tolerance * (2 if any(word in name for word in derived) else 1)
    }
    assert not missed
