//! Names that the world outside takes from declarations: parameters of requests, columns, tables.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_semantics::{Class, ClassKind, Declaration, Program, Role, formal_parameters, head_name};

use crate::annotated::{self, Annotation, written_on};
use crate::pinning::Writing;
use crate::properties::{self, Access, WRITTEN, decapitalized, property, property_of, subject_of};
use crate::tables::{Pin, Style};
use crate::{Ties, as_class};

impl<'o, 'n> Ties<'_, 'o, 'n> {
    pub(crate) fn pin_outside_names(&mut self) {
        let parameters = self.delta.parameters.iter();
        let parameters = parameters.filter_map(|it| Some((Declaration::Local(it.old), Declaration::Local(it.new?))));
        let changed = self.delta.changes.iter().filter_map(|change| change.lost().zip(change.new));
        for (old, new) in changed.chain(parameters) {
            let mut settled: Vec<&str> = Vec::new();
            for row in self.tables.pin.iter().filter(|_| old.node().is_some()) {
                if !settled.contains(&row.what.as_str()) && self.pin_by(row, old, new).is_some() {
                    settled.push(&row.what);
                }
            }
        }
    }

    /// `None` if the row is not about this declaration.
    fn pin_by(&mut self, row: &Pin, old: Declaration<'o>, new: Declaration<'n>) -> Option<()> {
        let cause = self.cause(row, old).filter(|_| self.keeps_outside_names)?;
        let (name, node) = (outside_name(old), new.node()?);
        let is_moved = self.change_of(old).is_some_and(|change| change.is_moved);
        let has_left = is_moved && !row.within.is_empty() && !annotated::has(self.new, surrounding(new), &row.within);
        let annotation = row.write.like(&cause.name).unwrap_or(&cause.name);
        let is_it =
            |it: &Node<'o>| it.get(Field::Type).is_some_and(|it| annotation.rsplit('.').next() == Some(it.name()));
        let present = written_on(old.node()?).find(is_it);
        let is_named = present.is_some_and(|it| annotated::gives(it, |element| row.elements.has(element)));
        if has_left || (is_moved && row.target.has("place")) || self.parts_accessors(row, old, new) {
            self.refuse_outside_name(old.node()?, &row.what, &name);
        } else if name != outside_name(new) && !is_named {
            // `value` can be written alone, and the last is the clearest among others.
            let is_alone =
                present.is_none_or(|it| it.list(Field::Elements).len() == 0) && row.false_elements.is_empty();
            let element = if is_alone { row.elements.iter().next() } else { row.elements.iter().next_back() };
            match element.zip(self.styled(row.style, &name, old)) {
                Some((element, value)) => {
                    let writing =
                        row.false_elements.iter().fold(Writing::new(annotation, element, &value), Writing::and_false);
                    self.pin(node, writing, &row.what)
                }
                None => self.refuse_outside_name(old.node()?, &row.what, &name),
            }
        }
        Some(())
    }

    /// A stored getter needs a setter of the same property.
    fn parts_accessors(&self, row: &Pin, old: Declaration<'o>, new: Declaration<'n>) -> bool {
        let has = |access| new.owner().and_then(|it| property(self.new, it, &outside_name(new), &[access])).is_some();
        row.target.has("attribute")
            && matches!(old, Declaration::Method(_))
            && !(has(Access::Getter) && has(Access::Setter))
    }

    fn styled(&self, style: Style, name: &str, old: Declaration<'o>) -> Option<String> {
        match style {
            Style::Name => Some(name.to_owned()),
            Style::Bean => Some(decapitalized(name)),
            Style::ForeignKey => {
                let is_collection = !properties::type_of(self.old, old).arguments().is_empty();
                let class = if is_collection { old.owner() } else { subject_of(self.old, old) };
                Some(format!("{name}_{}", self.key_column(class?)?))
            }
        }
    }

    /// The annotation because of which a row applies.
    fn cause(&self, row: &Pin, old: Declaration<'o>) -> Option<Annotation<'o>> {
        let (program, node) = (self.old, old.node()?);
        if !row.target.iter().any(|target| self.is_target(target, old)) {
            return None;
        }
        let inherited = || {
            let ancestors = program.class_and_ancestors(as_class(old)?).skip(usize::from(!row.on.is_empty()));
            let mut found = ancestors.filter_map(|it| annotated::find(program, it.node()?, &row.extends));
            found.find(|it| annotated::says(it.node, &row.saying))
        };
        let causes = [
            (&row.on, annotated::find(program, node, &row.on)),
            (&row.within, surrounding(old).and_then(|it| annotated::find(program, it, &row.within))),
            (&row.extends, inherited()),
            (
                &row.passed_to,
                old.owner().filter(|_| !row.passed_to.is_empty()).and_then(|it| self.handler_filling(row, it)),
            ),
        ];
        let causes = causes.into_iter().filter(|(names, _)| !names.is_empty()).map(|(_, cause)| cause);
        let cause = causes.collect::<Option<Vec<_>>>()?.into_iter().next()?;
        (fits(program, row, old, node) && !is_exempt(program, row, old, node)).then_some(cause)
    }

    fn is_target(&self, target: &str, old: Declaration<'o>) -> bool {
        let member = |order: &[Access]| property(self.old, old.owner()?, &property_of(old)?.1, order);
        let is_transient = || old.node().and_then(Node::parent).is_some_and(|it| it.has_modifier(Kind::Transient));
        match (target, old) {
            ("class" | "place", Declaration::Class(_)) | ("method", Declaration::Method(_)) => true,
            ("field", Declaration::Field(_)) | ("parameter", Declaration::Local(_)) => true,
            ("getter", _) => matches!(property_of(old), Some((Access::Getter, _))),
            ("property", _) => member(&WRITTEN) == Some(old) && !is_computed(old),
            ("settable", Declaration::Field(_)) => old
                .node()
                .is_some_and(|node| node.is(Kind::Parameter) || self.old.generated_for(node, Role::Setter).is_some()),
            ("settable", _) => matches!(property_of(old), Some((Access::Setter, _))),
            ("attribute", _) => {
                let order = old.owner().map(|owner| self.stored_access(owner)).unwrap_or_default();
                let is_accessor = order.first() == Some(&Access::Getter) && matches!(old, Declaration::Method(_));
                (member(order) == Some(old) && (is_accessor || matches!(old, Declaration::Field(_))) && !is_transient())
                    || (is_accessor && matches!(property_of(old), Some((Access::Setter, _))))
            }
            _ => false,
        }
    }
}

fn outside_name(declaration: Declaration<'_>) -> String {
    property_of(declaration).map_or_else(|| declaration.name().to_owned(), |(_, name)| name)
}

/// Whether a getter makes its result, so that nothing can be put into that.
fn is_computed(member: Declaration<'_>) -> bool {
    let mut nodes = member.node().into_iter().flat_map(Node::descendants);
    matches!(property_of(member), Some((Access::Getter, _))) && nodes.any(|it| it.is(Kind::LocalVariables))
}

/// The method of a parameter, or the class of a member.
fn surrounding(declaration: Declaration<'_>) -> Option<Node<'_>> {
    if let Declaration::Local(parameter) = declaration { parameter.parent() } else { declaration.owner()?.node() }
}

fn type_name(node: Node<'_>) -> &str {
    let type_ = node.get(Field::Type).or_else(|| node.parent()?.get(Field::Type));
    type_.map_or("", |it| head_name(it).name())
}

fn fits<'p>(program: &Program<'p>, row: &Pin, old: Declaration<'p>, node: Node<'p>) -> bool {
    let has_type = || {
        let type_ = properties::type_of(program, old);
        let type_ = type_.component().unwrap_or(type_);
        let is_enum = type_.class().is_some_and(|class| class.kind() == ClassKind::Enum);
        let name = type_.class().map_or_else(|| type_.to_string(), |class| class.name().to_owned());
        row.types.has(type_name(node)) || row.types.has(&name) || (is_enum && row.types.has("enum"))
    };
    (row.types.is_empty() || has_type())
        && (row.holds.is_empty() || as_class(old).is_some_and(|class| annotated::is_held(program, class, &row.holds)))
        && (!row.has_siblings || node.parent().is_some_and(|method| formal_parameters(method).count() > 1))
}

fn is_exempt<'p>(program: &Program<'p>, row: &Pin, old: Declaration<'p>, node: Node<'p>) -> bool {
    let is_named = |it: Annotation<'p>| annotated::gives(it.node, |element| row.elements.has(element));
    annotated::has(program, Some(node), &row.unless)
        || annotated::find(program, node, &row.unless_named).is_some_and(is_named)
        || written_on(node).any(|it| annotated::gives(it, |element| row.unless_element.has(element)))
        || row.unless_types.has(type_name(node))
        || annotated::has(program, subject_of(program, old).and_then(Class::node), &row.unless_type_has)
}
