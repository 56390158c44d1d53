//! A mapping in the form of GeoJSON, such as a `__geo_interface__`, as a job takes it.

use cvtopt_job::formats::limits;
use cvtopt_job::serde_json::{Map, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyFloat, PyInt, PyList, PyMapping, PyString, PyTuple};

/// A geometry within another is two levels deeper, and its feature and its coordinates add a few. This also ends the
/// descent into an object that holds itself.
const DEEPEST: usize = 2 * limits::DEPTH + 10;

pub(crate) fn document(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    convert(object, 0)
}

/// NumPy's arrays and scalars count as the lists and numbers that they hold, and any other object as its text.
fn convert(object: &Bound<'_, PyAny>, depth: usize) -> PyResult<Value> {
    if depth > DEEPEST {
        return Err(PyValueError::new_err(format!("nested deeper than the limit of {} levels", limits::DEPTH)));
    }
    Ok(if let Ok(number) = object.cast::<PyFloat>() {
        // A number that is not finite becomes null.
        number.value().into()
    } else if object.is_instance_of::<PyTuple>() || object.is_instance_of::<PyList>() {
        let mut items = Vec::with_capacity(object.len()?);
        for item in object.try_iter()? {
            items.push(convert(&item?, depth + 1)?);
        }
        Value::Array(items)
    } else if object.is_none() {
        Value::Null
    } else if let Ok(truth) = object.cast::<PyBool>() {
        truth.is_true().into()
    } else if object.is_instance_of::<PyInt>() {
        object.extract::<i64>().map(Value::from).or_else(|_| text(object).map(Value::from))?
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        let mut members = Map::new();
        for item in mapping.items()? {
            let (name, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            members.insert(text(&name)?, convert(&value, depth + 1)?);
        }
        Value::Object(members)
    } else if !object.is_instance_of::<PyString>() && object.hasattr("tolist")? {
        convert(&object.call_method0("tolist")?, depth + 1)?
    } else {
        text(object)?.into()
    })
}

fn text(object: &Bound<'_, PyAny>) -> PyResult<String> {
    match object.cast::<PyString>() {
        Ok(text) => Ok(text.to_string_lossy().into_owned()),
        Err(_) => Ok(object.str()?.to_string_lossy().into_owned()),
    }
}
