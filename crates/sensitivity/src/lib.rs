//! How a Voronoi diagram's vertices, edges and cells change when its sites move.
//!
//! Tell a [`Pullback`] how a quantity depends on vertices, lengths or integrals, and it carries that
//! back to the sites. A [`Gradient`] collects the whole derivative, and a [`Directional`] the
//! derivative along one motion. A [`Quadrature`] integrates any function over cells and edges.
//! All of these hold in a power diagram too, and a [`WeightGradient`] collects the derivative in its weights.
//!
//! ```
//! use cvtopt_sensitivity::geometry::{Diagram, Domain, Point, Vector};
//! use cvtopt_sensitivity::{Gradient, Pullback};
//!
//! let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(4.0, 2.0))?;
//! let diagram = Diagram::new(&domain, &[Point::new(1.0, 1.0), Point::new(3.0, 1.0)])?;
//!
//! // Moving either site to the right moves the shared edge, of length 2, half as fast.
//! let mut gradient = Gradient::zero(&diagram);
//! gradient.add_area(diagram.cell_of_site(0).unwrap(), 1.0);
//! assert_eq!(gradient.by_cell(), [Vector::new(1.0, 0.0); 2]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! `cargo run -p cvtopt-sensitivity --example wall_length` finds the gradient of a quantity of one's own as an array,
//! and checks it against finite differences.
//!
//! The feature `serde` serialises [`Gradient`], [`WeightGradient`], [`EdgeMoments`] and [`Quadrature`].

mod gradient;
mod pressure;
mod pullback;
mod quadrature;
mod vertex;
mod weights;

pub use cvtopt_geometry as geometry;
pub use gradient::{Gradient, GradientPart};
pub use ndarray;
pub use pullback::{Directional, EdgeMoments, Pullback};
pub use quadrature::Quadrature;
pub use vertex::{Jacobian, boundary_vertex_jacobians, interior_vertex_jacobians};
pub use weights::{WeightGradient, conductance};
