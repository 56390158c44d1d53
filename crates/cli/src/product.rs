//! What the results of all commands can do.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use cvtopt_formats::Outputs;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::refuse;
use crate::record::{Record, Wants};
use crate::threads::on_threads;
use crate::{Error, Observer, Request, Result, Style, check};

/// The result of a command.
pub trait Product: Send + Sync {
    /// The object that `--json` prints.
    fn summary(&self) -> Value;

    /// A few lines on the quality of the cells.
    fn report(&self) -> String;

    /// What is missing from the result, if anything is: exit status 3.
    fn shortfall(&self) -> Option<String>;

    /// The objective's gradient with respect to the sites, in the input's coordinates, if there is an objective.
    fn gradient(&self) -> Vec<[f64; 2]> {
        Vec::new()
    }

    /// The job that made it.
    fn origin(&self) -> &Origin;

    /// The cells, with at least the parts that are wanted, on the current pool.
    ///
    /// # Errors
    /// If they do not fit in memory.
    fn build_record(&self, wants: Wants) -> Result<Cow<'_, Record>>;

    /// As [`Self::build_record`], on as many threads as the job had.
    ///
    /// # Errors
    /// If the machine fails.
    fn record(&self, wants: Wants) -> Result<Cow<'_, Record>> {
        on_threads(self.origin().threads, || self.build_record(wants))
    }

    /// Writes the result to each path, in the format of its extension, all whole or none at all.
    ///
    /// # Errors
    /// If a path cannot be written or is an input, or the machine fails.
    fn save(&self, paths: &[PathBuf], style: Style, observer: &mut dyn Observer) -> Result<()> {
        check::check_style(style)?;
        let outputs = self.origin().check_outputs(paths)?;
        self.record(Wants::of(&outputs, style.dots))?.write(&outputs, [None; 2], style, observer)
    }

    /// The text of a `.geojson` output.
    ///
    /// # Errors
    /// If the machine fails.
    fn to_geojson(&self) -> Result<String> {
        Ok(self.record(Wants { shapes: true, ..Wants::default() })?.with_cells(false, |cells| cells.to_geojson())?)
    }

    /// The bytes of a `.png` output.
    ///
    /// # Errors
    /// If the style's size is out of range, or the machine fails.
    fn to_png(&self, style: Style) -> Result<Vec<u8>> {
        check::check_style(style)?;
        Ok(self.record(Wants { map: true, dots: style.dots, ..Wants::default() })?.picture(style).to_png()?)
    }

    /// The text of an `.svg` output.
    ///
    /// # Errors
    /// As [`Self::to_png`].
    fn to_svg(&self, style: Style) -> Result<String> {
        check::check_style(style)?;
        Ok(self.record(Wants { map: true, dots: style.dots, ..Wants::default() })?.picture(style).to_svg()?)
    }

    /// All that the result can tell or write, as CBOR for [`Stored::unpack`]. That needs none of its inputs.
    ///
    /// # Errors
    /// If the machine fails.
    fn pack(&self) -> Result<Vec<u8>> {
        let stored = Stored {
            summary: self.summary(),
            report: self.report(),
            shortfall: self.shortfall(),
            gradient: self.gradient(),
            origin: self.origin().clone(),
            record: self
                .record(Wants { shapes: true, map: true, dots: false, grid: true, is_copy: true })?
                .into_owned(),
        };
        let mut bytes = Vec::new();
        ciborium::into_writer(&stored, &mut bytes).map_err(|error| Error::Machine(error.to_string()))?;
        Ok(bytes)
    }
}

/// What later work on a result must know of its job.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Origin {
    kind: Kind,
    /// The files that were read, and so must not be written.
    inputs: Vec<PathBuf>,
    pub(crate) threads: Option<usize>,
}

/// What a command makes, which decides the formats that can hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
pub(crate) enum Kind {
    #[default]
    Cells,
    Parts,
    Sphere,
}

impl Origin {
    pub(crate) fn new(kind: Kind, inputs: &[PathBuf], request: &Request) -> Self {
        Self { kind, inputs: inputs.iter().flat_map(std::path::absolute).collect(), threads: request.threads }
    }

    fn check_outputs(&self, paths: &[PathBuf]) -> Result<Outputs> {
        self.kind.check_outputs(paths, &self.inputs)
    }
}

impl Kind {
    pub(crate) fn check_outputs(self, paths: &[impl AsRef<Path>], inputs: &[PathBuf]) -> Result<Outputs> {
        let outputs = if self == Self::Sphere {
            Outputs::check_for_sphere(paths, inputs)
        } else {
            Outputs::check(paths, inputs)
        }?;
        if self == Self::Parts && outputs.needs_mesh() {
            refuse!("split writes tables, layers and pictures, and no mesh; for .vtu or .disv, use solve");
        }
        Ok(outputs)
    }
}

/// A result that was [packed](Product::pack).
#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Stored {
    summary: Value,
    report: String,
    shortfall: Option<String>,
    gradient: Vec<[f64; 2]>,
    origin: Origin,
    record: Record,
}

impl Stored {
    /// Reads what [`Product::pack`] wrote.
    ///
    /// # Errors
    /// If the bytes are damaged.
    pub fn unpack(bytes: &[u8]) -> Result<Self> {
        ciborium::from_reader(bytes).map_err(|error| Error::at("the stored result is damaged", error))
    }
}

impl Product for Stored {
    fn summary(&self) -> Value {
        self.summary.clone()
    }

    fn report(&self) -> String {
        self.report.clone()
    }

    fn shortfall(&self) -> Option<String> {
        self.shortfall.clone()
    }

    fn gradient(&self) -> Vec<[f64; 2]> {
        self.gradient.clone()
    }

    fn origin(&self) -> &Origin {
        &self.origin
    }

    fn build_record(&self, _: Wants) -> Result<Cow<'_, Record>> {
        Ok(Cow::Borrowed(&self.record))
    }
}
