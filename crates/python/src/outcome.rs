//! A result as Python sees it.

use std::borrow::Cow;
use std::path::PathBuf;

use cvtopt_cli::on_threads;
use cvtopt_job::internal::{Grid, Numbers, Record, Table, Wants};
use cvtopt_job::{Files, Format};
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use pythonize::pythonize;

use crate::keywords;
use crate::messages::{Messages, messages_but_for, raise, raise_for_pool};

/// A mesh cell's site, its centre, and its vertices anticlockwise.
type MeshCell = (usize, [f64; 2], Vec<usize>);

/// A column's name, and the list of its values.
type Column<'py> = (String, Bound<'py, PyAny>);

#[pyclass(frozen, module = "cvtopt._native")]
pub(crate) struct Outcome(pub(crate) cvtopt_job::Outcome);

impl Outcome {
    /// Does some work on the result, without the GIL and on as many threads as its job had.
    fn work<T: Send>(&self, py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
        py.detach(|| on_threads(self.0.threads(), None, work)).map_err(raise_for_pool)
    }

    fn record(&self, py: Python<'_>, wants: Wants) -> PyResult<Cow<'_, Record>> {
        self.work(py, || self.0.record(wants))
    }

    fn grid(&self, py: Python<'_>) -> PyResult<Grid> {
        let grid = match self.record(py, Wants { grid: true, ..Wants::default() })? {
            Cow::Borrowed(record) => record.grid.clone(),
            Cow::Owned(record) => record.grid,
        };
        Ok(grid.unwrap_or_default())
    }

    fn picture(&self, format: Format, style: &Bound<'_, PyDict>) -> PyResult<Vec<u8>> {
        let parsed = keywords::style(style)?;
        let mut bytes = Vec::new();
        self.work(style.py(), || self.0.write(format, &parsed, &mut bytes))?.map_err(raise)?;
        Ok(bytes)
    }
}

fn columns<'py>(py: Python<'py>, table: &Table) -> PyResult<Vec<Column<'py>>> {
    let mut columns = Vec::new();
    for column in table.all_columns() {
        let values = Vec::from_iter((0..table.rows()).map(|row| column.get(row)));
        columns.push((column.name().to_owned(), pythonize(py, &values)?));
    }
    Ok(columns)
}

#[pymethods]
impl Outcome {
    /// The result that was pickled as these bytes.
    #[new]
    fn new(py: Python<'_>, packed: &[u8]) -> PyResult<Self> {
        py.detach(|| cvtopt_job::Outcome::unpack(packed)).map(Self).map_err(raise)
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyBytes>,)> {
        Ok((PyBytes::new(py, &self.work(py, || self.0.pack())?.map_err(raise)?),))
    }

    fn sites<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<f64>>> {
        Ok(Array2::from(self.work(py, || self.0.sites())?).into_pyarray(py))
    }

    fn areas<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(self.work(py, || self.0.areas())?.into_pyarray(py))
    }

    /// One of the product's own columns after the area, if there is one of that name.
    fn column<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bound<'py, PyArray1<f64>>>> {
        let record = self.record(py, Wants::default())?;
        let mut columns = record.table.columns.iter().chain(&record.table.last_columns);
        Ok(columns.find(|column| column.0 == name).map(|(_, values)| match values {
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
        let crs = self.work(py, || self.0.crs())?;
        Ok((crs.epsg(), crs.to_wkt()))
    }

    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize(py, &self.0.summary())?)
    }

    fn report(&self, py: Python<'_>) -> PyResult<String> {
        self.work(py, || self.0.report())
    }

    fn shortfall(&self) -> Option<String> {
        self.0.shortfall().map(|message| message.to_string())
    }

    /// What a `.geojson` output holds, as dictionaries and lists.
    fn geojson<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let record = self.record(py, Wants { shapes: true, ..Wants::default() })?;
        record.with_cells(false, |cells| {
            let collection = cells.as_geojson().map_err(|error| PyValueError::new_err(error.to_string()))?;
            Ok(pythonize(py, &collection)?)
        })
    }

    fn svg(&self, style: &Bound<'_, PyDict>) -> PyResult<String> {
        Ok(String::from_utf8(self.picture(Format::Svg, style)?)?)
    }

    fn png(&self, style: &Bound<'_, PyDict>) -> PyResult<Vec<u8>> {
        self.picture(Format::Png, style)
    }

    /// The keys of `style` that are only `remembered` from the job get no warning that they have no effect.
    fn save(&self, paths: Vec<PathBuf>, style: &Bound<'_, PyDict>, remembered: Vec<String>) -> PyResult<Messages> {
        let parsed = keywords::style(style)?;
        let notices = self.work(style.py(), || self.0.save(&paths, &parsed, &Files::Disk))?.map_err(raise)?;
        Ok(messages_but_for(&remembered, &notices))
    }

    fn mesh(&self, py: Python<'_>) -> PyResult<(Vec<[f64; 2]>, Vec<MeshCell>, Messages)> {
        let grid = self.grid(py)?;
        let notices = messages_but_for(&[], &Vec::from_iter(grid.notices(true)));
        let cells = grid.sites.into_iter().zip(grid.centres).zip(grid.rings);
        let cells = cells.map(|((site, centre), ring)| (site, centre.into(), ring)).collect();
        Ok((grid.vertices.into_iter().map(Into::into).collect(), cells, notices))
    }

    /// The mesh's projection, and each cell's zone.
    fn projection_and_zones(&self, py: Python<'_>) -> PyResult<(Option<String>, Vec<usize>)> {
        let grid = self.grid(py)?;
        Ok((grid.projection, grid.zones))
    }

    fn reaches<'py>(&self, py: Python<'py>) -> PyResult<Vec<Column<'py>>> {
        columns(py, &self.grid(py)?.reaches)
    }

    fn barriers<'py>(&self, py: Python<'py>) -> PyResult<Vec<Column<'py>>> {
        columns(py, &self.grid(py)?.barriers)
    }

    /// The radius and the arrays of a mesh of the sphere, flat, by name.
    fn sphere<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let record = self.record(py, Wants::default())?;
        let arrays = PyDict::new(py);
        if let Some(sphere) = &record.sphere {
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
