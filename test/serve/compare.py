"""Holds a server's datasets against the files that `run` wrote. Prints the number compared, and the differences, as JSON."""
import glob, json, sys
import numpy as np
import xarray as xr

address, folder = sys.argv[1:]
datasets, faults, count = {}, [], 0


def plain(attributes, without=()):
    return {key: np.asarray(value).tolist() for key, value in attributes.items() if key not in without and "DODS" not in key}


for path in sorted(glob.glob(folder + "/*.nc")):
    file = xr.open_dataset(path, decode_coords=False)
    name, frequency = file.attrs["variable_id"], file.attrs["frequency"]
    if frequency not in datasets:
        datasets[frequency] = xr.open_dataset(f"{address}/{frequency}", decode_coords=False)
    dataset = datasets[frequency]
    written, served = file[name], dataset[name]
    # Doubts that only the data raises cannot be in attributes that are sent before it.
    skipped = ["coordinates"] + (["approximations", "sampling"] if "approximations" in written.attrs else [])
    if plain(written.attrs, skipped) != plain(served.attrs, skipped):
        faults.append(f"{name} {frequency}: attributes")
    names = [[*array.dims, *array.attrs.get("coordinates", "").split(), "crs"] for array in (written, served)]
    if "time" in written.dims:
        dataset = dataset[[own for own in dataset.variables if own == name or dataset[own].ndim < 3 or own.startswith("lon") or own.startswith("lat")]]
        dataset = dataset.sel({served.dims[0]: written.time.values})
    pairs = [(name, name), *zip(*names)]
    pairs += [(file[a].encoding.get("bounds", file[a].attrs.get("bounds")), dataset[b].attrs.get("bounds")) for a, b in pairs[1:] if a in file.variables and a not in ("lon", "lat")]
    for a, b in pairs:
        if a in file.variables:
            try:
                np.testing.assert_array_equal(file[a].values, dataset[b].values)
            except AssertionError:
                faults.append(f"{name} {frequency}: {a} against {b}")
    count += 1

print(json.dumps({"count": count, "faults": faults}))
