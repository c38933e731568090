"""Starts a server, opens a dataset with xarray, and reads a variable whole: served.py DATASET VARIABLE CHUNK COMMAND..."""
import json, resource, subprocess, sys, time
import xarray as xr

dataset, variable, chunk, *command = sys.argv[1:]
clock = [time.perf_counter()]
server = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
try:
    address = server.stdout.readline().strip()
    clock.append(time.perf_counter())
    opened = xr.open_dataset(f"{address}/{dataset}", chunks={"time": int(chunk)} if int(chunk) else None)
    clock.append(time.perf_counter())
    if variable:
        opened[variable].values
    clock.append(time.perf_counter())
finally:
    server.terminate()
    server.wait()

peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
phases = dict(zip(["start", "open", "read"], (b - a for a, b in zip(clock, clock[1:]))))
print(json.dumps({"seconds": clock[-1] - clock[0], "mebibytes": peak, "phases": phases, "variables": len(opened.data_vars)}))
