"""Prints as JSON what VTK's own reader finds in an XDMF file, at each of its times.

It runs in a Python of its own, since Debian's VTK is built without that reader.
"""

import json
import sys

from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader


def read_series(path):
    reader = vtkXdmfReader()
    reader.SetFileName(path)
    reader.UpdateInformation()
    for time in reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()):
        reader.UpdateTimeStep(time)
        mesh = reader.GetOutputDataObject(0)
        nodes = range(mesh.GetNumberOfPoints())
        data = mesh.GetPointData()
        arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
        yield {
            "time": time,
            "points": [mesh.GetPoint(node) for node in nodes],
            "arrays": {a.GetName(): [a.GetTuple(node) for node in nodes] for a in arrays},
        }


if __name__ == "__main__":
    json.dump(list(read_series(sys.argv[1])), sys.stdout)
