//! `split`, and its result as Python sees it.

use std::path::PathBuf;

use cvtopt_cli::SplitRequest;
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::keywords::{self, Keywords};
use crate::{Messages, messages, raise, run_detached};

#[pyfunction]
pub(crate) fn split(py: Python<'_>, keywords: &Bound<'_, PyDict>) -> PyResult<(SplitOutcome, Messages)> {
    let keywords = Keywords::new(keywords)?;
    let (shares, shares_file) = keywords.proportions("shares")?;
    let (by_text, by_column) = (keywords.take::<String>("by_text")?, keywords.take("by_column")?);
    let request = SplitRequest {
        shares,
        shares_file,
        part_area: keywords.take("part_area")?,
        by: keywords.layer("by")?.map(|layer| (layer, by_column)).or(by_text.as_deref().map(SplitRequest::parse_by)),
        each: keywords.flag("each")?,
        count_from: keywords.take("count_from")?,
        islands: keywords.take("islands")?,
        common: keywords.into_request()?,
    };
    run_detached(py, |observer| cvtopt_cli::split(&request, observer).map(SplitOutcome))
}

#[pyclass(frozen, module = "cvtopt._native")]
pub(crate) struct SplitOutcome(cvtopt_cli::SplitOutcome);

#[pymethods]
impl SplitOutcome {
    fn sites<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        py.detach(|| Array2::from(self.0.sites())).into_pyarray(py)
    }

    fn areas<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        self.0.areas().into_pyarray(py)
    }

    fn masses<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        self.0.masses().map(|masses| masses.into_pyarray(py))
    }

    fn features(&self) -> Option<Vec<usize>> {
        self.0.features()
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
}
