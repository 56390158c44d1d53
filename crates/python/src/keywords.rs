//! From keyword arguments to a request. Only types are checked here.

use std::path::PathBuf;

use cvtopt_cli::{Density, Guide, Layer, Request, Role, SplitRequest, Style, Task, Width};
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::messages::raise;

/// A `str` is the text of a file; a path is a `pathlib.Path`. An array has two columns.
#[derive(FromPyObject)]
enum LayerArgument<'py> {
    Points(PyReadonlyArray2<'py, f64>),
    Text(String),
    File(PathBuf),
}

impl From<LayerArgument<'_>> for Layer {
    fn from(argument: LayerArgument<'_>) -> Self {
        match argument {
            LayerArgument::Points(array) => {
                Self::Points(array.as_array().outer_iter().map(|row| [row[0], row[1]]).collect())
            }
            LayerArgument::Text(text) => Self::Text(text),
            LayerArgument::File(path) => Self::File(path),
        }
    }
}

#[derive(FromPyObject)]
enum DensityArgument<'py> {
    Pixels(PyReadonlyArray2<'py, f64>),
    Text(String),
}

impl From<DensityArgument<'_>> for Density {
    fn from(argument: DensityArgument<'_>) -> Self {
        match argument {
            DensityArgument::Pixels(array) => {
                let array = array.as_array();
                Self::Pixels { width: array.ncols(), height: array.nrows(), values: array.iter().copied().collect() }
            }
            DensityArgument::Text(text) => Self::Text(text),
        }
    }
}

#[derive(FromPyObject)]
enum AreasArgument<'py> {
    List(PyReadonlyArray1<'py, f64>),
    File(PathBuf),
}

#[derive(FromPyObject)]
enum WidthArgument {
    Of(f64),
    FromColumn(String),
}

/// The keywords that have not been taken yet.
struct Keywords<'py>(Bound<'py, PyDict>);

impl<'py> Keywords<'py> {
    fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.copy().map(Self)
    }

    /// `None` stands for an option that was not given.
    fn take<T: FromPyObjectOwned<'py>>(&self, name: &str) -> PyResult<Option<T>> {
        let Some(value) = self.0.get_item(name)? else { return Ok(None) };
        self.0.del_item(name)?;
        value.extract::<Option<T>>().map_err(|error| {
            let (error, py): (PyErr, _) = (error.into(), value.py());
            if error.is_instance_of::<PyOverflowError>(py) {
                PyValueError::new_err(format!("{name} is {value}, which is negative or too large"))
            } else {
                PyTypeError::new_err(format!("{name}: {}", error.value(py)))
            }
        })
    }

    fn flag(&self, name: &str) -> PyResult<bool> {
        Ok(self.take(name)?.unwrap_or(false))
    }

    fn layer(&self, name: &str) -> PyResult<Option<Layer>> {
        Ok(self.take::<LayerArgument<'py>>(name)?.map(Layer::from))
    }

    /// A list of proportions, or else the file that holds one.
    fn proportions(&self, name: &str) -> PyResult<(Option<Vec<f64>>, Option<PathBuf>)> {
        Ok(match self.take(name)? {
            Some(AreasArgument::List(list)) => (Some(list.as_array().to_vec()), None),
            Some(AreasArgument::File(path)) => (None, Some(path)),
            None => (None, None),
        })
    }

    fn guides(&self) -> PyResult<Vec<Guide>> {
        let names = ["refine", "refine_within", "edges_on", "centres_on"];
        let mut guides = Vec::new();
        for (name, role) in names.into_iter().zip([Role::Refine, Role::RefineWithin, Role::EdgesOn, Role::CentresOn]) {
            for (layer, width) in self.take::<Vec<(LayerArgument<'py>, WidthArgument)>>(name)?.unwrap_or_default() {
                let width = match width {
                    WidthArgument::Of(width) => Width::Of(width),
                    WidthArgument::FromColumn(text) => Width::from(&*text),
                };
                guides.push(Guide { role, layer: layer.into(), width });
            }
        }
        Ok(guides)
    }

    fn style(&self) -> PyResult<Style> {
        let colour = self.take::<String>("colour")?.map(|name| name.parse()).transpose().map_err(raise)?;
        Ok(Style {
            colour,
            dots: self.flag("dots")?,
            show_sites: self.take("show_sites")?,
            picture_size: self.take("picture_size")?,
        })
    }

    fn finish<T>(self, value: T) -> PyResult<T> {
        match self.0.keys().iter().next() {
            Some(name) => Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))),
            None => Ok(value),
        }
    }
}

pub(crate) fn style(keywords: &Bound<'_, PyDict>) -> PyResult<Style> {
    let keywords = Keywords::new(keywords)?;
    let style = keywords.style()?;
    keywords.finish(style)
}

pub(crate) fn request(keywords: &Bound<'_, PyDict>, task: Task) -> PyResult<Request> {
    let keywords = Keywords::new(keywords)?;
    let fixed: Vec<LayerArgument<'_>> = keywords.take("fixed")?.unwrap_or_default();
    let (areas, areas_file) = keywords.proportions("areas")?;
    let request = Request {
        task,
        bounds: keywords.take("box")?,
        domain: keywords.layer("domain")?,
        shape: keywords.take("shape")?,
        crs: keywords.take("crs")?,
        planar: keywords.flag("planar")?,
        simplify: keywords.take("simplify")?,
        cells: keywords.take("n")?,
        sites: keywords.layer("sites")?,
        fixed: fixed.into_iter().map(Layer::from).collect(),
        merge_sites: keywords.take("merge_sites")?,
        density: keywords.take::<DensityArgument<'_>>("density")?.map(Density::from),
        cell_size: keywords.take("cell_size")?,
        guides: keywords.guides()?,
        growth: keywords.take("growth")?,
        energy_weight: keywords.take("energy_weight")?,
        area_weight: keywords.take("area_weight")?,
        size: keywords.take("size")?,
        edge_weight: keywords.take("edge_weight")?,
        edge_ratio: keywords.take("edge_ratio")?,
        midpoint_weight: keywords.take("midpoint_weight")?,
        equal_area: keywords.flag("equal_area")?,
        areas_file,
        areas,
        equal_mass: keywords.flag("equal_mass")?,
        min_edge: keywords.take("min_edge")?,
        convex: keywords.flag("convex")?,
        dot_size: keywords.take("dot_size")?,
        radius: keywords.take("radius")?,
        start: keywords.take("start")?,
        seed: keywords.take("seed")?,
        restarts: keywords.take("restarts")?,
        method: keywords.take("method")?,
        gradient: keywords.take("gradient")?,
        tol: keywords.take("tol")?,
        pgtol: keywords.take("pgtol")?,
        max_iterations: keywords.take("max_iterations")?,
        time_limit: keywords.take("time_limit")?,
        threads: keywords.take("threads")?,
        outputs: keywords.take("output")?.unwrap_or_default(),
        reaches: keywords.take("reaches")?,
        barriers: keywords.take("barriers")?,
        style: keywords.style()?,
    };
    keywords.finish(request)
}

pub(crate) fn split_request(keywords: &Bound<'_, PyDict>) -> PyResult<SplitRequest> {
    let keywords = Keywords::new(keywords)?;
    let (shares, shares_file) = keywords.proportions("shares")?;
    let (by_text, by_column) = (keywords.take::<String>("by_text")?, keywords.take("by_column")?);
    Ok(SplitRequest {
        shares,
        shares_file,
        part_area: keywords.take("part_area")?,
        by: keywords.layer("by")?.map(|layer| (layer, by_column)).or(by_text.as_deref().map(SplitRequest::parse_by)),
        each: keywords.flag("each")?,
        count_from: keywords.take("count_from")?,
        islands: keywords.take("islands")?,
        common: request(&keywords.0, Task::Solve)?,
    })
}
