//! What the user asked for, before anything is checked or read.

use std::path::{Path, PathBuf};

use cvtopt_formats::{GeoTiff, Raster};

use crate::Result;
use crate::error::refuse;

/// The options of one job. Each field is the option of the same name in `docs/options.md`.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the manual describes the options")]
pub struct Request {
    pub task: Task,
    /// `--box`.
    pub bounds: Option<[f64; 4]>,
    pub domain: Option<Layer>,
    pub shape: Option<String>,
    pub crs: Option<String>,
    pub planar: bool,
    pub simplify: Option<f64>,
    /// `-n`.
    pub cells: Option<usize>,
    pub sites: Option<Layer>,
    pub fixed: Vec<Layer>,
    pub merge_sites: Option<f64>,
    pub density: Option<Density>,
    pub cell_size: Option<f64>,
    /// `--refine`, `--refine-within`, `--edges-on` and `--centres-on`.
    pub guides: Vec<Guide>,
    pub growth: Option<f64>,
    pub energy_weight: Option<f64>,
    pub area_weight: Option<f64>,
    pub size: Option<String>,
    pub edge_weight: Option<f64>,
    pub edge_ratio: Option<f64>,
    pub midpoint_weight: Option<f64>,
    pub equal_area: bool,
    /// `--areas`, from a file.
    pub areas_file: Option<PathBuf>,
    /// `--areas`, from memory.
    pub areas: Option<Vec<f64>>,
    pub equal_mass: bool,
    pub min_edge: Option<f64>,
    pub convex: bool,
    pub dot_size: Option<f64>,
    pub radius: Option<f64>,
    pub start: Option<String>,
    pub seed: Option<u64>,
    pub restarts: Option<usize>,
    pub method: Option<String>,
    pub gradient: Option<String>,
    pub tol: Option<f64>,
    pub pgtol: Option<f64>,
    pub max_iterations: Option<usize>,
    pub time_limit: Option<f64>,
    pub threads: Option<usize>,
    /// `-o`.
    pub outputs: Vec<PathBuf>,
    pub reaches: Option<PathBuf>,
    pub barriers: Option<PathBuf>,
    pub style: Style,
}

/// A layer that grades the cells, and that the mesh may have to follow.
#[derive(Clone, Debug)]
pub struct Guide {
    /// What it is for.
    pub role: Role,
    /// Its features.
    pub layer: Layer,
    /// The width of the cells at them.
    pub width: Width,
}

/// The option that gave a [`Guide`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the manual describes the options")]
pub enum Role {
    Refine,
    RefineWithin,
    EdgesOn,
    CentresOn,
}

impl Role {
    pub(crate) fn option(self) -> &'static str {
        match self {
            Self::Refine => "--refine",
            Self::RefineWithin => "--refine-within",
            Self::EdgesOn => "--edges-on",
            Self::CentresOn => "--centres-on",
        }
    }
}

/// The width of a [`Guide`]'s cells.
#[derive(Clone, Debug)]
pub enum Width {
    /// The same at every feature.
    Of(f64),
    /// Each feature's own, from the column of this name.
    FromColumn(String),
}

impl From<&str> for Width {
    fn from(text: &str) -> Self {
        text.trim().parse().map_or_else(|_| Self::FromColumn(text.to_owned()), Self::Of)
    }
}

/// The subcommand.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Task {
    /// Optimise the sites.
    #[default]
    Solve,
    /// Measure them as they are.
    Evaluate,
    /// Place dots by the darkness of the image that is the density.
    Stipple,
}

/// Geometry, in a file or in memory.
#[derive(Clone, Debug)]
pub enum Layer {
    /// A file in any format that is read.
    File(PathBuf),
    /// The text of such a file.
    Text(String),
    /// Points in an unknown coordinate system.
    Points(Vec<[f64; 2]>),
}

/// ρ, as it was given.
#[derive(Clone, Debug)]
pub enum Density {
    /// A formula, or the path of an image.
    Text(String),
    /// Values of ρ, row by row from the top.
    Pixels {
        /// The number of columns.
        width: usize,
        /// The number of rows.
        height: usize,
        /// One for each pixel.
        values: Vec<f64>,
    },
}

/// How pictures are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Style {
    /// What the colours show; by default nothing, but for the widths of a graded globe.
    pub colour: Option<Colour>,
    /// A dot for each site, in place of the cells.
    pub dots: bool,
    /// Whether sites are drawn in their cells; by default, where there is room.
    pub show_sites: Option<bool>,
    /// The longer side in pixels; by default it grows with the count.
    pub picture_size: Option<u32>,
}

/// What a picture's colours show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// Nothing: they only tell cells apart.
    Plain,
    /// The root of each cell's area.
    Width,
    /// Each area's miss of its target, or of the mean.
    AreaError,
    /// Each cell's edge ratio.
    EdgeRatio,
}

impl std::str::FromStr for Colour {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self> {
        let choices = [
            ("plain", Self::Plain),
            ("width", Self::Width),
            ("area-error", Self::AreaError),
            ("edge-ratio", Self::EdgeRatio),
        ];
        choose("--colour", Some(&name.replace('_', "-")), &choices)
    }
}

/// The value that an option's word stands for; with no word, the first.
pub(crate) fn choose<T: Clone>(option: &str, word: Option<&str>, choices: &[(&str, T)]) -> Result<T> {
    let Some((_, value)) = choices.iter().find(|choice| word.is_none_or(|word| word == choice.0)) else {
        let words: Vec<_> = choices.iter().map(|choice| choice.0).collect();
        refuse!("{option} is {:?}; it must be one of {}", word.unwrap_or_default(), words.join(", "));
    };
    Ok(value.clone())
}

impl Layer {
    /// What messages call the layer: its path, or else the option that gave it.
    pub(crate) fn name(&self, option: &str) -> String {
        self.path().map_or_else(|| option.to_owned(), |path| path.display().to_string())
    }

    fn path(&self) -> Option<&Path> {
        if let Self::File(path) = self { Some(path) } else { None }
    }
}

impl Density {
    pub(crate) fn image_path(&self) -> Option<&Path> {
        match self {
            Self::Text(text) if Raster::is_image_path(text) || GeoTiff::is_path(text) => Some(Path::new(text)),
            _ => None,
        }
    }

    pub(crate) fn is_raster(&self) -> bool {
        matches!(self, Self::Pixels { .. }) || self.image_path().is_some()
    }
}

impl Request {
    /// Every file that is read, and so must not be written.
    pub(crate) fn input_paths(&self) -> Vec<PathBuf> {
        let layers = [&self.domain, &self.sites].into_iter().flatten().chain(&self.fixed);
        let layers = layers.chain(self.guides.iter().map(|guide| &guide.layer)).filter_map(Layer::path);
        let image = self.density.as_ref().and_then(Density::image_path);
        layers.chain(self.areas_file.as_deref()).chain(image).map(Path::to_owned).collect()
    }

    /// Every file that is written.
    pub fn output_paths(&self) -> Vec<PathBuf> {
        self.outputs.iter().chain(&self.reaches).chain(&self.barriers).cloned().collect()
    }

    /// An option, and whether it is given.
    pub(crate) fn guide(&self, role: Role) -> (&'static str, bool) {
        (role.option(), self.guides.iter().any(|guide| guide.role == role))
    }

    /// Whether the mesh has anything to follow.
    pub(crate) fn has_plan(&self) -> bool {
        self.convex || self.guide(Role::EdgesOn).1 || self.guide(Role::CentresOn).1
    }

    pub(crate) fn has_areas(&self) -> bool {
        self.areas.is_some() || self.areas_file.is_some()
    }

    pub(crate) fn has_guarantees(&self) -> bool {
        self.equal_area || self.has_areas() || self.equal_mass || self.min_edge.is_some()
    }

    pub(crate) fn has_terms(&self) -> bool {
        [self.area_weight, self.edge_weight, self.midpoint_weight].into_iter().flatten().any(|weight| weight != 0.0)
    }
}
