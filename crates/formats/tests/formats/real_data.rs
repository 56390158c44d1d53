//! Real outlines, which are kept in `../shared/data` beside the checkout.

use std::path::{Path, PathBuf};

use cvtopt_formats::{Features, Projection, Raster, Region, Warning};

use crate::{area, assert_valid, lonlat::ground_area};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/data").join(name)
}

#[test]
#[ignore = "reads ../shared/data"]
fn countries_and_lakes_are_projected_and_restored() {
    let countries =
        ["chile", "fiji", "italy", "japan", "peru", "south_africa", "switzerland"].map(|name| format!("{name}_50m"));
    for name in countries.into_iter().chain(["lake_huron", "lake_victoria", "norway"].map(|name| format!("{name}_10m")))
    {
        let region = Region::read(data(&format!("{name}.geojson"))).unwrap();
        assert!(region.crs.is_lon_lat());
        assert_eq!(region.warnings.is_empty(), name != "norway_10m");
        let (projection, plane) = Projection::fit(&region.polygons).unwrap();
        assert!((area(&plane) / ground_area(&region.polygons) - 1.0).abs() < 1e-5, "{name}");
        assert_valid(&projection.restore_cells(&[plane])[0]);
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn norway_is_repaired_as_shapely_repairs_it() {
    let region = Region::read(data("norway_10m.geojson")).unwrap();
    assert!((area(&region.polygons) / 85.59552738058493 - 1.0).abs() < 1e-12);
    let is_known = |warning: &Warning| warning.to_string().contains("(28.110881108811");
    assert!(region.warnings.iter().any(is_known));
}

#[test]
#[ignore = "reads ../shared/data"]
fn shapefiles_match_their_geojson() {
    for (shapefile, geojson) in [
        ("regional/catchment", "regional_catchment"),
        ("regional/piezometers", "regional_piezometers"),
        ("regional/river_basin", "regional_rivers"),
        ("river_aquifer/ModelLimit1", "river_aquifer_limit"),
        ("river_aquifer/ModelRiver2", "river_aquifer_river"),
        ("river_aquifer/ModelWell2", "river_aquifer_wells"),
    ] {
        let [a, b] = [format!("shp/{shapefile}.shp"), format!("{geojson}_utm.geojson")]
            .map(|name| Features::read(data(&name)).unwrap());
        assert_eq!((a.points, a.lines, a.crs.epsg()), (b.points, b.lines, Some(32718)));
    }
}

#[test]
#[ignore = "reads ../shared/data"]
fn the_photograph_has_its_sky_at_the_top() {
    let raster = Raster::read(data("camera.png")).unwrap();
    assert_eq!((raster.width, raster.height, raster.darkness[0]), (512, 512, 55.0 / 255.0));
}
