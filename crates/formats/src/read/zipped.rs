//! Finding the layer in a zip archive, which may be a KMZ or a workbook.

use std::path::Path;

#[cfg(feature = "kml")]
use super::kml;
#[cfg(feature = "xlsx")]
use super::workbook;
use super::{
    archive::Archive,
    choice::choose,
    content::{self, ZIP},
    file::extension,
    layer::Layer,
    shapefile::{self, Part},
    table::{self, List, Table},
    text,
};
use crate::{Result, error::Fault};

/// The extensions of the members that may be layers. Each kind counts only where there is none of those before it,
/// since tables, workbooks and notes often describe a layer.
const KINDS: [&[&str]; 4] = [
    &["shp", "gpkg", "geojson", "kml"],
    &["csv", "tsv", "wkt", "json"],
    &["kmz", "xlsx", "geojsonl", "geojsons", "ndjson"],
    &["txt"],
];

/// A member of an archive, and the layer that is wanted within it.
struct Choice<'a> {
    member: usize,
    inner: Option<&'a str>,
}

/// The layer that `wanted` names, or else the only one. `name` is the archive's.
pub(super) fn layer(name: &str, bytes: &[u8], wanted: Option<&str>) -> Result<Layer> {
    let mut archive = Archive::open(bytes).map_err(|fault| fault.named(name))?;
    layer_in(name, &mut archive, wanted, true)
}

/// The list in a workbook's sheet, or in a zipped table. Returns `None` if the archive holds a layer instead.
pub(super) fn list(bytes: &[u8], wanted: Option<&str>, column: Option<&str>) -> Result<Option<List>, Fault> {
    let mut archive = Archive::open(bytes)?;
    if let Some(sheet) = sheet(&mut archive, wanted)? {
        return table::list(&sheet, column).map(Some);
    }
    let Choice { member, .. } = choose_member(&mut archive, wanted)?;
    let bytes = archive.unpack(member)?;
    if bytes.starts_with(ZIP) || content::has_own_geometry(Path::new(&archive.paths()[member]), &bytes) {
        return Ok(None);
    }
    table::parse_list(&text::decode(&bytes)?, column).map(Some)
}

/// An archive may hold another, such as a KMZ, only if it `is_outermost`.
fn layer_in(name: &str, archive: &mut Archive, wanted: Option<&str>, is_outermost: bool) -> Result<Layer> {
    let named = |fault: Fault| fault.named(name);
    if let Some(sheet) = sheet(archive, wanted).map_err(named)? {
        return table::layer(&sheet).map_err(named);
    }
    let Choice { member, inner } = choose_member(archive, wanted).map_err(named)?;
    let path = archive.paths()[member].clone();
    let member_name = format!("{name}#{path}");
    let in_member = |fault: Fault| fault.named(&member_name);
    let bytes = archive.unpack(member).map_err(named)?;
    if is_outermost && bytes.starts_with(ZIP) {
        return layer_in(&member_name, &mut archive.open_member(&bytes).map_err(in_member)?, inner, false);
    }

    let (stem, _) = path.rsplit_once('.').unwrap_or_default();
    let has_shapefile = archive.find(&format!("{stem}.shp")).is_some();
    let mut beside = |extension: &str| {
        let path = format!("{stem}.{extension}");
        let Some(member) = archive.find(&path) else { return Ok(None) };
        Ok(Some(Part { name: format!("{name}#{path}"), bytes: archive.unpack(member).map_err(named)? }))
    };
    if extension(Path::new(&path)) == "shp" {
        return shapefile::read(&member_name, &bytes, beside);
    }
    // A container is often named after one of its layers.
    if inner.is_none()
        && wanted.is_some()
        && is_container(Path::new(&path))
        && let Ok(namesake) = content::decode(&bytes, wanted)
    {
        return Ok(namesake);
    }
    let mut layer = content::decode(&bytes, inner).map_err(in_member)?;
    if content::may_have_prj(Path::new(&path), &layer)
        && !has_shapefile
        && let Some(prj) = beside("prj")?
    {
        layer.crs = prj.to_crs()?;
    }
    Ok(layer)
}

/// The wanted sheet, if the archive is a workbook.
#[cfg_attr(not(feature = "xlsx"), expect(unused_variables))]
fn sheet(archive: &mut Archive, wanted: Option<&str>) -> Result<Option<Table<'static>>, Fault> {
    #[cfg(feature = "xlsx")]
    if workbook::is_workbook(archive) {
        return workbook::sheet(archive, wanted).map(|sheet| Some(Table::Sheet(sheet)));
    }
    let signs = [("mimetype", "an OpenDocument file"), ("xl/workbook.bin", "a binary workbook")];
    match signs.into_iter().find(|(path, _)| archive.find(path).is_some()) {
        Some((_, what)) => Err(Fault::new(format!("is {what}, which is not read: save it as .xlsx or CSV"))),
        None => Ok(None),
    }
}

/// `wanted` is a member's path, name or stem; or a folder of one KML member; or a layer of the only container.
fn choose_member<'a>(archive: &mut Archive, wanted: Option<&'a str>) -> Result<Choice<'a>, Fault> {
    let mut kinds = KINDS.map(|extensions| members_with(archive, extensions));
    let with_folder = sift_kml(archive, &mut kinds[0], wanted);
    let path_of = |member: usize| Path::new(&archive.paths()[member]);
    let choose_by_path = |members: &[usize]| {
        let paths = Vec::from_iter(members.iter().map(|&member| archive.paths()[member].clone()));
        choose(&paths, wanted).map(|position| Choice { member: members[position], inner: None })
    };
    let foremost = kinds.iter().find(|members| !members.is_empty()).map_or(&[][..], Vec::as_slice);
    let Some(name) = wanted else { return choose_by_path(foremost) };

    for members in &kinds {
        let is_called = |&member: &usize| {
            let path = path_of(member);
            [path.file_name(), path.file_stem()].into_iter().flatten().any(|part| part == name)
        };
        match Vec::from_iter(members.iter().copied().filter(is_called))[..] {
            [] => {}
            [member] => return Ok(Choice { member, inner: None }),
            _ => break,
        }
    }
    choose_by_path(&kinds.concat()).or_else(|fault| match (&with_folder[..], foremost) {
        (&[member], _) => Ok(Choice { member, inner: wanted }),
        (_, &[member]) if is_container(path_of(member)) => Ok(Choice { member, inner: wanted }),
        _ => Err(fault),
    })
}

/// Whether a file has layers of its own.
fn is_container(path: &Path) -> bool {
    ["gpkg", "kml", "kmz", "xlsx"].contains(&&*extension(path))
}

fn members_with(archive: &Archive, extensions: &[&str]) -> Vec<usize> {
    // macOS adds a hidden file for each.
    let is_visible = |path: &str| !path.split('/').any(|part| part.starts_with("._") || part == "__MACOSX");
    let fits = |path: &str| is_visible(path) && extensions.contains(&&*extension(Path::new(path)));
    (0..archive.paths().len()).filter(|&member| fits(&archive.paths()[member])).collect()
}

/// GDAL gives each layer of a KMZ a file, beside one that only links to them and maybe one of styles. Of several
/// `members`, this removes the KML files that have no placemark, and returns those that have the `wanted` folder.
#[cfg(feature = "kml")]
fn sift_kml(archive: &mut Archive, members: &mut Vec<usize>, wanted: Option<&str>) -> Vec<usize> {
    let mut with_folder = Vec::new();
    if members.len() < 2 {
        return with_folder;
    }
    members.retain(|&member| {
        if extension(Path::new(&archive.paths()[member])) != "kml" {
            return true;
        }
        // A damaged file stays, so that it is not passed over in silence.
        let Ok(survey) = archive.unpack(member).and_then(|bytes| kml::survey(&text::decode(&bytes)?)) else {
            return true;
        };
        if survey.has_placemarks && survey.folders.iter().any(|folder| Some(folder.as_str()) == wanted) {
            with_folder.push(member);
        }
        survey.has_placemarks
    });
    with_folder
}

#[cfg(not(feature = "kml"))]
fn sift_kml(_: &mut Archive, _: &mut [usize], _: Option<&str>) -> Vec<usize> {
    Vec::new()
}
