//! Reads the text formats of the 9th DIMACS challenge: graphs (`.gr`) and the coordinates of their nodes (`.co`).
//!
//! Both have comments, then one header that promises a number of records, and then a record on each line:
//!
//! ```text
//! c a graph            c its coordinates
//! p sp 2 1             p aux sp co 2
//! a 1 2 803            v 1 -73530767 41085396
//!                      v 2 -73530538 41086098
//! ```

use super::{MAX_EXACT_INTEGER, TextError};

/// A header may claim this many nodes beyond those that the records could mention. Without a limit, a tiny file could
/// ask for gigabytes of memory.
const MAX_ISOLATED_NODES: u64 = 10_000_000;
/// In both kinds of file, a record has this many fields after its letter. The nodes come first.
const FIELDS_PER_RECORD: usize = 3;
const SHORTEST_RECORD_BYTES: u64 = "a 1 1 1\n".len() as u64;

/// The records of a graph or of its coordinates, in the order of the file.
#[derive(Debug, Default, PartialEq)]
pub struct DimacsFile {
    /// Nodes are numbered from 1 up to this.
    pub num_nodes: usize,
    /// For each record in turn: the tail and the head of an arc, or the node that coordinates belong to.
    pub nodes: Vec<i64>,
    /// For each record in turn: the weight of an arc, or x and y.
    pub numbers: Vec<f64>,
}

impl DimacsFile {
    /// Reads a `.gr` file. Its lines may end in `\n` or in `\r\n`.
    pub fn parse_graph(text: &[u8]) -> Result<Self, TextError> {
        DimacsParser::new(&GRAPH, text).parse(text)
    }

    /// Reads a `.co` file, likewise.
    pub fn parse_coordinates(text: &[u8]) -> Result<Self, TextError> {
        DimacsParser::new(&COORDINATES, text).parse(text)
    }
}

/// What differs between the two kinds of file.
struct DimacsSyntax {
    /// The letter that starts a record.
    record_letter: u8,
    nodes_per_record: usize,
    /// The form of the header, for messages.
    header: &'static str,
    /// The form of a record, for messages.
    record: &'static str,
}

const GRAPH: DimacsSyntax =
    DimacsSyntax { record_letter: b'a', nodes_per_record: 2, header: "p sp NODES ARCS", record: "a TAIL HEAD WEIGHT" };
const COORDINATES: DimacsSyntax =
    DimacsSyntax { record_letter: b'v', nodes_per_record: 1, header: "p aux sp co NODES", record: "v NODE X Y" };

struct DimacsParser {
    syntax: &'static DimacsSyntax,
    /// The most records that a text of this length could hold.
    most_records: u64,
    /// The number of records that the header promises, once the header has been read.
    promised_records: Option<u64>,
    records_read: u64,
    file: DimacsFile,
}

impl DimacsParser {
    fn new(syntax: &'static DimacsSyntax, text: &[u8]) -> Self {
        let most_records = text.len() as u64 / SHORTEST_RECORD_BYTES + 1;
        Self { syntax, most_records, promised_records: None, records_read: 0, file: DimacsFile::default() }
    }

    fn parse(mut self, text: &[u8]) -> Result<DimacsFile, TextError> {
        let mut rest = text;
        let mut line = 0;
        // A file that ends too soon is blamed on its last line that is not blank.
        let mut last_filled_line = 1;
        while !rest.is_empty() {
            line += 1;
            if self.expects_record()
                && let Some(after_record) = self.read_plain_record(rest)
            {
                rest = after_record;
                last_filled_line = line;
                continue;
            }
            let line_end = rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len());
            let line_text = &rest[..line_end];
            rest = rest.get(line_end + 1..).unwrap_or_default();
            if !line_text.trim_ascii().is_empty() {
                last_filled_line = line;
                self.read_line(line_text).map_err(|cause| TextError { line, cause })?;
            }
        }
        self.check_complete().map_err(|cause| TextError { line: last_filled_line, cause })?;
        Ok(self.file)
    }

    #[inline]
    fn expects_record(&self) -> bool {
        self.promised_records.is_some_and(|promised| self.records_read < promised)
    }

    /// The fast way to read the usual record, which has single spaces and short integers. Returns the text after it.
    ///
    /// For any other line this changes nothing and returns `None`, and [`Self::read_line`] takes over.
    #[inline]
    fn read_plain_record<'a>(&mut self, text: &'a [u8]) -> Option<&'a [u8]> {
        let mut rest = text.strip_prefix(&[self.syntax.record_letter])?;
        let mut fields = [0; FIELDS_PER_RECORD];
        for field in &mut fields {
            rest = rest.strip_prefix(b" ")?;
            *field = take_short_integer(&mut rest)?;
        }
        let after_record = rest.strip_prefix(b"\n")?;

        let (nodes, numbers) = fields.split_at(self.syntax.nodes_per_record);
        let known_nodes = 1..=self.file.num_nodes as i64;
        if !nodes.iter().all(|node| known_nodes.contains(node)) {
            return None;
        }
        for &node in nodes {
            self.file.nodes.push(node);
        }
        for &number in numbers {
            self.file.numbers.push(number as f64);
        }
        self.records_read += 1;
        Some(after_record)
    }

    /// Reads a line of any kind that is not blank. The error is the cause to tell the user.
    fn read_line(&mut self, line_text: &[u8]) -> Result<(), String> {
        let mut words = line_text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let first_word = words.next().unwrap_or_default();
        let is_comment = matches!(first_word, [b'c' | b'C', ..]);
        let is_header = first_word.eq_ignore_ascii_case(b"p");
        let is_record = first_word.eq_ignore_ascii_case(&[self.syntax.record_letter]);

        match self.promised_records {
            _ if is_comment => Ok(()),
            None if is_header => self.read_header(words),
            None => Err(format!("expected '{}', found {}", self.syntax.header, quote(line_text))),
            Some(_) if is_header => Err("a second 'p' line".into()),
            Some(_) if !is_record => Err(format!("expected '{}', found {}", self.syntax.record, quote(line_text))),
            Some(promised) if self.records_read == promised => {
                let letter = char::from(self.syntax.record_letter);
                Err(format!("more '{letter}' lines than the {promised} that the 'p' line promises"))
            }
            Some(_) => self.read_record(words),
        }
    }

    /// Reads the words after the header's `p`.
    fn read_header<'a>(&mut self, words: impl Iterator<Item = &'a [u8]>) -> Result<(), String> {
        /// One more than the longer header has, which is enough to see that a line has too many.
        const MAX_WORDS: usize = 5;

        let lowercase: Vec<Vec<u8>> = words.take(MAX_WORDS).map(<[u8]>::to_ascii_lowercase).collect();
        let words: Vec<&[u8]> = lowercase.iter().map(Vec::as_slice).collect();
        let malformed = || format!("expected '{}'", self.syntax.header);
        let (nodes_word, records_word) = match (self.syntax.record_letter, &words[..]) {
            (b'a', [b"sp", nodes, arcs]) => (nodes, arcs),
            (b'v', [b"aux", b"sp", b"co", nodes]) => (nodes, nodes),
            _ => return Err(malformed()),
        };
        let num_nodes = parse_digits(nodes_word).ok_or_else(malformed)?;
        let promised_records = parse_digits(records_word).ok_or_else(malformed)?;

        // The header may lie, so it is believed only as far as the length of the text bears it out.
        let possible_records = promised_records.min(self.most_records);
        if num_nodes > 2 * possible_records + MAX_ISOLATED_NODES {
            return Err(format!(
                "the header claims {num_nodes} nodes, over {MAX_ISOLATED_NODES} more than the file's lines could mention"
            ));
        }
        let numbers_per_record = FIELDS_PER_RECORD - self.syntax.nodes_per_record;
        self.file.num_nodes = num_nodes as usize;
        self.file.nodes.reserve(possible_records as usize * self.syntax.nodes_per_record);
        self.file.numbers.reserve(possible_records as usize * numbers_per_record);
        self.promised_records = Some(promised_records);
        Ok(())
    }

    /// Reads the words after a record's letter.
    fn read_record<'a>(&mut self, mut words: impl Iterator<Item = &'a [u8]>) -> Result<(), String> {
        for field in 0..FIELDS_PER_RECORD {
            let word = words.next().ok_or_else(|| format!("too few fields for '{}'", self.syntax.record))?;
            if field < self.syntax.nodes_per_record {
                self.file.nodes.push(parse_node(word, self.file.num_nodes)?);
            } else {
                self.file.numbers.push(parse_number(word)?);
            }
        }
        if words.next().is_some() {
            return Err(format!("too many fields for '{}'", self.syntax.record));
        }
        self.records_read += 1;
        Ok(())
    }

    fn check_complete(&self) -> Result<(), String> {
        let Some(promised) = self.promised_records else {
            return Err(format!("there is no '{}' line", self.syntax.header));
        };
        let read = self.records_read;
        if read < promised {
            let letter = char::from(self.syntax.record_letter);
            return Err(format!("the file is truncated: it has {read} of the {promised} '{letter}' lines promised"));
        }
        Ok(())
    }
}

/// Takes an integer, perhaps with a minus sign, from the start of `rest`. Of a long one, the last digits stay in
/// `rest`.
#[inline]
fn take_short_integer(rest: &mut &[u8]) -> Option<i64> {
    /// Every integer of this many digits is below 2^53, so it needs no check that it is exact.
    const MAX_DIGITS: usize = 15;

    let is_negative = rest.first() == Some(&b'-');
    let digits = if is_negative { &rest[1..] } else { *rest };
    let mut value = 0;
    let mut length = 0;
    while length < MAX_DIGITS
        && let Some(digit @ b'0'..=b'9') = digits.get(length)
    {
        value = value * 10 + i64::from(digit - b'0');
        length += 1;
    }
    if length == 0 {
        return None;
    }
    *rest = &digits[length..];
    Some(if is_negative { -value } else { value })
}

/// The value of a word that has only digits. A value too large for `u64` comes back as `u64::MAX`.
#[inline]
fn parse_digits(word: &[u8]) -> Option<u64> {
    if word.is_empty() {
        return None;
    }
    let mut value: u64 = 0;
    for byte in word {
        if !byte.is_ascii_digit() {
            return None;
        }
        value = value.saturating_mul(10).saturating_add(u64::from(byte - b'0'));
    }
    Some(value)
}

#[inline]
fn parse_node(word: &[u8], num_nodes: usize) -> Result<i64, String> {
    match parse_digits(word) {
        Some(node) if (1..=num_nodes as u64).contains(&node) => Ok(node as i64),
        _ => Err(format!("node {} is not in 1..{num_nodes}", quote(word))),
    }
}

/// Reads a weight or a coordinate. It may be a float or `inf`, but neither NaN nor `-inf`.
#[inline]
fn parse_number(word: &[u8]) -> Result<f64, String> {
    let unsigned = match word {
        [b'-' | b'+', unsigned @ ..] => unsigned,
        _ => word,
    };
    if let Some(integer) = parse_digits(unsigned) {
        if integer > MAX_EXACT_INTEGER {
            return Err(format!("{} is beyond 2^53, so costs would not be exact", quote(word)));
        }
        let magnitude = integer as f64;
        return Ok(if word.starts_with(b"-") { -magnitude } else { magnitude });
    }
    match str::from_utf8(word).map(str::parse::<f64>) {
        Ok(Ok(value)) if value > f64::NEG_INFINITY => Ok(value),
        _ => Err(format!("{} is not a number", quote(word))),
    }
}

/// Puts the start of a word or a line in quotes, for a message.
fn quote(text: &[u8]) -> String {
    /// Enough for a usual record.
    const MAX_BYTES: usize = 40;

    let start = &text[..text.len().min(MAX_BYTES)];
    format!("{:?}", String::from_utf8_lossy(start).trim())
}
