//! Unicode escapes (JLS 3.3), which may stand for any character of a file, even one that ends a comment.

/// A text with its escapes translated, and the way back to its positions.
pub(crate) struct Translated {
    pub text: String,
    /// After each escape: the position in the translation, and that in the original.
    anchors: Vec<(usize, usize)>,
}

impl Translated {
    pub fn original_position(&self, position: usize) -> usize {
        let passed = self.anchors.partition_point(|anchor| anchor.0 <= position);
        passed.checked_sub(1).map_or(position, |last| self.anchors[last].1 + position - self.anchors[last].0)
    }
}

/// `None` if the text has no escape. A malformed one is left as it is.
pub(crate) fn translate(text: &str) -> Option<Translated> {
    let mut translated = Translated { text: String::new(), anchors: Vec::new() };
    let mut copied = 0;
    for start in memchr::memmem::find_iter(text.as_bytes(), b"\\u") {
        if start < copied
            || text.as_bytes()[copied..start].iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
        {
            continue;
        }
        let Some((character, end)) = character_at(text, start) else { continue };
        translated.text.push_str(&text[copied..start]);
        translated.text.push(character);
        translated.anchors.push((translated.text.len(), end));
        copied = end;
    }
    (copied > 0).then(|| {
        translated.text.push_str(&text[copied..]);
        translated
    })
}

/// The character that the escape or surrogate pair at `start` stands for, and where it ends.
fn character_at(text: &str, start: usize) -> Option<(char, usize)> {
    let (unit, end) = unit_at(text, start)?;
    if let Some(character) = char::from_u32(u32::from(unit)) {
        return Some((character, end));
    }
    let pair = unit_at(text, end).and_then(|(low, end)| Some((char::decode_utf16([unit, low]).next()?.ok()?, end)));
    Some(pair.unwrap_or((char::REPLACEMENT_CHARACTER, end)))
}

fn unit_at(text: &str, start: usize) -> Option<(u16, usize)> {
    let rest = text[start..].strip_prefix("\\u")?.trim_start_matches('u');
    let digits = rest.get(..4).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()))?;
    Some((u16::from_str_radix(digits, 16).ok()?, text.len() - rest.len() + 4))
}
