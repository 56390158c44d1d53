//! From keyword arguments to the options that a job declares. Only types are checked here.

use std::path::PathBuf;

use cvtopt_job::{Counts, Declaration, Density, Guide, Input, Job, Kind, Proportions, Style, Value, Width};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyMapping, PyString};

use crate::geojson;
use crate::messages::raise;

pub(crate) fn job(command: &str, keywords: &Bound<'_, PyDict>) -> PyResult<Job> {
    let mut job = named(command)?;
    for (key, value) in values(keywords, &job.options())? {
        job.set(key, value).map_err(raise)?;
    }
    Ok(job)
}

pub(crate) fn style(keywords: &Bound<'_, PyDict>) -> PyResult<Style> {
    let mut style = Style::default();
    for (key, value) in values(keywords, &style.options())? {
        style.set(key, value).map_err(raise)?;
    }
    Ok(style)
}

pub(crate) fn named(command: &str) -> PyResult<Job> {
    Job::named(command).ok_or_else(|| PyValueError::new_err(format!("there is no command {command:?}")))
}

/// `None` stands for an option that is not given, and one that is repeatable has a list.
fn values(keywords: &Bound<'_, PyDict>, options: &[Declaration]) -> PyResult<Vec<(&'static str, Value)>> {
    let mut values = Vec::new();
    for (name, argument) in keywords {
        let name: String = name.extract()?;
        let Some(option) = options.iter().find(|option| option.key == name) else {
            return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")));
        };
        if argument.is_none() {
            continue;
        }
        let items = if option.is_repeatable { argument.extract()? } else { vec![argument] };
        for item in items {
            values.push((option.key, value(option.kind, &item).map_err(|error| blame(&name, &item, error))?));
        }
    }
    Ok(values)
}

/// The error of a conversion, with the keyword's name.
pub(crate) fn blame(name: &str, argument: &Bound<'_, PyAny>, error: PyErr) -> PyErr {
    let py = argument.py();
    if error.is_instance_of::<PyOverflowError>(py) {
        PyValueError::new_err(format!("{name} is {argument}, which is negative or too large"))
    } else if error.is_instance_of::<PyValueError>(py) {
        PyValueError::new_err(format!("{name}: {}", error.value(py)))
    } else if error.is_instance_of::<PyTypeError>(py) {
        PyTypeError::new_err(format!("{name}: {}", error.value(py)))
    } else {
        error
    }
}

fn value(kind: Kind, argument: &Bound<'_, PyAny>) -> PyResult<Value> {
    let is_text = argument.is_instance_of::<PyString>();
    Ok(match kind {
        Kind::Flag => Value::Flag(argument.extract()?),
        Kind::Integer => Value::Integer(argument.extract()?),
        Kind::Number => Value::Number(argument.extract()?),
        Kind::Box => Value::Box(argument.extract()?),
        Kind::Output => Value::Text(argument.extract::<PathBuf>()?.into()),
        Kind::Input => Value::Input(input(argument)?),
        Kind::Density if !is_text => Value::Density(pixels(&argument.extract()?)),
        Kind::Proportions if !is_text => Value::Proportions(proportions(argument)?),
        Kind::Guide => {
            let (layer, width): (Bound<'_, PyAny>, Bound<'_, PyAny>) = argument.extract()?;
            let width = width.extract().map(Width::Of).or_else(|_| width.extract::<&str>().map(Width::from))?;
            Value::Guide(Guide::new(input(&layer)?, width))
        }
        Kind::Counts if !is_text => {
            let (layer, column): (Bound<'_, PyAny>, Option<String>) = argument.extract()?;
            Value::Counts(Counts::new(input(&layer)?, column.as_deref()))
        }
        _ => Value::Text(argument.extract::<String>()?.into()),
    })
}

/// An array of two columns, a mapping of GeoJSON, the bytes of a file, or a path.
fn input(argument: &Bound<'_, PyAny>) -> PyResult<Input> {
    Ok(if let Ok(array) = argument.extract::<PyReadonlyArray2<'_, f64>>() {
        Input::Points(array.as_array().outer_iter().map(|row| [row[0], row[1]]).collect())
    } else if argument.cast::<PyMapping>().is_ok() {
        Input::GeoJson(geojson::document(argument)?)
    } else if let Ok(bytes) = argument.cast::<PyBytes>() {
        Input::Bytes(bytes.as_bytes().to_vec())
    } else {
        Input::File(argument.extract()?)
    })
}

fn pixels(array: &PyReadonlyArray2<'_, f64>) -> Density {
    let array = array.as_array();
    Density::Pixels { width: array.ncols(), height: array.nrows(), values: array.iter().copied().collect() }
}

/// An array, a layer with the name of a column, or a path.
fn proportions(argument: &Bound<'_, PyAny>) -> PyResult<Proportions> {
    Ok(if let Ok(list) = argument.extract::<PyReadonlyArray1<'_, f64>>() {
        Proportions::List(list.as_array().to_vec())
    } else if let Ok((layer, column)) = argument.extract::<(Bound<'_, PyAny>, String)>() {
        Proportions::Column(Counts::new(input(&layer)?, Some(&column)))
    } else {
        Proportions::File(argument.extract()?)
    })
}
