//! Reads the shape of an edge from a cell in well-known text (WKT), such as `LINESTRING (0 0, 1 1)`.

use wkt::Wkt;

/// The x and y of each point of a `LINESTRING`, or of all parts of a `MULTILINESTRING` one after the other.
///
/// Returns `None` for any other text, and for a line with a coordinate that is not finite.
pub fn parse_linestring(text: &str) -> Option<Vec<[f64; 2]>> {
    // PostGIS puts the coordinate system in front, as in `SRID=4326;LINESTRING (0 0, 1 1)`.
    let geometry = text.rsplit(';').next()?.trim_start();
    // The first letter keeps a `GEOMETRYCOLLECTION` from the parser. Collections can nest, and the parser is
    // recursive, so a deep one would overflow the stack.
    if !geometry.starts_with(['L', 'l', 'M', 'm']) {
        return None;
    }
    let parts = match geometry.parse::<Wkt<f64>>().ok()? {
        Wkt::LineString(line) => vec![line],
        Wkt::MultiLineString(multiline) => {
            let (lines, _dimension) = multiline.into_inner();
            lines
        }
        _ => return None,
    };
    let points: Vec<[f64; 2]> = parts.iter().flat_map(|part| part.coords()).map(|point| [point.x, point.y]).collect();
    let all_finite = points.as_flattened().iter().all(|value| value.is_finite());
    all_finite.then_some(points)
}
