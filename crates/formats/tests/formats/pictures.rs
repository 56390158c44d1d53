use cvtopt_formats::{Fill, Picture, geo_types::Coord};

use crate::{assert_refused, shape};

const SITES: [Coord; 2] = [Coord { x: 1.0, y: 1.0 }, Coord { x: 1.0, y: 5.0 }];

#[test]
fn y_is_up_and_holes_are_empty() {
    let cells = ["POLYGON ((0 0, 8 0, 8 4, 0 4), (5 1, 7 1, 7 3, 5 3))", "POLYGON ((0 4, 8 4, 8 8, 0 8))"].map(shape);
    let picture = Picture::new(&SITES, &cells).fill(Fill::Colours(&[[255, 0, 0], [0, 0, 255]])).size(100);
    let image = image::load_from_memory(&picture.to_png().unwrap()).unwrap().into_rgb8();
    assert_eq!(image.dimensions(), (100, 100));
    let pixels = [(40, 75), (40, 25), (75, 75)].map(|(x, y)| image.get_pixel(x, y).0);
    assert_eq!(pixels, [[255, 0, 0], [0, 0, 255], [255; 3]]);
    assert!(picture.to_svg().unwrap().contains(r##"<path d="M98,50 98,2 2,2 2,50Z" fill="#0000ff""##));
    let legend = picture.fill(Fill::AreaError(&[0.013, f64::NAN])).to_svg().unwrap();
    assert!(legend.contains(">-2%<") && legend.contains(">area error<"));
}

#[test]
fn a_stipple_needs_no_cells() {
    for sites in [&SITES[..], &SITES[..1], &[]] {
        let picture = Picture::new(sites, &[]).dots(true).size(64);
        let svg = picture.to_svg().unwrap();
        assert_eq!(svg.matches("<circle").count(), sites.len());
        assert!(!svg.contains("<path"));
        assert!(!svg.contains("NaN") && picture.to_png().is_ok());
    }
    assert_refused(Picture::new(&SITES, &[]).to_svg(), "not one shape for each site");
    assert_refused(Picture::new(&SITES, &[]).dots(true).size(1 << 20).to_png(), "the size must be");
}
