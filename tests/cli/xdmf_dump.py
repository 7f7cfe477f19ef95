"""Prints as JSON what a reader finds in an XDMF file, at each of its times.

Usage: xdmf_dump.py FILE vtk|paraview

VTK's reader runs in a Python of its own, since Debian's VTK is built without it. ParaView uses
its default reader.
"""

import json
import sys


def open_in_vtk(path):
    from vtkmodules.vtkIOXdmf2 import vtkXdmfReader

    reader = vtkXdmfReader()
    reader.SetFileName(path)
    return reader


def open_in_paraview(path):
    from paraview import simple

    source = simple.OpenDataFile(path)
    source.UpdatePipeline()
    return source.GetClientSideObject()


def read_series(reader):
    from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline

    reader.UpdateInformation()
    for time in reader.GetOutputInformation(0).Get(vtkStreamingDemandDrivenPipeline.TIME_STEPS()):
        reader.UpdateTimeStep(time)
        mesh = reader.GetOutputDataObject(0)
        nodes = range(mesh.GetNumberOfPoints())
        data = mesh.GetPointData()
        arrays = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
        yield {
            "time": time,
            "extent": mesh.GetExtent(),
            "points": [mesh.GetPoint(node) for node in nodes],
            "arrays": {a.GetName(): [a.GetTuple(node) for node in nodes] for a in arrays},
        }


if __name__ == "__main__":
    opener = {"vtk": open_in_vtk, "paraview": open_in_paraview}[sys.argv[2]]
    json.dump(list(read_series(opener(sys.argv[1]))), sys.stdout)
