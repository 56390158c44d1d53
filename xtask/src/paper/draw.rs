//! SVG for sheets of diagrams and for line charts.

use std::ops::Range;

use anyhow::Result;
use cvtopt_formats::{Fill, Picture};
use cvtopt_solve::geometry::Diagram;
use geo_types::Coord;
use plotters::prelude::*;

pub(super) type Colour = [u8; 3];
pub(super) const WHITE: Colour = [0xff; 3];

/// The sizes of a sheet's parts, in pixels.
const PANEL: usize = 480;
const CAPTION: usize = 34;
const LEGEND: usize = 44;

/// Captioned diagrams in a grid, above a legend.
pub(super) struct Sheet {
    columns: usize,
    legend: Vec<(Colour, String)>,
    panels: Vec<String>,
}

impl Sheet {
    pub(super) fn new(columns: usize, legend: Vec<(Colour, String)>) -> Self {
        Self { columns, legend, panels: Vec::new() }
    }

    pub(super) fn add(&mut self, caption: &str, diagram: &Diagram, colours: &[Colour]) -> Result<()> {
        let (sites, cells): (Vec<_>, Vec<_>) =
            (diagram.sites().map(Coord::from).collect(), diagram.polygons().collect());
        let picture =
            Picture::new(&sites, &cells).fill(Fill::Colours(colours)).sites(true).size(PANEL as u32).to_svg()?;
        let index = self.panels.len();
        let (x, y) = (index % self.columns * PANEL, index / self.columns * (PANEL + CAPTION));
        let (letter, middle, baseline) = (char::from(b'a' + index as u8), PANEL / 2, PANEL + CAPTION / 2);
        self.panels.push(format!(
            "<g transform='translate({x} {y})'>\n{picture}\
             <text x='{middle}' y='{baseline}' text-anchor='middle'>({letter}) {caption}</text>\n</g>\n"
        ));
        Ok(())
    }

    pub(super) fn finish(self) -> String {
        let (width, top) = (self.columns * PANEL, self.panels.len().div_ceil(self.columns) * (PANEL + CAPTION));
        let height = top + if self.legend.is_empty() { 0 } else { LEGEND };
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {width} {height}' width='{width}' height='{height}' \
             font-family='sans-serif' font-size='19'>\n<rect width='{width}' height='{height}' fill='#fff'/>\n{}",
            self.panels.concat()
        );
        for (index, ([red, green, blue], meaning)) in self.legend.iter().enumerate() {
            svg += &format!(
                "<g transform='translate({} {})'><rect width='22' height='22' fill='rgb({red},{green},{blue})'/>\
                 <text x='30' y='18'>{meaning}</text></g>\n",
                10 + 200 * index,
                top + 10
            );
        }
        svg + "</svg>\n"
    }
}

/// The title and range of each axis.
pub(super) struct Chart {
    pub(super) x: (&'static str, Range<f64>),
    pub(super) y: (&'static str, Range<f64>),
}

/// A name and its points.
pub(super) type Curve = (String, Vec<(f64, f64)>);

const LINES: [RGBColor; 10] = [
    RGBColor(0x22, 0x22, 0x22),
    RGBColor(0xe6, 0x9f, 0x00),
    RGBColor(0x00, 0x72, 0xb2),
    RGBColor(0xd5, 0x3e, 0x2a),
    RGBColor(0x00, 0x9e, 0x73),
    RGBColor(0xcc, 0x79, 0xa7),
    RGBColor(0x56, 0xb4, 0xe9),
    RGBColor(0x8c, 0x56, 0x2b),
    RGBColor(0x6a, 0x3d, 0x9a),
    RGBColor(0x99, 0xa0, 0x20),
];

/// The same curves in each chart, one above the other.
pub(super) fn charts(charts: &[Chart], curves: &[Curve]) -> Result<String> {
    let mut svg = String::new();
    {
        let sheet = SVGBackend::with_string(&mut svg, (960, 440 * charts.len() as u32)).into_drawing_area();
        sheet.fill(&plotters::style::WHITE)?;
        for (Chart { x, y }, area) in charts.iter().zip(sheet.split_evenly((charts.len(), 1))) {
            let mut builder = ChartBuilder::on(&area);
            builder.margin(16).x_label_area_size(52).y_label_area_size(76);
            let mut chart = builder.build_cartesian_2d(x.1.clone(), y.1.clone())?;
            let font = ("sans-serif", 19);
            let mut axes = chart.configure_mesh();
            axes.x_desc(x.0)
                .y_desc(y.0)
                .label_style(font)
                .max_light_lines(0)
                .bold_line_style(BLACK.mix(0.08))
                .draw()?;
            for ((name, points), colour) in curves.iter().zip(LINES) {
                // Curves leave a chart only at its foot, and do not come back.
                let shown = points.iter().position(|point| point.1 < y.1.start).map_or(points.len(), |last| last + 1);
                let style = colour.stroke_width(2);
                let series = chart.draw_series(LineSeries::new(points[..shown].iter().copied(), style))?;
                series.label(name).legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
            }
            let mut legend = chart.configure_series_labels();
            legend.position(SeriesLabelPosition::MiddleLeft).label_font(font).draw()?;
        }
        sheet.present()?;
    }
    Ok(svg)
}
