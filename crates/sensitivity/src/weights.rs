//! The chain rule from geometric quantities to the weights of a power diagram.

use cvtopt_geometry::{Cell, CellId, Diagram, Edge, Vector, Vertex};

use crate::vertex::for_each_jacobian;

/// The derivative of a value F with respect to every weight of one diagram, with the sites held still.
///
/// It is to the weights what a [`Pullback`](crate::Pullback) is to the sites: each method takes a quantity and
/// the partial derivative of F with respect to it. A Voronoi diagram's weights are all zero.
///
/// ```
/// use cvtopt_sensitivity::WeightGradient;
/// use cvtopt_sensitivity::geometry::{Diagram, Domain, Point};
///
/// let domain = Domain::rectangle(Point::new(0.0, 0.0), Point::new(4.0, 2.0))?;
/// let diagram = Diagram::new(&domain, &[Point::new(1.0, 1.0), Point::new(3.0, 1.0)])?;
/// let cell = diagram.cell_of_site(0).unwrap();
///
/// // The shared edge's length over twice the distance between the sites.
/// let mut gradient = WeightGradient::zero(&diagram);
/// gradient.add_area(cell, 1.0);
/// assert_eq!(gradient.by_cell()[cell.id().index()], 0.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct WeightGradient {
    values: Vec<f64>,
}

/// The rate at which an edge takes mass from the cell across it, for each unit of weight that its own cell
/// gains. `mass` is ∫ρ along the edge. These are the entries of the graph Laplacian ∂mᵢ/∂wⱼ.
#[inline]
pub fn conductance(edge: Edge<'_>, mass: f64) -> f64 {
    edge.neighbour().map_or(0.0, |neighbour| 0.5 * mass / (neighbour.site() - edge.cell().site()).length())
}

impl WeightGradient {
    /// A zero for each of the diagram's weights.
    pub fn zero(diagram: &Diagram) -> Self {
        Self { values: vec![0.0; diagram.cell_count()] }
    }

    /// The entries, by [`CellId::index`].
    pub fn by_cell(&self) -> &[f64] {
        &self.values
    }

    /// F depends directly on a weight.
    pub fn add_weight(&mut self, cell: CellId, derivative: f64) {
        self.values[cell.index()] += derivative;
    }

    /// F depends on a vertex's position.
    pub fn add_vertex(&mut self, vertex: Vertex<'_>, derivative: Vector) {
        for_each_jacobian(vertex, |cell, jacobian| self.add_weight(cell, jacobian.by_weight().dot(derivative)));
    }

    /// F depends on an edge's length.
    pub fn add_edge_length(&mut self, edge: Edge<'_>, derivative: f64) {
        self.add_vertex(edge.end(), edge.tangent() * derivative);
        self.add_vertex(edge.start(), edge.tangent() * -derivative);
    }

    /// F depends on a cell's area.
    pub fn add_area(&mut self, cell: Cell<'_>, derivative: f64) {
        for edge in cell.edges() {
            self.add_flux(edge, edge.length(), derivative);
        }
    }

    /// F depends on ∫f over the edge's cell: adds what this edge sweeps in, given ∫f along it.
    pub fn add_flux(&mut self, edge: Edge<'_>, mass: f64, derivative: f64) {
        if let Some(neighbour) = edge.neighbour() {
            let rate = derivative * conductance(edge, mass);
            self.add_weight(edge.cell().id(), rate);
            self.add_weight(neighbour.id(), -rate);
        }
    }
}
