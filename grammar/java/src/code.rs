//! New code for an edit to put in place: a term with holes for nodes that exist.

use jrefactor_parser::SyntaxError;
use retentive_lens::Tag;

use crate::ast::{FileId, NodeRef};
use crate::document::Document;
use crate::generated::{BinaryOperator, Field, Kind, PrimitiveKeyword, UnaryOperator, fields_of, kind_of};
use crate::node::Node;

/// A term of the abstract syntax. Parentheses, braces and layout are not its business.
///
/// ```
/// # use jrefactor_java::{Code, Field, Kind};
/// let call = Code::of(Kind::Call).with(Field::Receiver, Code::this()).with(Field::Name, "fuel");
/// assert_eq!(call.kind(), Some(Kind::Call));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub enum Code {
    Node(Tag, Vec<Code>),
    Text(String),
    /// A copy, with its comments and sugar, of a node as the edits so far have left it.
    Copy(NodeRef),
    /// A copy, with its comments and sugar, of a node as it was before any edit.
    Original(NodeRef),
    /// The node itself. Within its file it keeps its id, and so do all below it; in another file it is a copy.
    /// An item leaves its list, and any other node that is still in place leaves an unlinked copy behind.
    Move(NodeRef),
    /// Code whose top node, and every copy of that, carries a number of the caller's choosing.
    Marked(u32, Box<Code>),
}

impl Code {
    /// A node whose lists are empty. Its other fields must be set by [`Code::with`].
    pub fn of(kind: Kind) -> Code {
        Code::Node(kind.tag(), vec![Code::list([]); fields_of(kind).len()])
    }

    /// Sets a field: to one node if it is optional, and to a list or a `Vec` if it is a list.
    ///
    /// A field that this kind of node lacks makes a term that `put` rejects.
    pub fn with(mut self, field: Field, value: impl Into<Code>) -> Code {
        match &mut self {
            Code::Node(tag, children) => {
                let fields = fields_of(kind_of(*tag));
                match fields.iter().position(|&(name, _)| name == field) {
                    Some(index) => {
                        children[index] = if fields[index].1 { Code::list([value.into()]) } else { value.into() }
                    }
                    None => children.push(value.into()),
                }
            }
            Code::Marked(_, inner) => **inner = std::mem::replace(&mut **inner, Code::list([])).with(field, value),
            _ => return Code::list([self, value.into()]),
        }
        self
    }

    /// Sets a field if there is a value for it.
    pub fn with_optional(self, field: Field, value: Option<impl Into<Code>>) -> Code {
        match value {
            Some(value) => self.with(field, value),
            None => self,
        }
    }

    pub(crate) fn is_copy(&self) -> bool {
        match self {
            Code::Marked(_, inner) => inner.is_copy(),
            code => matches!(code, Code::Copy(_) | Code::Original(_)),
        }
    }

    pub fn marked(self, mark: u32) -> Code {
        Code::Marked(mark, Box::new(self))
    }

    /// The kind of the top node, unless that is a hole.
    pub fn kind(&self) -> Option<Kind> {
        match self {
            Code::Node(tag, _) => Some(kind_of(*tag)),
            Code::Text(_) => Some(Kind::Text),
            Code::Marked(_, inner) => inner.kind(),
            Code::Copy(_) | Code::Original(_) | Code::Move(_) => None,
        }
    }

    /// The items of a list, or the fields of another node; none for a hole.
    pub fn children(&self) -> &[Code] {
        match self {
            Code::Node(_, children) => children,
            Code::Marked(_, inner) => inner.children(),
            _ => &[],
        }
    }

    /// The value of a field, as [`Node::get`] gives it.
    pub fn get(&self, field: Field) -> Option<&Code> {
        let fields = fields_of(self.kind()?);
        let index = fields.iter().position(|&(name, _)| name == field)?;
        let slot = self.children().get(index)?;
        if fields[index].1 { slot.children().first() } else { Some(slot) }
    }

    /// The text of the `name` field; empty if there is none.
    pub fn name_text(&self) -> &str {
        match self.get(Field::Name) {
            Some(Code::Text(text)) => text,
            _ => "",
        }
    }

    pub fn copy(node: impl Into<NodeRef>) -> Code {
        Code::Copy(node.into())
    }

    pub fn original(node: impl Into<NodeRef>) -> Code {
        Code::Original(node.into())
    }

    pub fn moved(node: impl Into<NodeRef>) -> Code {
        Code::Move(node.into())
    }

    /// The same syntax as a node, made from nothing: no comments, no sugar and no origin.
    pub fn like(node: Node<'_>) -> Code {
        if node.is(Kind::Text) {
            return Code::from(node.text());
        }
        Code::Node(node.tag(), node.children().map(|child| crate::deeper(|| Code::like(child))).collect())
    }

    pub fn list(items: impl IntoIterator<Item = Code>) -> Code {
        Code::Node(Tag::LIST, items.into_iter().collect())
    }

    /// A list of modifiers that are keywords.
    pub fn keywords(keywords: impl IntoIterator<Item = Kind>) -> Code {
        Code::list(keywords.into_iter().map(Code::of))
    }

    /// A simple name as an expression.
    pub fn name(name: impl Into<Code>) -> Code {
        Code::of(Kind::Name).with(Field::Name, name)
    }

    pub fn this() -> Code {
        Code::of(Kind::This)
    }

    pub fn field_access(receiver: Code, name: impl Into<Code>) -> Code {
        Code::of(Kind::FieldAccess).with(Field::Receiver, receiver).with(Field::Name, name)
    }

    pub fn call(receiver: Option<Code>, name: impl Into<Code>, arguments: impl Into<Code>) -> Code {
        Code::of(Kind::Call)
            .with_optional(Field::Receiver, receiver)
            .with(Field::Name, name)
            .with(Field::Arguments, arguments)
    }

    pub fn cast(target: Code, operand: Code) -> Code {
        Code::of(Kind::Cast).with(Field::Type, target).with(Field::Operand, operand)
    }

    pub fn unary(operator: UnaryOperator, operand: Code) -> Code {
        Code::of(Kind::Unary).with(Field::Operator, operator).with(Field::Operand, operand)
    }

    pub fn binary(left: Code, operator: BinaryOperator, right: Code) -> Code {
        Code::of(Kind::Binary).with(Field::Left, left).with(Field::Operator, operator).with(Field::Right, right)
    }

    pub fn assign(target: Code, value: Code) -> Code {
        Code::of(Kind::Assign).with(Field::Target, target).with(Field::Value, value)
    }

    pub fn statement(expression: Code) -> Code {
        Code::of(Kind::ExpressionStatement).with(Field::Value, expression)
    }

    pub fn returning(value: Option<Code>) -> Code {
        Code::of(Kind::Return).with_optional(Field::Value, value)
    }

    /// A `LocalVariables` or `Field` that declares one variable.
    pub fn variable(kind: Kind, declared_type: Code, name: impl Into<Code>, initializer: Option<Code>) -> Code {
        let declarator =
            Code::of(Kind::Declarator).with(Field::Name, name).with_optional(Field::Initializer, initializer);
        Code::of(kind).with(Field::Type, declared_type).with(Field::Declarators, vec![declarator])
    }

    pub fn parameter(declared_type: Code, name: impl Into<Code>) -> Code {
        Code::of(Kind::Parameter).with(Field::Type, declared_type).with(Field::Name, name)
    }

    pub fn primitive(keyword: PrimitiveKeyword) -> Code {
        Code::of(Kind::Primitive).with(Field::Keyword, keyword)
    }

    /// The name of a type, after that of its package or outer type if one is given.
    pub fn type_name(qualifier: Option<Code>, name: impl Into<Code>) -> Code {
        let kind = if qualifier.is_some() { Kind::QualifiedType } else { Kind::TypeName };
        Code::of(kind).with_optional(Field::Qualifier, qualifier).with(Field::Name, name)
    }

    /// `java.util.Map` as the name of a type, package or module.
    pub fn dotted_type(dotted: &str) -> Code {
        let (first, rest) = dotted.split_once('.').map_or((dotted, None), |(first, rest)| (first, Some(rest)));
        let names = rest.into_iter().flat_map(|rest| rest.split('.'));
        names.fold(Code::type_name(None, first), |qualifier, name| Code::type_name(Some(qualifier), name))
    }

    /// `java.util.Map` as an expression.
    pub fn dotted_name(dotted: &str) -> Code {
        let mut names = dotted.split('.');
        let first = Code::name(names.next().unwrap_or(dotted));
        names.fold(first, Code::field_access)
    }

    /// A user's text that must be exactly one expression.
    pub fn parse_expression(text: &str) -> Result<Code, SyntaxError> {
        parse_part("class C { void m() { return ", text, "\n; } }", "an expression", |method| {
            let mut statements = method.list(Field::Body);
            statements.next().filter(|_| statements.len() == 0)?.get(Field::Value)
        })
    }

    /// A user's text that must be exactly one type; `void` and `String...` count.
    pub fn parse_type(text: &str) -> Result<Code, SyntaxError> {
        parse_part("class C { void m(", text, "\n x) {} }", "a type", |method| {
            let mut parameters = method.list(Field::Parameters);
            let parameter = parameters.next().filter(|_| parameters.len() == 0)?;
            parameter.get(Field::Type).filter(|_| parameter.list(Field::Modifiers).len() == 0)
        })
    }
}

/// Parses `text` within a class of one method, and takes the part of that method that it must be.
fn parse_part(
    before: &str,
    text: &str,
    after: &str,
    what: &str,
    part: for<'a> fn(Node<'a>) -> Option<Node<'a>>,
) -> Result<Code, SyntaxError> {
    let error = || SyntaxError { span: 0..text.len(), message: format!("`{text}` is not {what}") };
    let document = Document::parse(FileId(0), &format!("{before}{text}{after}")).map_err(|_| error())?;
    let only = |node: Node<'_>| node.list(Field::Members).len() == 1;
    let class =
        document.ast().root().list(Field::Members).next().filter(|&class| only(document.ast().root()) && only(class));
    let method = class.and_then(|class| class.list(Field::Members).next());
    method.and_then(part).map(Code::like).ok_or_else(error)
}

impl From<&str> for Code {
    fn from(text: &str) -> Code {
        Code::Text(text.to_owned())
    }
}

impl From<String> for Code {
    fn from(text: String) -> Code {
        Code::Text(text)
    }
}

impl From<Vec<Code>> for Code {
    fn from(items: Vec<Code>) -> Code {
        Code::list(items)
    }
}
