"""Prints what GDAL and xarray make of a map: for some pixels, the value and where it lies on the globe."""
import json
import sys

import numpy
from osgeo import gdal

gdal.UseExceptions()


def with_gdal(path):
    if path.endswith(".nc"):
        raster = gdal.Open(f'NETCDF:"{path}":kappa')
        band = raster.GetRasterBand(1)
    else:
        raster = gdal.Open(path)
        bands = [raster.GetRasterBand(i + 1) for i in range(raster.RasterCount)]
        band = next(own for own in bands if own.GetDescription() == "kappa")
    to_globe = gdal.Transformer(raster, None, ["DST_SRS=EPSG:4326"])
    values = band.ReadAsArray()
    cells = numpy.argwhere(numpy.isfinite(values))
    points = []
    for row, column in cells[:: max(1, len(cells) // 20)]:
        _, (lon, lat, _) = to_globe.TransformPoint(False, float(column) + 0.5, float(row) + 0.5)
        points.append([lon, lat, float(values[row, column])])
    return {"points": points, "metadata": raster.GetMetadata()}


def with_xarray(path):
    import xarray

    data = xarray.open_dataset(path)
    table = data.kappa.to_dataframe().reset_index().dropna()
    points = table[["lon", "lat", "kappa"]][:: max(1, len(table) // 20)].values.tolist()
    return {"points": points, "metadata": data.attrs, "units": data["lambda"].attrs["units"]}


print(json.dumps({"gdal": with_gdal, "xarray": with_xarray}[sys.argv[1]](sys.argv[2])))
