"""GDAL and xarray as independent judges of exported maps.

    make SYSTEM FILE   writes 40 noisy fields of 6 by 5 cells in that coordinate system
    rotated FILE       the same on a rotated pole
    gdal FILE          prints each cell's longitude, latitude and kappa, and the metadata
    xarray FILE        the same, as xarray sees them
"""
import json
import sys

import numpy
from osgeo import gdal, osr

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")


def make(system, path):
    reference = osr.SpatialReference()
    reference.SetFromUserInput(system)
    image = gdal.GetDriverByName("MEM").Create("", 6, 5, 40, gdal.GDT_Float32)
    image.SetSpatialRef(reference)
    image.SetGeoTransform([178, 1, 0, 52, 0, -0.5] if reference.IsGeographic() else [4e5, 2e4, 0, 9e5, 0, -1e4])
    image.WriteArray(numpy.random.default_rng(1).normal(size=(40, 5, 6)))
    if path.endswith(".nc"):
        image.SetMetadata({"NETCDF_DIM_EXTRA": "{time}", "NETCDF_DIM_time_DEF": "{40,4}"})
        image.SetMetadataItem("NETCDF_DIM_time_VALUES", "{%s}" % ",".join(map(str, range(40))))
    gdal.Translate(path, image)
    return with_gdal(path, source=True)


def rotated(path):
    import xarray

    pole = {"grid_mapping_name": "rotated_latitude_longitude", "grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    axes = {
        name: (name, 5 + 0.11 * numpy.arange(length), {"standard_name": standard, "units": "degrees"})
        for name, length, standard in [("rlat", 5, "grid_latitude"), ("rlon", 6, "grid_longitude")]
    }
    values = numpy.random.default_rng(1).normal(size=(40, 5, 6))
    variables = {"v": (("time", "rlat", "rlon"), values, {"grid_mapping": "pole"}), "pole": ((), 0, pole)}
    xarray.Dataset(variables, axes).to_netcdf(path)


def with_gdal(path, source=False):
    raster = gdal.Open(path if source or path.endswith(".tif") else f'NETCDF:"{path}":kappa')
    bands = [raster.GetRasterBand(i + 1) for i in range(raster.RasterCount)]
    values = next((own for own in bands if own.GetDescription() == "kappa"), bands[0]).ReadAsArray()
    to_globe = gdal.Transformer(raster, None, ["DST_SRS=EPSG:4326"])
    cells = [
        [*to_globe.TransformPoint(False, column + 0.5, row + 0.5)[1][:2], float(values[row, column])]
        for row in reversed(range(raster.RasterYSize))
        for column in range(raster.RasterXSize)
    ]
    return {"cells": cells, "metadata": raster.GetMetadata()}


def with_xarray(path):
    import xarray

    data = xarray.open_dataset(path)
    cells = data.kappa.to_dataframe().reset_index()[["lon", "lat", "kappa"]].values.tolist()
    return {"cells": cells, "metadata": data.attrs, "units": data["lambda"].attrs["units"]}


answer = {"make": make, "rotated": rotated, "gdal": with_gdal, "xarray": with_xarray}[sys.argv[1]](*sys.argv[2:])
print(json.dumps(answer).replace("NaN", "null"))
