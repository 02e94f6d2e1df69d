//! The values of literals (JLS 3.10).

use jrefactor_java::{Kind, Node};

use crate::types::Primitive;

pub(crate) fn number_type(literal: Node<'_>) -> Primitive {
    match (literal.kind(), text_of(literal).bytes().last().map(|last| last.to_ascii_lowercase())) {
        (Kind::IntegerLiteral, Some(b'l')) => Primitive::Long,
        (Kind::IntegerLiteral, _) => Primitive::Int,
        (_, Some(b'f')) => Primitive::Float,
        _ => Primitive::Double,
    }
}

pub(crate) fn text_of(literal: Node<'_>) -> &str {
    literal.child(0).map_or("", Node::text)
}

fn digits_of(text: &str) -> String {
    text.chars().filter(|&character| character != '_').collect::<String>().to_ascii_lowercase()
}

/// The bits of an integer literal.
pub(crate) fn integer(text: &str) -> Option<i64> {
    let digits = digits_of(text);
    let (digits, radix) = match digits.trim_end_matches('l') {
        digits if digits.starts_with("0x") => (&digits[2..], 16),
        digits if digits.starts_with("0b") => (&digits[2..], 2),
        digits if digits.starts_with('0') => (digits, 8),
        digits => (digits, 10),
    };
    u64::from_str_radix(digits, radix).ok().map(|bits| bits as i64)
}

/// A `float` is rounded once, from the text, and then widened.
pub(crate) fn floating(text: &str, type_: Primitive) -> Option<f64> {
    let digits = digits_of(text);
    let digits = digits.strip_suffix(['f', 'd']).unwrap_or(&digits);
    match digits.strip_prefix("0x") {
        Some(hexadecimal) => hexadecimal_floating(hexadecimal),
        None if type_ == Primitive::Float => digits.parse::<f32>().ok().map(f64::from),
        None => digits.parse().ok(),
    }
}

fn hexadecimal_floating(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let significand = u128::from_str_radix(&format!("{whole}{fraction}"), 16).ok()?;
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(4 * i32::try_from(fraction.len()).ok()?)?;
    // In two steps, since the power alone may be too small for a `double`.
    Some(significand as f64 * 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2))
}

/// The UTF-16 units that the text between a literal's quotes stands for.
pub(crate) fn unescaped(text: &str) -> Option<Vec<u16>> {
    let mut rest = without_unicode_escapes(text)?.into_iter().peekable();
    let mut units = Vec::new();
    let octal = |unit: &u16| char::from_u32(u32::from(*unit))?.to_digit(8).map(|digit| digit as u16);
    while let Some(unit) = rest.next() {
        if unit != u16::from(b'\\') {
            units.push(unit);
            continue;
        }
        let escape = rest.next()?;
        units.push(match (u8::try_from(escape).ok()?, octal(&escape)) {
            (_, Some(first)) => (0..if first < 4 { 2 } else { 1 }).fold(first, |value, _| {
                rest.next_if(|it| octal(it).is_some())
                    .and_then(|it| octal(&it))
                    .map_or(value, |digit| value * 8 + digit)
            }),
            (b'\n', _) => continue,
            (b'b', _) => 8,
            (b't', _) => 9,
            (b'n', _) => 10,
            (b'f', _) => 12,
            (b'r', _) => 13,
            (b's', _) => 32,
            _ => escape,
        });
    }
    Some(units)
}

/// JLS 3.3: these are replaced before any other escape is read.
fn without_unicode_escapes(mut text: &str) -> Option<Vec<u16>> {
    let mut units = Vec::new();
    while let Some((before, after)) = text.split_once('\\') {
        units.extend(before.encode_utf16());
        text = if after.starts_with('u') {
            let (digits, rest) = after.trim_start_matches('u').split_at_checked(4)?;
            units.push(u16::from_str_radix(digits, 16).ok()?);
            rest
        } else {
            let rest = after.strip_prefix('\\');
            units.extend(std::iter::repeat_n(u16::from(b'\\'), if rest.is_some() { 2 } else { 1 }));
            rest.unwrap_or(after)
        };
    }
    units.extend(text.encode_utf16());
    Some(units)
}

/// As `Double.toString` and `Float.toString` write a number, given its shortest digits as `{:e}` prints them.
pub(crate) fn java_floating_text(scientific: &str) -> String {
    let Some((significand, exponent)) = scientific.split_once('e') else {
        return scientific.replace("inf", "Infinity");
    };
    let (sign, significand) = significand.split_at(usize::from(significand.starts_with('-')));
    let digits = significand.replace('.', "");
    let with_point = |digits: &str, whole: usize| {
        let padded = format!("{digits:0<width$}", width = whole + 1);
        format!("{sign}{}.{}", &padded[..whole], &padded[whole..])
    };
    match exponent.parse::<i32>().unwrap_or_default() {
        exponent @ 0..7 => with_point(&digits, exponent as usize + 1),
        exponent @ -3..0 => with_point(&("0".repeat(exponent.unsigned_abs() as usize) + &digits), 1),
        exponent => format!("{}E{exponent}", with_point(&digits, 1)),
    }
}
