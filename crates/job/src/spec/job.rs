//! A job of any kind.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::declaration::Declaration;
use super::fields::Fields;
use super::groups::Style;
use super::kinds::{Solve, Sphere, Split, Stipple};
use super::value::Value;
use crate::Result;
use crate::key::{MAX_ITERATIONS, METHOD, RESTARTS, SEED, START, TIME_LIMIT};
use crate::message::Key;

/// All that is asked, before anything is checked or read.
///
/// Its serde form has the command's name, and under that the options by their keys:
///
/// ```
/// let job: cvtopt_job::Job = serde_json::from_str(r#"{"split": {"domain": "city.gpkg", "n": 12}}"#)?;
///
/// let mut typed = cvtopt_job::Job::named("split").unwrap();
/// typed.set("domain", "city.gpkg")?;
/// typed.set("n", "12")?;
/// assert_eq!(job, typed);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Job {
    /// Split a region into parts.
    Split(Split),
    /// Optimise sites.
    Solve(Solve),
    /// Measure sites as they are.
    Eval(Solve),
    /// Mesh the globe.
    Sphere(Sphere),
    /// Turn an image into dots.
    Stipple(Stipple),
}

impl Job {
    /// A job of each kind, with no option given.
    pub fn kinds() -> Vec<Self> {
        vec![
            Self::Split(Split::default()),
            Self::Solve(Solve::default()),
            Self::Eval(Solve::default()),
            Self::Sphere(Sphere::default()),
            Self::Stipple(Stipple::default()),
        ]
    }

    /// The job whose [name](Self::name) this is, with no option given.
    pub fn named(name: &str) -> Option<Self> {
        Self::kinds().into_iter().find(|job| job.name() == name)
    }

    /// The name of its kind, which is the command's.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Split(_) => "split",
            Self::Solve(_) => "solve",
            Self::Eval(_) => "eval",
            Self::Sphere(_) => "sphere",
            Self::Stipple(_) => "stipple",
        }
    }

    /// A line on what its kind does.
    pub fn about(&self) -> &'static str {
        match self {
            Self::Split(_) => "Split a region into compact, whole parts with exact shares of its area or population",
            Self::Solve(_) => "Optimise the sites, and write their cells",
            Self::Eval(_) => "Build and measure the cells of given sites, moving nothing",
            Self::Sphere(_) => "Mesh the whole globe, evenly or graded, for MPAS and other climate models",
            Self::Stipple(_) => "Turn an image into equal dots that have its tone",
        }
    }

    /// The options of its kind, by heading.
    pub fn options(&self) -> Vec<Declaration> {
        let mut options = self.fields().declarations();
        if let Self::Eval(_) = self {
            for option in &mut options {
                option.is_ignored =
                    [START, RESTARTS, METHOD, MAX_ITERATIONS, SEED, TIME_LIMIT].contains(&Key(option.key));
            }
        }
        options
    }

    /// Gives the option of a key its value, or one more value if it is repeatable.
    ///
    /// # Errors
    /// If there is no such option, the value is of another type, or its text does not parse. Bounds and conflicts
    /// are checked when the job is run.
    pub fn set(&mut self, key: &str, value: impl Into<Value>) -> Result<()> {
        self.fields_mut().set(key, value.into())
    }

    /// Every file that is written.
    pub fn outputs(&self) -> Vec<PathBuf> {
        match self {
            Self::Solve(job) | Self::Eval(job) => {
                job.output.iter().chain(&job.reaches).chain(&job.barriers).cloned().collect()
            }
            Self::Split(Split { output, .. })
            | Self::Sphere(Sphere { output, .. })
            | Self::Stipple(Stipple { output, .. }) => output.clone(),
        }
    }

    pub(crate) fn style(&self) -> Style {
        match self {
            Self::Solve(Solve { style, .. })
            | Self::Eval(Solve { style, .. })
            | Self::Split(Split { style, .. })
            | Self::Sphere(Sphere { style, .. }) => style.clone(),
            Self::Stipple(job) => Style { dots: true, picture_size: job.picture_size, ..Style::default() },
        }
    }

    pub(crate) fn given_keys(&self) -> Vec<Key> {
        self.fields().given_keys()
    }

    pub(crate) fn check_bounds(&self) -> Result<()> {
        self.fields().check_bounds()
    }

    /// Every file that is read, and so must not be written.
    pub(crate) fn input_paths(&self) -> Vec<&Path> {
        self.fields().input_paths()
    }

    fn fields(&self) -> &dyn Fields {
        match self {
            Self::Split(job) => job,
            Self::Solve(job) | Self::Eval(job) => job,
            Self::Sphere(job) => job,
            Self::Stipple(job) => job,
        }
    }

    fn fields_mut(&mut self) -> &mut dyn Fields {
        match self {
            Self::Split(job) => job,
            Self::Solve(job) | Self::Eval(job) => job,
            Self::Sphere(job) => job,
            Self::Stipple(job) => job,
        }
    }
}
