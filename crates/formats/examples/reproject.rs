//! Plots from a surveyor's table in UTM, repaired and written as GeoJSON in longitude and latitude.
#![allow(clippy::print_stdout, clippy::print_stderr)]

use cvtopt_formats::{Cells, Column, Crs, Layer};

/// The outline of the second plot crosses itself.
const SURVEY: &str = r#"owner;WKT
Gerber;POLYGON ((400000 5200000, 400080 5200000, 400080 5200050, 400000 5200050))
Zürcher;POLYGON ((400100 5200000, 400160 5200050, 400160 5200000, 400100 5200050))
"#;

fn main() -> Result<(), cvtopt_formats::Error> {
    let mut survey = Layer::parse(SURVEY)?;
    survey.crs = Crs::from_epsg(25832);
    let (plots, accuracy) = survey.reproject(&Crs::from_epsg(4326))?;
    eprintln!("the change of datum is good to {accuracy} m");

    let mut shapes = Vec::new();
    for feature in plots.features() {
        let region = feature.to_region()?;
        region.warnings.iter().for_each(|warning| eprintln!("{warning}"));
        shapes.push(region.polygons);
    }
    let columns = [Column::row_numbers("plot")];
    let cells = Cells::from_columns(&columns, &shapes).attributes(&plots.attributes).crs(&plots.crs);
    print!("{}", cells.to_geojson()?);
    Ok(())
}
