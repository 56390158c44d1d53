//! The right values are openpyxl's.

use cvtopt_formats::{Layer, Place, Result, Value, ValueKind, read_proportions};
use proptest::prelude::*;

use super::{read_named, zipped};
use crate::{assert_refused, assert_sound, file, mutation::mutants, points, seeded, texts};

const BOOK: &str = r#"<workbook><workbookPr/><sheets><sheet name="Wells" sheetId="1" r:id="a"/></sheets></workbook>"#;
const LINKS: &str = r#"<Relationships><Relationship Id="a" Target="sheets/a.xml"/>
    <Relationship Id="b" Target="/xl/b.xml"/><Relationship Id="c" Type="r/sharedStrings" Target="text.xml"/>
    </Relationships>"#;
const STRINGS: &str = r#"<sst><si><r><rPr><b/></rPr><t>Old</t></r><r><t xml:space="preserve"> well</t></r></si>
    <si><t>井戸</t><rPh sb="0" eb="2"><t>イド</t></rPh></si><si><t/></si><si><t>a_x000D_
b_x0009_c_x005F_x000D_</t></si></sst>"#;
/// The styles from 1 show a day, a day and time, a time, a duration, a length, and a month.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d/m/yy\ h:mm;@"/>
    <numFmt numFmtId="165" formatCode="[h]:mm"/><numFmt numFmtId="166" formatCode="[Red]0.0&quot; yd&quot;\ \d"/>
    <numFmt numFmtId="167" formatCode="mmmm"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="165"/>
    <xf numFmtId="166"/><xf numFmtId="167"/></cellXfs></styleSheet>"#;

/// A cell is given as XML, as a number, or as text.
fn sheet(rows: &[&[&str]]) -> String {
    let cell = |content: &&str| match content {
        _ if content.starts_with("<c") => (*content).to_owned(),
        _ if content.parse::<f64>().is_ok() => format!("<c><v>{content}</v></c>"),
        _ => text(content),
    };
    let rows = rows.iter().map(|cells| format!("<row>{}</row>", String::from_iter(cells.iter().map(cell))));
    format!("<worksheet><sheetData>{}</sheetData></worksheet>", String::from_iter(rows))
}

fn text(content: &str) -> String {
    format!(r#"<c t="inlineStr"><is><t>{content}</t></is></c>"#)
}

fn styled(style: u8, number: f64) -> String {
    format!(r#"<c s="{style}"><v>{number}</v></c>"#)
}

fn parts(book: &str, sheet: &str) -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("xl/workbook.xml", book.into()),
        ("xl/_rels/workbook.xml.rels", LINKS.into()),
        ("xl/text.xml", STRINGS.into()),
        ("xl/styles.xml", STYLES.into()),
        ("xl/sheets/a.xml", sheet.into()),
    ]
}

pub(super) fn workbook(rows: &[&[&str]]) -> Vec<u8> {
    zipped(&parts(BOOK, &sheet(rows)))
}

/// A sheet with a point for each cell, which is in the column `a`.
fn sheet_of_column(cells: &[impl AsRef<str>]) -> String {
    let rows = Vec::from_iter(cells.iter().map(|cell| ["1", "2", cell.as_ref()]));
    sheet(&Vec::from_iter([&["x", "y", "a"]].into_iter().chain(&rows).map(|row| &row[..])))
}

#[track_caller]
fn assert_column(book: &str, cells: &[impl AsRef<str>], kind: ValueKind, expected: &[&str]) {
    let layer = Layer::decode(&zipped(&parts(book, &sheet_of_column(cells)))).unwrap();
    assert_eq!(texts(&layer, "a"), expected);
    assert_eq!(layer.column("a").unwrap().kind(), kind);
}

fn proportions(rows: &[&[&str]]) -> Result<Vec<f64>> {
    let (_folder, path) = file("areas.xlsx", workbook(rows));
    read_proportions(path)
}

#[test]
fn no_cell_is_a_comment() {
    let rows: [&[&str]; 5] =
        [&["name", "x", "y"], &["#1", "1", "2"], &["# 2", "3", "4"], &["#-3", "5", "6"], &["#", "7", "8"]];
    let layer = Layer::decode(&workbook(&rows)).unwrap();
    assert_eq!(texts(&layer, "name"), ["#1", "# 2", "#-3", "#"]);
    assert_eq!(layer.warnings, []);
    assert_refused(Layer::decode(&workbook(&[rows[0], rows[1], &["# 2"]])), "row 3: a number is missing");
    assert_eq!(proportions(&[&["name", "area"], &["# 1", "2"], &["b", "3"]]).unwrap(), [2.0, 3.0]);
}

#[test]
fn no_cell_has_a_delimiter_or_a_doubtful_mark() {
    assert_refused(proportions(&[&["1", "5"], &["7", "25"]]), "several columns hold numbers");
    assert_eq!(proportions(&[&["1", "500"]]).unwrap(), [1.0, 500.0]);
    assert_eq!(proportions(&[&["sep=;"], &["1.234"], &["2.000,5"]]).unwrap(), [1.234, 2000.5]);
}

#[test]
fn a_row_keeps_its_number_and_a_cell_its_column() {
    let text = r#"<worksheet><row r="3"><c r="B3" t="s"><v>3</v></c><c r="AA3" t="str"><v>y</v></c><c t="str"><v>x</v></c></row>
        <row r="4"><c r="A4" s="1"/></row><row r="7"><c r="AA7"><v>2</v></c><c r="AB7"><v>1E-3</v></c></row></worksheet>"#;
    let layer = Layer::decode(&zipped(&parts(BOOK, text))).unwrap();
    assert_eq!(points(&layer), [(0.001, 2.0)]);
    assert_eq!(layer.feature(0).unwrap().place(), Place::Row(7));
}

#[test]
fn text_is_read_once_and_as_it_shows() {
    let cells = [
        r#"<c t="inlineStr"><v>12</v><is><t>12</t></is></c>"#,
        r#"<c t="inlineStr"><is><r><t>井</t></r><r><t>戸</t></r><rPh><t>イド</t></rPh></is></c>"#,
        r#"<c t="s"><v>0</v></c>"#,
        r#"<c t="s"><v>1</v></c>"#,
        r#"<c t="s"><v>2</v></c>"#,
        r#"<c t="s"><v>3</v></c>"#,
        "'=a, \"b\"",
    ];
    let expected = ["12", "井戸", "Old well", "井戸", "", "a\nb\tc_x000D_", "'=a, \"b\""];
    assert_column(BOOK, &cells, ValueKind::Text, &expected);
}

#[test]
fn a_column_has_the_type_of_its_cells() {
    assert_column(BOOK, &["7", "NA", "9007199254740993"], ValueKind::Integer, &["7", "", "9007199254740993"]);
    assert_column(BOOK, &["7", "1E+21", &styled(5, 0.5)], ValueKind::Real, &["7.0", "1e+21", "0.5"]);
    assert_column(
        BOOK,
        &[r#"<c t="b"><v>1</v></c>"#, r#"<c t="b"><v>0</v></c>"#],
        ValueKind::Boolean,
        &["true", "false"],
    );
    assert_column(BOOK, &[text("007"), text("1,5")], ValueKind::Text, &["007", "1,5"]);
    assert_column(BOOK, &["TRUE"], ValueKind::Text, &["TRUE"]);
    assert_column(BOOK, &["7", "1.5", "deep"], ValueKind::Text, &["7", "1.5", "deep"]);
}

#[test]
fn a_formula_counts_by_its_saved_value() {
    let saved =
        [r#"<c><f>1+1</f><v>2</v></c>"#, r#"<c t="e"><f>NA()</f><v>#N/A</v></c>"#, r#"<c t="str"><f>""</f><v/></c>"#];
    assert_column(BOOK, &saved, ValueKind::Integer, &["2", "", ""]);
    let unsaved = "<c><f>1+1</f><v/></c>";
    assert_refused(
        Layer::decode(&workbook(&[&["x", "y"], &["1", "2"], &[unsaved, unsaved]])),
        "row 3: a formula has no",
    );
    let layer = Layer::decode(&workbook(&[&["x", "y", "a"], &["1", "2", unsaved]])).unwrap();
    assert_eq!(layer.column("a").unwrap().get(0), Value::Null);
    assert!(layer.warnings[0].to_string().contains("no saved value, as in row 2"));
}

#[test]
fn dates_count_from_1900_or_from_1904() {
    let days = [1.0, 59.0, 61.0, 36_585.0, 45_291.0, 73_110.0, 2_958_465.0].map(|day| styled(1, day));
    let dates = ["1900-01-01", "1900-02-28", "1900-03-01", "2000-02-29", "2023-12-31", "2100-03-01", "9999-12-31"];
    assert_column(BOOK, &days, ValueKind::Date, &dates);
    let book_1904 = BOOK.replace("<workbookPr/>", r#"<workbookPr date1904="true"/>"#);
    assert_column(&book_1904, &[styled(1, 1.0), styled(6, 43_889.0)], ValueKind::Date, &["1904-01-02", "2024-02-29"]);

    let moments = [styled(2, 45_351.75), styled(2, 45_351.0), r#"<c t="d"><v>2024-03-01T06:00:00</v></c>"#.to_owned()];
    let expected = ["2024-02-29T18:00:00", "2024-02-29T00:00:00", "2024-03-01T06:00:00"];
    assert_column(BOOK, &moments, ValueKind::DateTime, &expected);
    assert_column(BOOK, &[styled(3, 0.5), styled(4, 1.5)], ValueKind::Text, &["12:00:00", "36:00:00"]);
}

#[test]
fn a_coordinate_that_became_a_date_is_refused() {
    assert_refused(Layer::decode(&workbook(&[&["x", "y"], &["1", &styled(1, 45_351.0)]])), "\"2024-02-29\" is not");
}

#[test]
fn the_only_visible_sheet_with_cells_needs_no_name() {
    let with_second = |state: &str, rows: &[&[&str]]| {
        let book = BOOK.replace("</sheets>", &format!(r#"<sheet name="Springs" state="{state}" r:id="b"/></sheets>"#));
        let mut parts = parts(&book, &sheet(&[&["1", "2"]]));
        parts.push(("xl/b.xml", sheet(rows).into()));
        zipped(&parts)
    };
    let springs: &[&[&str]] = &[&["3", "4"]];
    assert_eq!(points(&Layer::decode(&with_second("visible", &[&["<c/>"]])).unwrap()), [(1.0, 2.0)]);
    assert_eq!(points(&Layer::decode(&with_second("hidden", springs)).unwrap()), [(1.0, 2.0)]);
    assert_eq!(points(&read_named(&with_second("hidden", springs), "springs").unwrap()), [(3.0, 4.0)]);
    assert_refused(Layer::decode(&with_second("visible", springs)), r#"holds 2 layers, "Wells", "Springs""#);
}

#[test]
fn a_damaged_or_vast_sheet_is_refused() {
    assert_refused(Layer::decode(&workbook(&[&[r#"<c t="s"><v>4</v></c>"#]])), "row 1: the workbook is damaged");
    assert_refused(Layer::decode(&zipped(&parts(BOOK, "")[..4])), "it lacks \"xl/sheets/a.xml\"");
    assert_refused(Layer::decode(&zipped(&parts(BOOK, r#"<row r="10000001"/>"#))), "limit of 10000000 rows");
    let far_right: &[&str] = &[r#"<c r="XFD1"><v>1</v></c>"#];
    assert_refused(Layer::decode(&workbook(&[far_right; 7000])), "limit of 100000000 values");
}

/// The parts of a workbook, of which one is damaged.
fn damaged_parts() -> impl Strategy<Value = Vec<(&'static str, Vec<u8>)>> {
    let cells = [&styled(2, 45_351.75), &styled(4, 1.5), r#"<c r="C4" t="s"><v>3</v></c>"#, "<c><f>1</f><v>1</v></c>"];
    let whole = parts(BOOK, &sheet_of_column(&cells));
    (0..whole.len()).prop_flat_map(move |index| {
        let whole = whole.clone();
        let (path, sample) = whole[index].clone();
        mutants([sample]).prop_map(move |bytes| {
            let mut parts = whole.clone();
            parts[index] = (path, bytes);
            parts
        })
    })
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn damaged_workbook(parts in damaged_parts()) {
        assert_sound(Layer::decode(&zipped(&parts)));
    }
}
