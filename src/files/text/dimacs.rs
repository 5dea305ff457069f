//! The text formats of the 9th DIMACS challenge: arcs (`.gr`) and coordinates (`.co`).

use super::TextError;

/// Nodes that a header may claim beyond those that its arcs could mention.
const MAX_ISOLATED: u64 = 10_000_000;
const MAX_EXACT: u64 = 1 << 53;

/// The lines `a TAIL HEAD WEIGHT` of a graph, or the lines `v NODE X Y` of its coordinates.
#[derive(Debug, Default, PartialEq)]
pub struct Dimacs {
    pub num_nodes: usize,
    /// Tail and head, or the node alone, for each line in turn.
    pub nodes: Vec<i64>,
    /// The weight, or x and y, for each line in turn.
    pub numbers: Vec<f64>,
}

/// What tells the two kinds of file apart.
struct Kind {
    tag: u8,
    header: &'static str,
    record: &'static str,
    nodes_per_line: usize,
}

const GRAPH: Kind = Kind { tag: b'a', header: "p sp NODES ARCS", record: "a TAIL HEAD WEIGHT", nodes_per_line: 2 };
const COORDINATES: Kind = Kind { tag: b'v', header: "p aux sp co NODES", record: "v NODE X Y", nodes_per_line: 1 };

impl Dimacs {
    /// Lines must end in `\n`, with or without `\r`.
    pub fn parse_graph(text: &[u8]) -> Result<Self, TextError> {
        Self::parse(text, &GRAPH)
    }

    pub fn parse_coordinates(text: &[u8]) -> Result<Self, TextError> {
        Self::parse(text, &COORDINATES)
    }

    fn parse(text: &[u8], kind: &Kind) -> Result<Self, TextError> {
        let mut file = Self::default();
        let (mut promised, mut found, mut last_line) = (None, 0, 1);
        let (mut rest, mut line) = (text, 0);
        while !rest.is_empty() {
            line += 1;
            if promised.is_some_and(|count| found < count)
                && let Some(after) = file.read_plain_record(rest, kind)
            {
                (rest, found, last_line) = (after, found + 1, line);
                continue;
            }
            let (text_line, after) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len()));
            rest = after.get(1..).unwrap_or_default();
            let mut words = text_line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
            let Some(tag) = words.next() else { continue };
            last_line = line;
            let outcome = match (tag[0].to_ascii_lowercase(), tag.len(), promised) {
                (b'c', ..) => Ok(()),
                (b'p', 1, None) => file.read_header(words, kind, text.len()).map(|count| promised = Some(count)),
                (b'p', 1, Some(_)) => Err("a second 'p' line".into()),
                (tag, 1, Some(count)) if tag == kind.tag => {
                    found += 1;
                    if found > count {
                        Err(format!("more '{}' lines than the {count} that the 'p' line promises", tag as char))
                    } else {
                        file.read_record(words, kind)
                    }
                }
                (.., Some(_)) => Err(format!("expected '{}', found {}", kind.record, quote(text_line))),
                (.., None) => Err(format!("expected '{}', found {}", kind.header, quote(text_line))),
            };
            outcome.map_err(|cause| TextError { line, cause })?;
        }
        let cause = match promised {
            None => format!("there is no '{}' line", kind.header),
            Some(count) if found < count => {
                format!("the file is truncated: it has {found} of the {count} '{}' lines promised", kind.tag as char)
            }
            Some(_) => return Ok(file),
        };
        Err(TextError { line: last_line, cause })
    }

    /// Returns the number of records promised.
    fn read_header<'a>(
        &mut self,
        words: impl Iterator<Item = &'a [u8]>,
        kind: &Kind,
        bytes: usize,
    ) -> Result<u64, String> {
        let words: Vec<Vec<u8>> = words.take(6).map(<[u8]>::to_ascii_lowercase).collect();
        let words: Vec<&[u8]> = words.iter().map(Vec::as_slice).collect();
        let counts = match (kind.tag, &words[..]) {
            (b'a', [b"sp", nodes, arcs]) => whole(nodes).zip(whole(arcs)),
            (b'v', [b"aux", b"sp", b"co", nodes]) => whole(nodes).zip(whole(nodes)),
            _ => None,
        };
        let (nodes, records) = counts.ok_or_else(|| format!("expected '{}'", kind.header))?;
        let room = records.min(bytes as u64 / 8 + 1);
        if nodes > 2 * room + MAX_ISOLATED {
            return Err(format!(
                "the header claims {nodes} nodes, over {MAX_ISOLATED} more than the file's lines could mention"
            ));
        }
        self.num_nodes = nodes as usize;
        self.nodes.reserve(room as usize * kind.nodes_per_line);
        self.numbers.reserve(room as usize * (3 - kind.nodes_per_line));
        Ok(records)
    }

    /// The usual line in one pass: single spaces and short integers. Returns the text after it, or
    /// `None` to leave the line to [`Dimacs::read_record`].
    #[inline]
    fn read_plain_record<'a>(&mut self, text: &'a [u8], kind: &Kind) -> Option<&'a [u8]> {
        let mut rest = text.strip_prefix(&[kind.tag])?;
        let mut values = [0i64; 3];
        for value in &mut values {
            rest = rest.strip_prefix(b" ")?;
            let (digits, sign) = rest.strip_prefix(b"-").map_or((rest, 1), |digits| (digits, -1));
            let mut length = 0;
            while let Some(digit) = digits.get(length).filter(|byte| length < 15 && byte.is_ascii_digit()) {
                *value = *value * 10 + i64::from(digit - b'0');
                length += 1;
            }
            *value *= sign;
            rest = digits.get(length..).filter(|_| length > 0)?;
        }
        let (nodes, numbers) = values.split_at(kind.nodes_per_line);
        let known = nodes.iter().all(|node| (1..=self.num_nodes as i64).contains(node));
        let after = rest.strip_prefix(b"\n").filter(|_| known)?;
        nodes.iter().for_each(|&node| self.nodes.push(node));
        numbers.iter().for_each(|&number| self.numbers.push(number as f64));
        Some(after)
    }

    fn read_record<'a>(&mut self, mut words: impl Iterator<Item = &'a [u8]>, kind: &Kind) -> Result<(), String> {
        for field in 0..3 {
            let word = words.next().ok_or_else(|| format!("too few fields for '{}'", kind.record))?;
            if field < kind.nodes_per_line {
                let node = whole(word).filter(|node| (1..=self.num_nodes as u64).contains(node));
                let node = node.ok_or_else(|| format!("node {} is not in 1..{}", quote(word), self.num_nodes))?;
                self.nodes.push(node as i64);
            } else {
                self.numbers.push(number(word)?);
            }
        }
        words.next().map_or(Ok(()), |_| Err(format!("too many fields for '{}'", kind.record)))
    }
}

/// Digits only. A value too large for `u64` comes back as the largest.
#[inline]
fn whole(word: &[u8]) -> Option<u64> {
    let add = |value: u64, byte: &u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add(u64::from(byte - b'0')))
    };
    word.iter().try_fold(0, add).filter(|_| !word.is_empty())
}

#[inline]
fn number(word: &[u8]) -> Result<f64, String> {
    let digits = word.strip_prefix(b"-").or_else(|| word.strip_prefix(b"+")).unwrap_or(word);
    match whole(digits) {
        Some(value) if value > MAX_EXACT => Err(format!("{} is beyond 2^53, so costs would not be exact", quote(word))),
        Some(value) => Ok(if word[0] == b'-' { -(value as f64) } else { value as f64 }),
        None => {
            let value = str::from_utf8(word).ok().and_then(|text| text.parse::<f64>().ok());
            value.filter(|&value| value > f64::NEG_INFINITY).ok_or_else(|| format!("{} is not a number", quote(word)))
        }
    }
}

fn quote(text: &[u8]) -> String {
    format!("{:?}", String::from_utf8_lossy(&text[..text.len().min(40)]).trim())
}
