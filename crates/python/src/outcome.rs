//! A result as Python sees it.

use std::borrow::Cow;
use std::path::PathBuf;

use cvtopt_cli::{Grid, Numbers, Product, Record, Stored, Wants};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::keywords;
use crate::messages::{Messages, messages, raise};

/// A mesh cell's site, its centre, and its vertices anticlockwise.
type MeshCell = (usize, [f64; 2], Vec<usize>);

#[pyclass(frozen, module = "cvtopt._native")]
pub(crate) struct Outcome(Box<dyn Product>);

impl Outcome {
    pub(crate) fn of(product: impl Product + 'static) -> Self {
        Self(Box::new(product))
    }

    fn record(&self, py: Python<'_>) -> PyResult<Cow<'_, Record>> {
        py.detach(|| self.0.record(Wants::default())).map_err(raise)
    }

    fn grid(&self, py: Python<'_>) -> PyResult<Grid> {
        let record = py.detach(|| self.0.record(Wants { grid: true, ..Wants::default() })).map_err(raise)?;
        Ok(match record {
            Cow::Borrowed(record) => record.grid.clone(),
            Cow::Owned(record) => record.grid,
        }
        .unwrap_or_default())
    }
}

#[pymethods]
impl Outcome {
    /// The result that was pickled as these bytes.
    #[new]
    fn new(py: Python<'_>, packed: &[u8]) -> PyResult<Self> {
        py.detach(|| Stored::unpack(packed)).map(Self::of).map_err(raise)
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>,)> {
        Ok((PyBytes::new(py, &py.detach(|| self.0.pack()).map_err(raise)?),))
    }

    fn sites<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(Array2::from(Vec::from_iter(self.record(py)?.sites.iter().map(|site| [site.x, site.y]))).into_pyarray(py))
    }

    fn areas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_slice(py, &self.record(py)?.areas))
    }

    /// One of the product's own columns after the area, if there is one of that name.
    fn column<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
        Ok(self.record(py)?.table.columns.iter().find(|column| column.0 == name).map(|(_, values)| match values {
            Numbers::Reals(values) => PyArray1::from_slice(py, values),
            Numbers::Integers(values) => {
                PyArray1::from_iter(py, values.iter().map(|value| value.map_or(f64::NAN, |value| value as f64)))
            }
        }))
    }

    fn gradient<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        py.detach(|| Array2::from(self.0.gradient())).into_pyarray(py)
    }

    /// The system's EPSG code and its text.
    fn crs(&self, py: Python<'_>) -> PyResult<(Option<u32>, Option<String>)> {
        self.record(py).map(|record| (record.crs.epsg(), record.crs.to_wkt()))
    }

    fn summary(&self) -> String {
        self.0.summary().to_string()
    }

    fn report(&self) -> String {
        self.0.report()
    }

    fn shortfall(&self) -> Option<String> {
        self.0.shortfall()
    }

    fn geojson(&self, py: Python<'_>) -> PyResult<String> {
        py.detach(|| self.0.to_geojson()).map_err(raise)
    }

    fn svg(&self, style: &Bound<'_, PyDict>) -> PyResult<String> {
        let (py, style) = (style.py(), keywords::style(style)?);
        py.detach(|| self.0.to_svg(style)).map_err(raise)
    }

    fn png(&self, style: &Bound<'_, PyDict>) -> PyResult<Vec<u8>> {
        let (py, style) = (style.py(), keywords::style(style)?);
        py.detach(|| self.0.to_png(style)).map_err(raise)
    }

    fn save(&self, paths: Vec<PathBuf>, style: &Bound<'_, PyDict>) -> PyResult<Messages> {
        let (py, style, mut notices) = (style.py(), keywords::style(style)?, Vec::new());
        py.detach(|| self.0.save(&paths, style, &mut notices)).map_err(raise)?;
        Ok(messages(notices))
    }

    fn mesh(&self, py: Python<'_>) -> PyResult<(Vec<[f64; 2]>, Vec<MeshCell>, Messages)> {
        let grid = self.grid(py)?;
        let notices = messages(grid.notices(true));
        let cells = grid.sites.into_iter().zip(grid.centres).zip(grid.rings);
        let cells = cells.map(|((site, centre), ring)| (site, centre.into(), ring)).collect();
        Ok((grid.vertices.into_iter().map(Into::into).collect(), cells, notices))
    }

    /// The mesh's projection, each cell's zone, and the reaches and the barriers as JSON.
    fn mesh_tables(&self, py: Python<'_>) -> PyResult<(Option<String>, Vec<usize>, String, String)> {
        let grid = self.grid(py)?;
        Ok((grid.projection, grid.zones, grid.reaches.to_json(), grid.barriers.to_json()))
    }

    /// The radius and the arrays of a mesh of the sphere, flat, by name.
    fn sphere<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (record, arrays) = (self.record(py)?, PyDict::new(py));
        if let Some(sphere) = &*record.sphere {
            arrays.set_item("radius", sphere.radius)?;
            for (name, places) in [("sites", &sphere.sites), ("vertices", &sphere.vertices)] {
                arrays.set_item(name, PyArray1::from_slice(py, places.as_flattened()))?;
            }
            for (name, indices) in
                [("triangles", sphere.triangles.as_flattened()), ("rings", &sphere.rings), ("offsets", &sphere.offsets)]
            {
                arrays.set_item(name, PyArray1::from_slice(py, indices))?;
            }
        }
        Ok(arrays)
    }
}
