//! Haskell's string literals.

use std::fmt::{self, Write};

/// The names of the characters up to the space, by code.
const NAMES: [&str; 33] = [
    "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "BEL", "BS", "HT", "LF", "VT", "FF", "CR", "SO", "SI", "DLE",
    "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US", "SP",
];

/// The letters that stand for the codes from 7 on.
const LETTERS: &str = "abtnvfr";

/// Reads the rest of a literal after its opening quote, and leaves `rest` behind it or behind the fault.
pub fn read(rest: &mut &str) -> Result<String, &'static str> {
    let mut value = String::new();
    loop {
        match take(rest).filter(|&character| character != '\n').ok_or("this string is not closed")? {
            '"' => return Ok(value),
            '\\' if rest.starts_with('&') => *rest = &rest[1..],
            '\\' if rest.starts_with(char::is_whitespace) => {
                *rest = rest.trim_start().strip_prefix('\\').ok_or("a gap in a string ends with a backslash")?;
            }
            '\\' => value.push(escape(rest).ok_or("this string has an escape that stands for no character")?),
            plain => value.push(plain),
        }
    }
}

fn take(rest: &mut &str) -> Option<char> {
    let mut characters = rest.chars();
    let first = characters.next();
    *rest = characters.as_str();
    first
}

fn escape(rest: &mut &str) -> Option<char> {
    // `SOH` comes before `SO`, so the longer name wins.
    let mut names = (0..).zip(NAMES).chain([(127, "DEL")]);
    if let Some((code, after)) = names.find_map(|(code, name)| Some((code, rest.strip_prefix(name)?))) {
        *rest = after;
        return char::from_u32(code);
    }
    if rest.starts_with(|first: char| first.is_ascii_digit()) {
        return numeric(rest, 10);
    }
    match take(rest)? {
        'x' => numeric(rest, 16),
        'o' => numeric(rest, 8),
        '^' => take(rest).filter(|letter| ('@'..='_').contains(letter)).map(|letter| char::from(letter as u8 - b'@')),
        quoted @ ('\\' | '"' | '\'') => Some(quoted),
        letter => LETTERS.find(letter).map(|position| char::from(7 + position as u8)),
    }
}

fn numeric(rest: &mut &str, radix: u32) -> Option<char> {
    let (digits, after) = rest.split_at(rest.find(|digit: char| !digit.is_digit(radix)).unwrap_or(rest.len()));
    *rest = after;
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}

/// The literal for a value.
pub fn quoted(value: &str) -> String {
    let mut literal = String::new();
    let _ = write(value, &mut literal);
    literal
}

/// Writes a literal as `show` does: in ASCII, with `\&` where an escape would run on into the next character.
pub(crate) fn write(value: &str, output: &mut impl Write) -> fmt::Result {
    output.write_char('"')?;
    let mut characters = value.chars().peekable();
    while let Some(character) = characters.next() {
        let code = character as usize;
        match character {
            '"' | '\\' => write!(output, "\\{character}")?,
            ' '..='~' => output.write_char(character)?,
            '\x07'..='\r' => write!(output, "\\{}", &LETTERS[code - 7..][..1])?,
            '\0'..='\x1f' => write!(output, "\\{}", NAMES[code])?,
            '\x7f' => output.write_str("\\DEL")?,
            _ => write!(output, "\\{code}")?,
        }
        if matches!((character, characters.peek()), ('\u{80}'.., Some('0'..='9')) | ('\x0e', Some('H'))) {
            output.write_str("\\&")?;
        }
    }
    output.write_char('"')
}
