//! A result as Python sees it.

use std::path::PathBuf;

use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::{Messages, keywords, messages, raise};

/// A mesh cell's site, its centre, and its vertices anticlockwise.
type MeshCell = (usize, [f64; 2], Vec<usize>);

#[pyclass(frozen, module = "cvtopt._native")]
pub(crate) struct Outcome(cvtopt_cli::Outcome);

impl Outcome {
    pub(crate) fn new(outcome: cvtopt_cli::Outcome) -> Self {
        Self(outcome)
    }
}

#[pymethods]
impl Outcome {
    fn sites<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        py.detach(|| Array2::from(self.0.sites())).into_pyarray(py)
    }

    fn areas<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        py.detach(|| self.0.areas()).into_pyarray(py)
    }

    fn gradient<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        py.detach(|| Array2::from(self.0.gradient())).into_pyarray(py)
    }

    fn crs(&self) -> Option<String> {
        self.0.crs()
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
        let mut notices = Vec::new();
        let grid = py.detach(|| self.0.grid(&mut notices)).map_err(raise)?;
        let cells = grid.cells().map(|(cell, centre)| (cell.site_index(), centre.into(), cell.vertices().to_vec()));
        Ok((grid.vertices().iter().map(|&vertex| vertex.into()).collect(), cells.collect(), messages(notices)))
    }
}
