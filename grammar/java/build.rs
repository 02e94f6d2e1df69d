//! Checks `java.lens`, and generates from it the Rust types that name its constructors and fields.

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::path::Path;

use retentive_lens::{Constructor, Count, FieldType, Lens, Side, Tag, Template};

type Constructors<'a> = Vec<(Tag, &'a Constructor)>;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=java.lens");
    let text = std::fs::read_to_string("java.lens")?;
    let lens = Lens::parse(&text)
        .and_then(|lens| lens.check()?.into_iter().next().map_or(Ok(lens), Err))
        .map_err(|error| format!("java.lens:{}: {error}", text[..error.span.start].matches('\n').count() + 1))?;
    let (source, view) = (constructors(&lens, Side::Source), constructors(&lens, Side::View));
    let symbols = symbol_types(&view);
    let nodes: Constructors<'_> =
        view.iter().filter(|(_, node)| !symbols.contains_key(&*node.type_name)).copied().collect();
    let enums: String = symbols.iter().map(|(name, members)| symbol_enum(name, members)).collect();
    let code = [
        source_tags(&source),
        kinds(&nodes),
        fields(&nodes),
        enums,
        syntax(&nodes, &symbols),
        constructors_of_code(&nodes, &symbols),
    ];
    Ok(std::fs::write(Path::new(&std::env::var("OUT_DIR")?).join("generated.rs"), code.concat())?)
}

fn constructors(lens: &Lens, side: Side) -> Constructors<'_> {
    lens.tags(lens.first_relation(), side).into_iter().filter_map(|tag| Some((tag, lens.constructor(tag)?))).collect()
}

/// The types whose constructors have no fields. They become plain enums.
fn symbol_types<'a>(view: &Constructors<'a>) -> BTreeMap<&'a str, Constructors<'a>> {
    let mut types: BTreeMap<&str, Constructors<'_>> = BTreeMap::new();
    for &(tag, constructor) in view {
        types.entry(&constructor.type_name).or_default().push((tag, constructor));
    }
    let has_no_field =
        |constructor: &Constructor| matches!(&constructor.template, Template::Fixed(gaps) if gaps.len() == 1);
    types.retain(|_, members| members.iter().all(|(_, constructor)| has_no_field(constructor)));
    types
}

fn each(constructors: &Constructors<'_>, line: impl Fn(u16, &Constructor) -> String) -> String {
    constructors.iter().map(|(tag, constructor)| line(tag.0, constructor) + "\n").collect()
}

fn source_tags(source: &Constructors<'_>) -> String {
    let to_tag = each(source, |tag, node| format!("CstKind::{} => {tag},", node.name));
    let to_kind = each(source, |tag, node| format!("{tag} => CstKind::{},", node.name));
    format!(
        "pub(crate) fn source_tag(kind: CstKind) -> Tag {{ Tag(match kind {{ {to_tag} }}) }}
        pub(crate) fn source_kind(tag: Tag) -> Option<CstKind> {{ Some(match tag.0 {{ {to_kind} _ => return None }}) }}"
    )
}

fn kinds(nodes: &Constructors<'_>) -> String {
    let names = each(nodes, |_, node| format!("{},", node.name));
    let name_of = |tag: Tag| match (nodes.iter().find(|(own, _)| *own == tag), tag) {
        (Some((_, node)), _) => node.name.as_str(),
        (None, Tag::LIST) => "List",
        (None, Tag::TEXT) => "Text",
        (None, _) => "Symbol",
    };
    let last_tag = nodes.iter().map(|(tag, _)| tag.0).max().unwrap_or(0);
    let by_tag: String = (0..=last_tag).map(|tag| format!("Kind::{},", name_of(Tag(tag)))).collect();
    let categories: BTreeSet<&str> = nodes.iter().map(|(_, node)| &*node.type_name).collect();
    let predicate = |category: &&str| {
        let members = nodes
            .iter()
            .filter(|(_, node)| node.type_name == *category)
            .map(|(_, node)| format!("Kind::{}", node.name));
        let members = members.collect::<Vec<String>>().join(" | ");
        format!("pub fn is_{}(self) -> bool {{ matches!(self, {members}) }}\n", snake_case(category))
    };
    let predicates: String = categories.iter().map(predicate).collect();
    let all = each(nodes, |_, node| format!("Kind::{},", node.name));
    let to_tag = each(nodes, |tag, node| format!("Kind::{} => Tag({tag}),", node.name));
    format!(
        "/// A constructor of the abstract syntax; or a list, a leaf, or an operator or primitive keyword.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub enum Kind {{ {names} List, Text, Symbol }}
        impl Kind {{
            pub(crate) const ALL: &[Kind] = &[{all} Kind::List, Kind::Text, Kind::Symbol];
            {predicates}
            #[inline(always)] pub(crate) const fn tag(self) -> Tag {{ match self {{ {to_tag} Kind::Text => Tag::TEXT, _ => Tag::LIST }} }}
        }}
        const KINDS: &[Kind] = &[{by_tag}];
        #[inline(always)] pub(crate) fn kind_of(tag: Tag) -> Kind {{
            KINDS.get(usize::from(tag.0)).copied().unwrap_or(Kind::Symbol)
        }}"
    )
}

fn fields(nodes: &Constructors<'_>) -> String {
    let names: BTreeSet<String> =
        nodes.iter().flat_map(|(_, node)| &node.fields).map(|(name, _)| camel_case(name) + ",").collect();
    let entry = |(name, of): &(String, FieldType)| {
        format!("(Field::{}, {}),", camel_case(name), *of == FieldType::List(Count::AtMostOne))
    };
    let by_kind = each(nodes, |_, node| format!("&[{}],", node.fields.iter().map(entry).collect::<String>()));
    format!(
        "/// The name of a field, in whichever constructor.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub enum Field {{ {} }}
        const FIELDS: &[&[(Field, bool)]] = &[{by_kind}];
        /// The fields of a constructor, and whether each is optional.
        #[inline(always)] pub(crate) fn fields_of(kind: Kind) -> &'static [(Field, bool)] {{
            FIELDS.get(kind as usize).copied().unwrap_or(&[])
        }}",
        String::from_iter(names)
    )
}

fn symbol_enum(name: &str, members: &Constructors<'_>) -> String {
    let names = each(members, |_, member| format!("{},", member.name));
    let from_tag = each(members, |tag, member| format!("{tag} => Self::{},", member.name));
    let to_tag = each(members, |tag, member| format!("{name}::{} => {tag},", member.name));
    format!(
        "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub enum {name} {{ {names} }}
        impl {name} {{ fn of(tag: Tag) -> Option<Self> {{ Some(match tag.0 {{ {from_tag} _ => return None }}) }} }}
        impl From<{name}> for Code {{ fn from(symbol: {name}) -> Code {{ Code::Node(Tag(match symbol {{ {to_tag} }}), Vec::new()) }} }}"
    )
}

fn syntax(nodes: &Constructors<'_>, symbols: &BTreeMap<&str, Constructors<'_>>) -> String {
    // The Rust type of a field, and how it is read.
    let field = |index: usize, of: &FieldType| match of {
        FieldType::Named(name) if symbols.contains_key(&**name) => {
            (name.clone(), format!("{name}::of(self.child({index})?.tag())?"))
        }
        FieldType::List(Count::AtMostOne) => ("Option<Node<'a>>".to_owned(), format!("self.child({index})?.child(0)")),
        _ => ("Node<'a>".to_owned(), format!("self.child({index})?")),
    };
    let variant = |node: &Constructor, part: fn((String, String)) -> String| {
        let fields =
            node.fields.iter().enumerate().map(|(index, (name, of))| format!("{name}: {},", part(field(index, of))));
        if node.fields.is_empty() {
            node.name.clone()
        } else {
            format!("{} {{ {} }}", node.name, fields.collect::<String>())
        }
    };
    let variants = each(nodes, |_, node| variant(node, |(rust_type, _)| rust_type) + ",");
    let arms =
        each(nodes, |_, node| format!("Kind::{} => Syntax::{},", node.name, variant(node, |(_, reading)| reading)));
    format!(
        "/// A node taken apart. A list field is the list's node, and a name or literal is its leaf.
        #[derive(Clone, Copy, Debug)] pub enum Syntax<'a> {{ {variants} List, Text, Symbol }}
        impl<'a> Node<'a> {{
            /// The node's constructor and fields.
            #[inline] pub fn syntax(self) -> Syntax<'a> {{ self.well_formed_syntax().unwrap_or(Syntax::Symbol) }}
            fn well_formed_syntax(self) -> Option<Syntax<'a>> {{
                Some(match self.kind() {{ {arms} Kind::List => Syntax::List, Kind::Text => Syntax::Text, Kind::Symbol => Syntax::Symbol }})
            }}
        }}"
    )
}

/// The table by which the printed form of an edit script is read.
fn constructors_of_code(nodes: &Constructors<'_>, symbols: &BTreeMap<&str, Constructors<'_>>) -> String {
    let all: Constructors<'_> = nodes.iter().chain(symbols.values().flatten()).copied().collect();
    let arms = each(&all, |tag, node| format!("{:?} => {tag},", node.name));
    format!(
        "pub(crate) fn tag_named(name: &str) -> Option<Tag> {{ Some(Tag(match name {{ {arms} _ => return None }})) }}"
    )
}

fn camel_case(name: &str) -> String {
    name.split('_').filter(|word| !word.is_empty()).map(|word| word[..1].to_uppercase() + &word[1..]).collect()
}

fn snake_case(name: &str) -> String {
    let spaced =
        name.chars().flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain(letter.to_lowercase()));
    spaced.skip(1).collect()
}
