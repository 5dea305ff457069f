//! Lines in well-known text, such as `LINESTRING (0 0, 1 1)`.

use wkt::Wkt;

/// The x and y of each point, with the parts of a multi-line one after the other. `None` for any other text.
pub fn parse_line(text: &str) -> Option<Vec<[f64; 2]>> {
    // PostGIS puts `SRID=4326;` in front.
    let text = text.rsplit(';').next()?.trim_start();
    // Only collections nest, and their depth would be that of the parser's stack.
    if !text.starts_with(['L', 'l', 'M', 'm']) {
        return None;
    }
    let parts = match text.parse::<Wkt<f64>>().ok()? {
        Wkt::LineString(line) => vec![line],
        Wkt::MultiLineString(lines) => lines.into_inner().0,
        _ => return None,
    };
    let points: Vec<[f64; 2]> = parts.iter().flat_map(|part| part.coords()).map(|at| [at.x, at.y]).collect();
    points.as_flattened().iter().all(|value| value.is_finite()).then_some(points)
}
