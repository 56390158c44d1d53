//! A canvas of pixels.

use std::io::{self, Write};

use geo_types::Coord;
use png::{ColorType, Compression, Encoder, EncodingError, Filter};
use tiny_skia::{Color, FillRule, LineCap, LineJoin, Paint, Path, PathBuilder, Pixmap, Stroke, Transform};

use super::{
    colour::Rgb,
    glyphs,
    scene::{Canvas, INK, Scene},
};

pub(super) fn write(out: &mut impl Write, scene: &Scene) -> io::Result<()> {
    let mut pixmap = Pixmap::new(scene.width, scene.height).ok_or(io::ErrorKind::InvalidInput)?;
    pixmap.fill(Color::WHITE);
    scene.draw(&mut pixmap)?;
    // Dropping the alpha in place spares a second copy of what may be 400 MB.
    let mut opaque = pixmap.take();
    let pixels = opaque.len() / 4;
    (0..pixels).for_each(|pixel| opaque.copy_within(4 * pixel..4 * pixel + 3, 3 * pixel));
    opaque.truncate(3 * pixels);
    let mut encoder = Encoder::new(out, scene.width, scene.height);
    encoder.set_color(ColorType::Rgb);
    encoder.set_compression(Compression::Fast);
    encoder.set_filter(Filter::Adaptive);
    let encoded = encoder.write_header().and_then(|mut writer| {
        writer.write_image_data(&opaque)?;
        writer.finish()
    });
    encoded.map_err(|error| match error {
        EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    })
}

fn paint([red, green, blue]: Rgb) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn trace(builder: &mut PathBuilder, points: &[Coord]) {
    for (index, point) in points.iter().enumerate() {
        let step = if index == 0 { PathBuilder::move_to } else { PathBuilder::line_to };
        step(builder, point.x as f32, point.y as f32);
    }
}

fn stroke(pixmap: &mut Pixmap, path: Option<Path>, colour: Rgb, width: f64) {
    let style =
        Stroke { width: width as f32, line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
    if let Some(path) = path.filter(|_| width > 0.0) {
        pixmap.stroke_path(&path, &paint(colour), &style, Transform::identity(), None);
    }
}

impl Canvas for Pixmap {
    fn polygon(&mut self, rings: &[Vec<Coord>], fill: Rgb, outline: f64) -> io::Result<()> {
        let mut builder = PathBuilder::new();
        for ring in rings {
            trace(&mut builder, ring);
            builder.close();
        }
        let path = builder.finish();
        if let Some(path) = &path {
            // Smoothed fills would let the page show between cells; the outline smooths the edge.
            let paint = Paint { anti_alias: false, ..paint(fill) };
            self.fill_path(path, &paint, FillRule::EvenOdd, Transform::identity(), None);
        }
        stroke(self, path, INK, outline);
        Ok(())
    }

    fn line(&mut self, points: &[Coord], colour: Rgb, width: f64) -> io::Result<()> {
        let mut builder = PathBuilder::new();
        trace(&mut builder, points);
        stroke(self, builder.finish(), colour, width);
        Ok(())
    }

    fn dot(&mut self, centre: Coord, radius: f64, colour: Rgb) -> io::Result<()> {
        if let Some(path) = PathBuilder::from_circle(centre.x as f32, centre.y as f32, radius as f32) {
            self.fill_path(&path, &paint(colour), FillRule::Winding, Transform::identity(), None);
        }
        Ok(())
    }

    fn can_write(&self, text: &str) -> bool {
        glyphs::can_write(text)
    }

    fn text(&mut self, text: &str, at: Coord, size: f64) -> io::Result<()> {
        stroke(self, glyphs::centred(text, [at.x as f32, at.y as f32], size as f32), INK, size / f64::from(glyphs::EM));
        Ok(())
    }
}
