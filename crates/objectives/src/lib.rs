//! The CVT energy and criteria of cell quality, each with its exact gradient.
//!
//! | objective | paper | small when |
//! |---|---|---|
//! | [`Energy`] | G | sites are at their cells' centroids, and cells are round |
//! | [`EqualArea`] | J¹ | cells have equal areas |
//! | [`ShortEdges`] | J² | no side is short beside its cell's mean |
//! | [`TargetArea`] | J³ | areas follow a function ψ |
//! | [`MidpointOffset`] | | each edge's midpoint is on the line between its sites |
//!
//! Every value is that of the domain scaled to a mean cell area of 1, and of ρ scaled to a mean of 1, so
//! weights mean the same in any unit. Write your own with [`CellCriterion`] or [`Objective`], and test
//! it with [`check_gradient`].
//!
//! ```
//! use cvtopt_objectives::geometry::{Diagram, Domain, Point};
//! use cvtopt_objectives::{Energy, EqualArea, Objective, Tessellation, WeightedSum, check_gradient};
//!
//! let sites = [Point::new(0.3, 0.4), Point::new(1.2, 0.5), Point::new(0.9, 1.4)];
//! let tessellation = Tessellation::new(Diagram::new(&Domain::paper_square(3)?, &sites)?);
//!
//! // The paper's f₁ with ω = 0.1.
//! let f1 = WeightedSum::new().with(0.1, Energy::default()).with(1.0, EqualArea);
//! let (value, _gradient) = f1.value_and_gradient(&tessellation)?;
//! assert!(value > 0.0);
//! assert!(check_gradient(&f1, &tessellation)?.mismatch < 1e-7);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `cargo run -p cvtopt-objectives --example own_optimiser` lowers the paper's terms under a density, with an optimiser
//! of one's own.
//!
//! The feature `serde` serialises the objectives that hold no function, [`Refinement`]s and a [`GradientCheck`].

mod area;
mod check;
mod density;
mod edges;
mod energy;
mod error;
mod midpoint;
mod objective;
mod tessellation;

pub use area::{EqualArea, TargetArea};
pub use check::{GradientCheck, check_gradient};
pub use cvtopt_geometry as geometry;
pub use cvtopt_sensitivity as sensitivity;
#[doc(hidden)]
pub use density::Widening;
pub use density::{Density, Field, FunctionDensity, GradedDensity, ImageDensity, Refinement, TabulatedDensity};
pub use edges::ShortEdges;
#[doc(hidden)]
pub use edges::Shortfalls;
pub use energy::{Energy, GradientFormula};
pub use error::ObjectiveError;
pub use midpoint::MidpointOffset;
pub use objective::{CellCriterion, Objective, WeightedSum};
pub use tessellation::Tessellation;
