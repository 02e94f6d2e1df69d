//! The row for a place where text names a declaration.

use serde::Deserialize;

use super::Names;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Reference {
    pub means: Means,
    #[serde(default)]
    pub needs: Needs,
    /// In Java: these elements, or all, of these annotations.
    #[serde(default)]
    pub annotation: Names,
    #[serde(default)]
    pub elements: Names,
    #[serde(default)]
    pub unless: Names,
    #[serde(default)]
    pub unless_element: Names,
    /// Without the element, the annotation means the namesake of the method that it is on.
    #[serde(default)]
    pub is_own_name_by_default: bool,
    /// Or an argument of these methods, counted from 0. A constructor is called `new`.
    #[serde(default)]
    pub call: Names,
    #[serde(default)]
    pub argument: usize,
    /// Where in Java the class is found whose member is meant.
    #[serde(default)]
    pub of: Names,
    /// In XML with this root: an attribute of these tags, or else their text.
    #[serde(default)]
    pub root: Names,
    #[serde(default)]
    pub tag: Names,
    #[serde(default)]
    pub attribute: Names,
    /// Or the names of the attributes in this namespace.
    #[serde(default)]
    pub prefix: Names,
    /// The attributes, on the tag or above it, that name the class and the method.
    #[serde(default)]
    pub class_in: Names,
    #[serde(default)]
    pub method_in: Names,
    /// The attribute by which other tags include one that has no method of its own.
    #[serde(default)]
    pub included_by: Names,
    /// Without one of these tags below it, the name is an outside name as well.
    #[serde(default)]
    pub named_below: Names,
    /// The class is whichever has such a method with one parameter of these types.
    #[serde(default)]
    pub takes: Names,
}

/// What a text is.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Means {
    /// No name of Java's.
    Nothing,
    Class,
    /// A class by its full or simple name.
    Alias,
    /// A class whose name may start with a dot.
    RelativeClass,
    /// Any text with full names of classes, and perhaps a member after each.
    Names,
    /// The same, and packages too.
    Packages,
    Pointcut,
    Method,
    Field,
    /// Enum constants for the parameters of the annotated method.
    Constants,
    Constructor,
    ConstructorParameter,
    /// Paths of properties that are read, written or stored.
    Property,
    Setter,
    Attribute,
    /// Code with paths that start at a parameter, or at a property of one.
    Expression,
    /// SQL with such paths in `#{…}` and `${…}`.
    Statement,
    /// SQL whose columns are put into the properties of the same names.
    Columns,
    Bean,
    Spel,
    /// Text with SpEL in `#{…}`.
    Template,
    Query,
    NativeQuery,
}

/// What must stay true of a member, besides that the class has it.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Needs {
    /// Nothing: its parameters may change.
    Name,
    #[default]
    Parameters,
    Public,
    Declared,
}
