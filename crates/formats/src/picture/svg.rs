//! A canvas that streams SVG.

use std::{
    fmt::{self, Display},
    io::{self, Write},
};

use geo_types::Coord;

use super::{
    colour::Rgb,
    scene::{Canvas, INK, Scene},
};
use crate::output::text::escape_xml;

pub(super) fn write(out: &mut impl Write, scene: &Scene) -> io::Result<()> {
    let Scene { width, height, .. } = scene;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" "#)?;
    write!(out, r#"width="{width}" height="{height}" fill-rule="evenodd" stroke-linejoin="round" "#)?;
    if scene.is_for_plotter() {
        // A pen would trace a rectangle, however it was filled.
        writeln!(out, r##"style="background:#fff">"##)?;
    } else {
        writeln!(out, r#"stroke="{}" stroke-width="0" stroke-linecap="round">"#, hex(INK))?;
        writeln!(out, r##"<rect width="{width}" height="{height}" fill="#fff"/>"##)?;
    }
    scene.draw(&mut Svg { out: &mut *out })?;
    writeln!(out, "</svg>")
}

struct Svg<W> {
    out: W,
}

/// To a hundredth of a pixel.
fn short(value: f64) -> impl Display {
    fmt::from_fn(move |f| {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format((value * 100.0).round() / 100.0);
        f.write_str(text.strip_suffix(".0").unwrap_or(text))
    })
}

fn hex([red, green, blue]: Rgb) -> impl Display {
    fmt::from_fn(move |f| write!(f, "#{:06x}", u32::from_be_bytes([0, red, green, blue])))
}

/// Pairs after the first of a `M` command are joined by lines.
fn path(points: &[Coord]) -> impl Display {
    let separators = std::iter::once('M').chain(std::iter::repeat(' '));
    fmt::from_fn(move |f| {
        points.iter().zip(separators.clone()).try_for_each(|(p, s)| write!(f, "{s}{},{}", short(p.x), short(p.y)))
    })
}

impl<W: Write> Canvas for Svg<W> {
    fn polygon(&mut self, rings: &[Vec<Coord>], fill: Rgb, outline: f64) -> io::Result<()> {
        self.out.write_all(b"<path d=\"")?;
        rings.iter().try_for_each(|ring| write!(self.out, "{}Z", path(ring)))?;
        writeln!(self.out, r#"" fill="{}" stroke-width="{}"/>"#, hex(fill), short(outline))
    }

    fn line(&mut self, points: &[Coord], colour: Rgb, width: f64) -> io::Result<()> {
        let path = path(points);
        let colour = hex(colour);
        let width = short(width);
        writeln!(self.out, r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#)
    }

    fn dot(&mut self, centre: Coord, radius: f64, colour: Rgb) -> io::Result<()> {
        let [x, y, radius] = [centre.x, centre.y, radius].map(short);
        writeln!(self.out, r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{}"/>"#, hex(colour))
    }

    fn text(&mut self, text: &str, at: Coord, size: f64) -> io::Result<()> {
        let [x, y, size] = [at.x, at.y, size].map(short);
        write!(self.out, r#"<text x="{x}" y="{y}" font-size="{size}" font-family="sans-serif" "#)?;
        writeln!(self.out, r#"text-anchor="middle" fill="{}">{}</text>"#, hex(INK), escape_xml(text))
    }
}
