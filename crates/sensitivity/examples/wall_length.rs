//! The gradient of a quantity of one's own, as an array: the total length of the walls between cells, which is the
//! surface energy of a foam or a tissue. It is checked against finite differences.

#![allow(clippy::print_stdout, reason = "an example reports what it finds")]

use std::error::Error;

use cvtopt_sensitivity::geometry::{Diagram, Domain, Point};
use cvtopt_sensitivity::ndarray::{Array2, array};
use cvtopt_sensitivity::{Gradient, Pullback};

const STEP: f64 = 1e-6;

/// The length of the walls, and its derivative with respect to each coordinate of each site.
fn wall_length(domain: &Domain, sites: &Array2<f64>) -> Result<(f64, Array2<f64>), Box<dyn Error>> {
    let diagram = Diagram::from_array(domain, sites.view())?;
    let mut length = 0.0;
    let mut gradient = Gradient::zero(&diagram);
    for cell in diagram.cells() {
        for wall in cell.edges().filter(|edge| edge.neighbour().is_some()) {
            // Each wall is met from both sides. Saying how the sum depends on its length is all that it takes.
            length += 0.5 * wall.length();
            gradient.add_edge_length(wall, 0.5);
        }
    }
    Ok((length, gradient.to_array(&diagram)))
}

fn main() -> Result<(), Box<dyn Error>> {
    let outline = [[0.0, 0.0], [8.0, 0.0], [8.0, 3.0], [3.0, 3.0], [3.0, 7.0], [0.0, 7.0]];
    let domain = Domain::from_polygons([[outline.map(Point::from)]])?;
    let sites = array![[1.1, 0.8], [3.9, 1.7], [6.6, 0.9], [1.9, 3.2], [0.7, 5.1], [2.3, 6.2]];

    let (length, gradient) = wall_length(&domain, &sites)?;
    println!("The walls are {length:.4} long. The gradient has a row for each site:\n{gradient:7.4}");

    let mut worst_miss = 0f64;
    for (coordinate, &derivative) in gradient.indexed_iter() {
        let length_after = |step: f64| {
            let mut moved = sites.clone();
            moved[coordinate] += step;
            wall_length(&domain, &moved).map(|(length, _)| length)
        };
        let difference = (length_after(STEP)? - length_after(-STEP)?) / (2.0 * STEP);
        worst_miss = worst_miss.max((difference - derivative).abs());
    }
    println!("Central differences agree to {worst_miss:.1e}.");
    assert!(worst_miss < 1e-6);
    Ok(())
}
