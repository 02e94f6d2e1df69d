//! The names in a doc comment's tags.

use std::ops::Range;

use retentive_lens::NodeId;

use crate::builder::Builder;
use crate::identifier;
use crate::kind::Kind;

pub(super) struct Cursor<'b, 't> {
    pub builder: &'b mut Builder<'t>,
    pub text: &'t str,
    pub at: usize,
}

impl Cursor<'_, '_> {
    fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn eat(&mut self, expected: &str) -> bool {
        let is_there = self.rest().starts_with(expected);
        self.at += if is_there { expected.len() } else { 0 };
        is_there
    }

    /// Skips white space and the margins of lines.
    fn skip_space(&mut self) {
        let mut in_margin = false;
        let is_space = |&byte: &u8| {
            in_margin |= matches!(byte, b'\n' | b'\r');
            byte.is_ascii_whitespace() || (in_margin && matches!(byte, b'*' | b'/'))
        };
        self.at += self.rest().bytes().take_while(is_space).count();
    }

    fn word(&mut self) -> Option<Range<usize>> {
        let rest = self.rest();
        let length = rest.find(|character| !identifier::is_part(character)).unwrap_or(rest.len());
        rest.starts_with(identifier::is_start).then(|| {
            self.at += length;
            self.at - length..self.at
        })
    }

    fn identifier(&mut self) -> Option<NodeId> {
        self.word().map(|word| self.builder.add_leaf(word))
    }

    fn dotted_name(&mut self) -> Option<NodeId> {
        let start = self.at;
        let first = self.identifier()?;
        let mut name = self.builder.around(Kind::TypeName, first);
        while self.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(identifier::is_start)) {
            self.at += 1;
            let annotations = self.builder.run(Kind::Annotations, &[], self.at);
            let last = self.identifier()?;
            name = self.builder.add(Kind::QualifiedType, &[name, annotations, last], start..self.at);
        }
        Some(name)
    }

    /// What follows `@param`.
    pub fn parameter(&mut self) -> Option<(Kind, NodeId)> {
        self.skip_space();
        if !self.eat("<") {
            return Some((Kind::ParameterTag, self.identifier()?));
        }
        let name = self.identifier()?;
        self.eat(">").then_some((Kind::TypeParameterTag, name))
    }

    /// What follows `@throws`.
    pub fn thrown(&mut self) -> Option<NodeId> {
        self.skip_space();
        self.dotted_name()
    }

    /// `module/a.Type#member(int, String)`, of which most parts are optional. Returns a link's kind and children.
    pub fn link(&mut self) -> Option<(Kind, Vec<NodeId>)> {
        self.skip_space();
        let start = self.at;
        if self.word().is_some() && self.rest().starts_with('(') {
            self.at = start;
            return self.bare_member();
        }
        self.at = start;
        let mut qualifier = self.dotted_name();
        if qualifier.is_some() && self.eat("/") {
            qualifier = Some(self.dotted_name()?);
        }
        self.skip_type_arguments();
        let hash = self.at;
        if self.rest().starts_with("##") || !self.eat("#") {
            return (!self.rest().starts_with(['(', ':'])).then_some((Kind::TypeLink, vec![qualifier?]));
        }
        let qualifier = self.builder.run(Kind::LinkQualifier, qualifier.as_slice(), hash);
        Some((Kind::MemberLink, self.member(qualifier)?))
    }

    /// What follows `{@value`: a format, perhaps, and a field, with or without a `#`.
    pub fn value(&mut self) -> Option<(Kind, Vec<NodeId>)> {
        self.skip_space();
        if self.eat("\"") {
            self.at += self.rest().find('"')? + 1;
        } else if self.eat("%") {
            self.at += self.rest().find(char::is_whitespace)?;
        }
        self.skip_space();
        let start = self.at;
        let is_bare = self.word().is_some() && !self.rest().starts_with(['.', '#', '/']);
        self.at = start;
        if is_bare { self.bare_member() } else { self.link() }
    }

    /// What follows `@serialField`: a name, which is passed over, and its type.
    pub fn serial_field(&mut self) -> Option<(Kind, Vec<NodeId>)> {
        self.skip_space();
        self.word()?;
        self.link()
    }

    /// The names in the type arguments that stand here and end before `end`.
    pub fn type_arguments(&mut self, end: usize) -> Vec<NodeId> {
        let start = self.at;
        self.skip_type_arguments();
        let end = end.min(std::mem::replace(&mut self.at, start));
        let mut names = Vec::new();
        while let Some(next) = self.rest().chars().next().filter(|_| self.at < end) {
            if !self.eat("extends ") && !self.eat("super ") {
                match self.dotted_name() {
                    Some(name) => names.push(name),
                    None => self.at += next.len_utf8(),
                }
            }
        }
        names
    }

    fn bare_member(&mut self) -> Option<(Kind, Vec<NodeId>)> {
        let qualifier = self.builder.run(Kind::BareQualifier, &[], self.at);
        Some((Kind::BareMemberLink, self.member(qualifier)?))
    }

    fn member(&mut self, qualifier: NodeId) -> Option<Vec<NodeId>> {
        let name = self.identifier()?;
        let name_end = self.at;
        let types = if self.rest().starts_with('(') { Some(self.parameter_types()?) } else { None };
        let signature = self.builder.run(Kind::LinkSignature, types.as_slice(), name_end);
        Some(vec![qualifier, name, signature])
    }

    fn parameter_types(&mut self) -> Option<NodeId> {
        let start = self.at;
        let mut types = Vec::new();
        self.eat("(");
        self.skip_space();
        while !self.eat(")") {
            if !types.is_empty() && !self.eat(",") {
                return None;
            }
            self.skip_space();
            types.push(self.parameter_type()?);
            self.skip_space();
        }
        Some(self.builder.add(Kind::LinkTypes, &types, start..self.at))
    }

    /// A type, and the parameter's name if it is given. The name and type arguments are the text of the list.
    fn parameter_type(&mut self) -> Option<NodeId> {
        let start = self.at;
        let mut parsed = match self.word().and_then(|word| primitive_keyword(&self.text[word])) {
            Some(keyword) => self.builder.primitive(keyword, start..self.at),
            None => {
                self.at = start;
                self.dotted_name()?
            }
        };
        self.skip_type_arguments();
        loop {
            self.skip_space();
            let brackets = self.at;
            let kind = match () {
                () if self.eat("[]") || self.eat("\\[\\]") => Kind::ArrayType,
                () if self.eat("...") => Kind::VarargsType,
                () => break,
            };
            let annotations = self.builder.run(Kind::Annotations, &[], brackets);
            parsed = self.builder.add(kind, &[parsed, annotations], start..self.at);
        }
        self.word();
        Some(parsed)
    }

    fn skip_type_arguments(&mut self) {
        let mut depth = 0_usize;
        for (offset, character) in
            self.rest().char_indices().take_while(|(_, character)| !matches!(character, '}' | '\n'))
        {
            match character {
                '<' => depth += 1,
                '>' if depth == 1 => return self.at += offset + 1,
                '>' if depth > 1 => depth -= 1,
                _ if depth == 0 => return,
                _ => {}
            }
        }
    }
}

fn primitive_keyword(word: &str) -> Option<Kind> {
    Some(match word {
        "boolean" => Kind::Boolean,
        "byte" => Kind::Byte,
        "short" => Kind::Short,
        "char" => Kind::Char,
        "int" => Kind::Int,
        "long" => Kind::Long,
        "float" => Kind::Float,
        "double" => Kind::Double,
        _ => return None,
    })
}
