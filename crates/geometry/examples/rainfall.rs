//! The mean rainfall over a catchment by Thiessen's method: each gauge stands for the land that is nearest to it.
//!
//! The outline is a `geo-types` polygon, and the gauges and their readings are `ndarray` arrays.
#![allow(clippy::print_stdout)]

use cvtopt_geometry::geo_types::polygon;
use cvtopt_geometry::ndarray::array;
use cvtopt_geometry::{Diagram, Domain};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // In kilometres. The last gauge is outside the catchment, and still the nearest to some of it.
    let outline = polygon![
        (x: 0.0, y: 4.0), (x: 6.0, y: 0.0), (x: 15.0, y: 2.0), (x: 21.0, y: 8.0),
        (x: 17.0, y: 14.0), (x: 10.0, y: 11.0), (x: 3.0, y: 12.0),
    ];
    let gauges = array![[4.0, 4.0], [6.0, 9.0], [11.0, 5.0], [17.0, 7.0], [14.0, 15.0]];
    // In millimetres, with a row for each day and a column for each gauge.
    let readings = array![[12.0, 18.0, 9.5, 4.0, 22.0], [0.0, 1.5, 0.0, 0.0, 6.0], [31.0, 44.0, 28.0, 25.5, 51.0]];

    let catchment = Domain::try_from(&outline)?;
    let diagram = Diagram::from_array(&catchment, gauges.view())?;
    let areas = diagram.areas_array();
    let weights = &areas / catchment.area();
    assert!((weights.sum() - 1.0).abs() < 1e-12);

    let offsets = diagram.centroids_array() - &gauges;
    for (gauge, offset) in offsets.rows().into_iter().enumerate() {
        let distance = offset.dot(&offset).sqrt();
        println!("gauge {gauge} stands for {:.1} km², centred {distance:.1} km from it", areas[gauge]);
    }
    for (day, rainfall) in readings.dot(&weights).iter().enumerate() {
        println!("day {day}: {rainfall:.1} mm over the catchment");
    }
    Ok(())
}
