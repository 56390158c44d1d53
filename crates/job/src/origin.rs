//! What writing a result must know of its job.

use std::path::{Path, PathBuf};

use cvtopt_formats::{Files, Format, Outputs};
use serde::{Deserialize, Serialize};

use crate::key::OUTPUT;
use crate::subject::Subject;
use crate::{Job, Result};

/// Python's pickles hold this by the names of its fields and variants, so none may be renamed.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Origin {
    kind: Made,
    /// The files that were read, and so must not be written.
    inputs: Vec<PathBuf>,
    /// A note of the host's, which is only kept: how many threads it ran the job on.
    pub(crate) threads: Option<usize>,
}

/// What a job makes, which decides the formats that can hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
enum Made {
    #[default]
    Cells,
    Parts,
    Sphere,
}

impl Origin {
    pub(crate) fn of(job: &Job) -> Self {
        let kind = match job {
            Job::Solve(_) | Job::Eval(_) | Job::Stipple(_) => Made::Cells,
            Job::Split(_) => Made::Parts,
            Job::Sphere(_) => Made::Sphere,
        };
        Self { kind, inputs: job.input_paths().into_iter().map(Path::to_owned).collect(), threads: None }
    }

    /// Still knows its inputs after the working directory has changed.
    pub(crate) fn lasting(mut self, files: Files<'_>) -> Self {
        if let Files::Disk = files {
            self.inputs = self.inputs.iter().flat_map(std::path::absolute).collect();
        }
        self
    }

    pub(crate) fn check_outputs(&self, paths: &[impl AsRef<Path>], files: Files<'_>) -> Result<Outputs> {
        let outputs = match self.kind {
            Made::Sphere => Outputs::check_for_sphere_in(files, paths, &self.inputs),
            Made::Cells | Made::Parts => Outputs::check_in(files, paths, &self.inputs),
        };
        let outputs = outputs.map_err(|error| Subject::of(OUTPUT).blame_file(error))?;
        outputs.formats().try_for_each(|format| self.check_format(format))?;
        Ok(outputs)
    }

    pub(crate) fn check_format(&self, format: Format) -> Result<()> {
        let cause = match (self.kind, format) {
            (Made::Parts, Format::Vtu | Format::Disv) => {
                "split writes tables, layers and pictures, and no mesh; for .vtu or .disv, use solve"
            }
            (Made::Cells | Made::Parts, Format::NetCdf) => "only a mesh of the sphere is written as .nc",
            (Made::Sphere, Format::Disv) => "only a mesh of the plane is written as .disv",
            _ => return Ok(()),
        };
        Err(crate::Error::Input(Subject::of(OUTPUT).is_in(cause.to_owned())))
    }
}
