//! Where the method goes, and its modifiers there.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_planning::steps::serialization::must_avoid_this;
use jrefactor_planning::steps::{obstacles, ownership};
use jrefactor_planning::{Plan, Planned, Problem};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Class, ClassKind, Declaration, Nesting, Program, enclosing_member};

pub(crate) struct Host<'p> {
    pub class: Class<'p>,
    /// The member that holds the code.
    pub member: Node<'p>,
    pub is_static: bool,
}

impl<'p> Host<'p> {
    pub fn of(program: &Program<'p>, code: Node<'p>) -> Planned<Self> {
        let found = enclosing_member(code).and_then(|member| Some((member, program.enclosing_class(member)?)));
        let Some((member, class)) = found.filter(|found| found.1.kind() != ClassKind::Annotation) else {
            return Err(Problem::wrong_target(code, "the selection is not in a class that could have the method"));
        };
        let is_static = program.is_static_context(code);
        let is_inner = class.nesting() != Nesting::TopLevel && !class.modifiers().is_static;
        match class.node() {
            // Before `super(..)` has run, code can still use the enclosing instance, and a static method could not.
            Some(node) if is_static && is_inner && member.is(Kind::Constructor) => Host::of(program, node),
            _ => Ok(Host { class, member, is_static: is_static || must_avoid_this(program, code) }),
        }
    }

    /// The host of a static method in another class, or by default in this one.
    pub fn into_static(self, plan: &mut Plan<'_, 'p>, class: Option<Class<'p>>, code: Node<'p>) -> Planned<Self> {
        let (program, class) = (plan.program(), class.unwrap_or(self.class));
        let node = ownership::source_of(program, Declaration::Class(class), Some(code))?;
        if class.kind() == ClassKind::Annotation {
            return Err(Problem::refusal(
                ProblemCode::UnfitDestination,
                node,
                "an annotation type has no static methods",
            ));
        }
        if let Some(effect) = program.effect_of_loading(class, code) {
            plan.report(obstacles::initialization(code, effect, &format!("call a method of `{class}`"), "now", class));
        }
        Ok(Host { class, is_static: true, ..self })
    }

    /// Whether a local of the code around is in scope in the new method too, as one that a local class captures is.
    pub fn can_see(&self, variable: Node<'p>) -> bool {
        !self.is_static && self.class.node().is_some_and(|class| !class.contains(variable))
    }

    /// Whether a call elsewhere would neither initialise the class with effects, nor need a `this` that it cannot have.
    pub fn can_be_called_at(&self, program: &Program<'p>, place: Node<'p>) -> bool {
        match self.is_static {
            true => program.effect_of_loading(self.class, place).is_none(),
            false => program.has_instance_of(self.class, place) && !must_avoid_this(program, place),
        }
    }

    pub fn can_be_private(&self, program: &Program<'p>) -> bool {
        let is_newer = || self.member.ast().sound_nodes().any(|it| is_newer_than_java_8(program, it));
        !self.class.is_interface() || program.sources().release(self.member.file()).map_or_else(is_newer, |it| it > 8)
    }

    pub fn keywords(&self, program: &Program<'p>) -> Vec<Kind> {
        let is_near = self.class.outermost().node().is_some_and(|it| it.contains(self.member));
        let is_private = is_near && self.can_be_private(program);
        let is_far = program.package_of(self.member) != self.class.package();
        let keywords = [
            (Kind::Public, is_far && !self.class.is_interface()),
            (Kind::Private, is_private),
            (Kind::Default, !is_private && !self.is_static),
            (Kind::Static, self.is_static),
            (Kind::Strictfp, self.member.has_modifier(Kind::Strictfp)),
        ];
        keywords.into_iter().filter_map(|(keyword, applies)| applies.then_some(keyword)).collect()
    }
}

fn is_newer_than_java_8<'p>(program: &Program<'p>, node: Node<'p>) -> bool {
    use Kind::{ExpressionRule, Matches, Record, ResourceValue, Sealed, StatementRule, SwitchExpression, TextBlock};
    match node.kind() {
        Kind::Method => node.has_modifier(Kind::Private) && node.parent().is_some_and(|it| it.is(Kind::Interface)),
        Kind::TypeName => node.role() == Some(Field::Type) && program.is_var(node),
        ExpressionRule | Matches | Record | ResourceValue | Sealed | StatementRule | SwitchExpression | TextBlock => {
            true
        }
        _ => false,
    }
}
