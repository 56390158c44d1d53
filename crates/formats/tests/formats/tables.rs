use cvtopt_formats::{Layer, Place, Result, Sites, Value, Warning, geo_types::Coord, limits, read_proportions};

use crate::{assert_refused, file, names, texts};

const POINTS: [Coord; 2] = [Coord { x: 1.5, y: -2.0 }, Coord { x: 1234.25, y: 0.125 }];

#[test]
fn spreadsheet_habits_give_the_clean_result() {
    for text in [
        "x,y\n1.5,-2\n1234.25,0.125\n",
        "\u{feff}X,Y\r\n1.5,-2\r\n\r\n,\r\n1234.25,0.125",
        "x,y\r1.5,-2\r1234.25,0.125\r\u{1a}",
        "x;y\n1,5;-2\n1234,25;0,125",
        "x;y\n1.5;-2\n1234.25;0.125",
        "x;y\n1,5;−2\n1.234,25;0,125",
        "x\ty\n1,5\t-2\n1\u{a0}234,25\t0,125",
        "x,y\n\"1,5\",-2\n\"1234,25\",\"0,125\"",
        "x,y\n1.5,-2\n\"1,234.25\",1.25E-1",
        "sep=;\nx;y\n1,5;-2\n1234,25;0,125",
        "Wells, by x and y,,\n\nname,Northing (m),Easting (m)\n\"a, b\",-2,1.5\n#2,0.125,1234.25",
        "The x and y of the wells\nid,lat,lon\n1,-2,1.5\n2,0.125,1234.25",
        "lon,lat,x,y\n0,0,1.5,-2\n0,0,1234.25,0.125",
        "Point,X,Y\n1,1.5,-2\nPoint,X,Y\n2,1234.25,0.125",
        ",x,y,\n0,1.5,-2,\n1,1234.25,0.125,",
        "name,x,y\nE of N road,1.5,-2\nb c d e,1234.25,0.125",
        "1.5,-2\n1234.25,0.125",
        "Wells\n1.5, -2, 7\n1234.25, 0.125, 8",
        "a;1,5;-2\nb;1234,25;0,125",
        "  1.5   -2\n# a comment\n1234.25 0.125",
        "1,5 -2\n1234,25 0,125",
        "# y x\n-2 1.5\n0.125 1234.25",
        "id,WKT\n1,POINT (1.5 -2)\n2,\"POINT (1234.25 0.125)\"",
    ] {
        assert_eq!(Sites::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}")).points, POINTS, "{text:?}");
    }
}

#[test]
fn decimal_commas_between_spaces_are_not_delimiters() {
    for (text, point) in
        [("1,5 2,5", (1.5, 2.5)), ("1,5 200", (1.5, 200.0)), ("1,5 200,5", (1.5, 200.5)), ("1, 5", (1.0, 5.0))]
    {
        assert_eq!(Sites::parse(text).unwrap().points, [point.into()]);
    }
}

#[test]
fn a_column_of_counts_follows_the_habit_of_its_table() {
    for (text, count) in [
        ("x;y;n\n1.200,5;2;1.500", Value::Integer(1500)),
        ("x,y,n\n\"1,200.5\",2,\"1,500\"", Value::Integer(1500)),
        ("x;y;n\n1,5;2;1 500", Value::Integer(1500)),
        ("x;y;n\n1,5;2;1,500", Value::Real(1.5)),
        ("x\ty\tn\n1,5\t2\t1,500", Value::Real(1.5)),
        ("x,y,n\n1,2,1.500", Value::Real(1.5)),
    ] {
        assert_eq!(Layer::parse(text).unwrap().column("n").unwrap().get(0), count, "{text:?}");
    }
    for text in [
        "x;y;n\n1;2;1.500",
        "x\ty\tn\n1,5\t2\t1.500",
        "x;y;n\n1.5;2;1.500",
        "x;y;n\n1.5;2;1,500",
        "WKT;n\nPOINT (1.5 2);1.500",
    ] {
        assert_refused(Layer::parse(text).unwrap().numbers("n"), "is ambiguous");
    }
}

#[test]
fn encodings_give_the_clean_result() {
    let text = "name\tx\ty\nPeñón\t1.5\t-2\nb\t1234.25\t0.125\n";
    let mut files = vec![text.chars().map(|c| c as u8).collect::<Vec<_>>()];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        files.extend([u16::to_le_bytes, u16::to_be_bytes].map(|bytes| text.encode_utf16().flat_map(bytes).collect()));
    }
    for bytes in files {
        let (_folder, path) = file("sites.csv", bytes);
        assert_eq!(Sites::read(path).unwrap().points, POINTS);
    }
}

#[test]
fn a_header_may_speak_of_longitude_and_latitude() {
    for header in ["lon,lat", "Latitude (deg),Longitude (deg)", "LAT,LNG", "lat,long"] {
        let layer = Layer::parse(&format!("{header}\n1,2")).unwrap();
        assert!(layer.is_headed_lon_lat() && !layer.crs.is_known(), "{header}");
    }
    for text in ["x,y\n1,2", "1,2", "easting,northing\n1,2", "lon,lat,x,y\n1,2,3,4"] {
        assert!(!Layer::parse(text).unwrap().is_headed_lon_lat(), "{text}");
    }
}

#[test]
fn sites_know_their_rows() {
    let sites = Sites::parse("Title\r\n\r\nx,y,note\r\n1,2,\"two\r\nlines\"\r\n\r\n\r\n3,4\r\n").unwrap();
    assert_eq!(sites.places, [Place::Row(4), Place::Row(8)]);
}

#[test]
fn a_row_of_data_is_no_comment_whatever_its_name() {
    for text in [
        "name,x,y\n# 2,1,2\n# by Ann, May, 2020\n# a remark,,\nb,3,4",
        "x,y,name\n# 5,6,a\n1,2,\"# 2\"\n3,4,b",
        "name;note;x;y\n# 2;deep;1;2\nb;;3;4",
        "name,WKT\n# 2,POINT (1 2)\n# a, b\nb,POINT (3 4)",
    ] {
        let layer = Layer::parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(texts(&layer, "name"), ["# 2", "b"], "{text:?}");
        let is_doubtful = matches!(layer.warnings[..], [Warning::LikeComment { place: Place::Row(2), .. }]);
        assert_eq!(is_doubtful, text.starts_with("name"), "{text:?}");
    }
    assert_eq!(texts(&Layer::parse("#-3,1.5,2\nb,3,4").unwrap(), "field_1"), ["#-3", "b"]);
    assert_refused(Layer::parse("name,x,y\n# 2,,2\nb,3,4"), "row 2: a number is missing");
    assert_eq!(proportions("name,note,area\n#1,deep,2\n# a remark\nb,,3").unwrap(), [2.0, 3.0]);
    assert_refused(proportions("name,area\n# May, 2020\nb,3"), "row 2: \"# May, 2020\" may be a comment or data");
}

#[test]
fn the_columns_of_old_cells_and_parts_are_left_behind() {
    for text in [
        "x,y,area,mass,id_1,lon,lat\n1,2,3.0,4.0,7,5,6",
        "id,site_x,site_y,area,mass,id_1,lon,lat\n0,1,2,3.0,4.0,7,5,6",
    ] {
        let sites = Sites::parse(text).unwrap();
        assert_eq!(sites.points, [(1.0, 2.0).into()]);
        assert_eq!(names(&sites.attributes), ["id_1", "lon", "lat"]);
    }
}

#[test]
fn doubtful_tables_are_refused_with_the_cause() {
    for (text, cause) in [
        ("x,y\n1,5,2,5", "row 2: row 1 has 2 fields, and this row has 4: a decimal comma"),
        ("x,y\n\"1,234\",2", "row 2: \"1,234\" is ambiguous"),
        ("x;y\n1.234;2.500", "row 2: \"1.234\" is ambiguous"),
        ("x;y\n1.5;2\n3;2,125", "row 3: \"2,125\" is ambiguous"),
        ("x;y\n1.5;2\n3;2,5", "row 3: \"2,5\" has a decimal comma"),
        ("1,0.5,0.25\n2,0.75,0.5", "the first may be an identifier"),
        ("Breite,Länge\n1,2", "cannot tell x and y"),
        ("x,x,y\n1,2,3", "column 1 (\"x\") or 2"),
        ("easting,northing,lon,lat\n1,2,3,4", "column 1 (\"easting\") or 3"),
        ("1.5,oops\n1,2", "row 1: expected two numbers"),
        ("x,y\n1,2\n3,", "row 3: a number is missing"),
        ("x,y\n1,2\n#N/A,3", "row 3: \"#N/A\" is not"),
        ("x,y\n1,2\n#####,3", "row 3: \"#####\" is not"),
        ("x,y\n1,2\n3,NaN", "row 3: \"NaN\" is not"),
        ("x,y\n1,1e999", "row 2: \"1e999\" is not"),
        ("x,y,note\n1,2,\"open\n3,4,b", "row 2: a quotation mark"),
        ("name,x,y\na,1,2\nTotal,1,2", "row 3: this looks like a row of totals"),
        ("id,name,x,y\n1,a,1,2\n,Total:,1,2", "row 3: this looks like a row of totals"),
        ("1,2\nx,y\n3,4", "row 1: numbers come before the header"),
        ("name x y\na 1 2\nb 7 3 4", "row 3"),
        ("x,y\n", "holds no points"),
        (" \n", "is empty"),
    ] {
        assert_refused(Sites::parse(text), cause);
    }
    assert_refused(Sites::parse(&"1,2\n".repeat(limits::SITES + 2)), "limit of 10000000");
}

fn proportions(text: &str) -> Result<Vec<f64>> {
    let (_folder, path) = file("areas.txt", text);
    read_proportions(path)
}

#[test]
fn a_list_may_be_one_long_row() {
    assert_eq!(proportions(&"2.50000000000000000000, ".repeat(50_000)).unwrap(), [2.5; 50_000]);
}

#[test]
fn lists_come_in_many_shapes() {
    for text in [
        "1\n2.5\n300\n",
        "1\n2,5\n300",
        "1,2.5,300",
        "1; 2,5; 300",
        "1 2.5 300",
        "[1,\n 2.5,300]",
        "Target areas\n1\n2.5\n300",
        "Area (m2)\n1\n2,5\n300",
        "area,\n1,\n2.5,\n300,",
        "x,y,area\n0,0,1\n0,1,2.5\n1,1,300",
        "district,people\nA,1\nB,2.5\nC,300",
    ] {
        assert_eq!(
            proportions(text).unwrap_or_else(|error| panic!("{text:?}: {error}")),
            [1.0, 2.5, 300.0],
            "{text:?}"
        );
    }
    for (text, cause) in [
        ("1\n0\n", "row 2: 0 is not positive"),
        ("1,5\n2,7\n3,2", "one number or two"),
        ("1,0.5\n2,0.7", "several columns"),
        ("area\nabout 1\n2", "row 2"),
        ("n/a\n2\n3", "row 1"),
        ("id\n1\n2", "identifiers"),
        ("area\n", "holds no numbers"),
    ] {
        assert_refused(proportions(text), cause);
    }
}
