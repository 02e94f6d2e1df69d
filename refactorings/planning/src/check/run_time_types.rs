//! The part of the third fact where a static type decides what happens at run time, so that a subtype will not do.

use jrefactor_java::{Field, Kind, Node};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Declaration, Invocation, Method, Program, Type, formal_parameters};

use super::comparison::Comparison;
use super::repair::{Finding, Repair, Tier};
use crate::problem::Problem;
use crate::steps::method_references::{conversions_of, is_unbound};
use crate::uses;

fn changed(node: Node<'_>, message: String, repair: Option<Repair>) -> Finding {
    Finding { problem: Some(Problem::refusal(ProblemCode::TypeChanged, node, message)), repair }
}

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    pub fn run_time_type(&self, node: Node<'n>) -> Option<Finding> {
        let old = || self.origin(node).filter(|old| old.kind() == node.kind());
        match node.kind() {
            Kind::Lambda => self.interface(node, old()?),
            Kind::MethodReference | Kind::ConstructorReference => {
                self.interface(node, old()?).or_else(|| self.passed_values(node, old()?))
            }
            Kind::Call | Kind::New | Kind::ThisCall | Kind::SuperCall | Kind::EnumConstant => {
                self.call_types(node, old()?).or_else(|| self.implied_cast(node, old()?))
            }
            Kind::FieldAccess => self.implied_cast(node, old()?),
            Kind::TypePattern => self.totality(node, old()?),
            _ => None,
        }
    }

    fn cast_to(&self, node: Node<'n>, old_type: Type<'o>) -> Option<Repair> {
        let mut repair = Repair::new(Tier::Types);
        self.cast(&mut repair, node, self.type_at(old_type, node)?)?;
        repair.finished()
    }

    /// A function is an instance of its target type, with that one's default methods and marker interfaces.
    fn interface(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        let (before, now) = (self.old.function_type(old).ok()?.interface, self.new.function_type(node).ok()?.interface);
        // `UnaryOperator` and `BinaryOperator` add nothing to their superinterfaces.
        let adds_nothing = before.class().is_some_and(|it| it.package() == "java.util.function");
        let is_widened = || {
            let class = self.type_at(self.old.erasure(before), node).and_then(Type::class);
            class.zip(now.class()).is_some_and(|(class, now)| self.new.is_subclass(class, now))
        };
        (!adds_nothing && !self.is_same_erasure(before, now) && is_widened())
            .then(|| changed(node, format!("this is a `{before}`, but would be a `{now}`"), self.cast_to(node, before)))
    }

    /// A method reference converts what it passes on, and has no place for a cast that would keep the class of a box.
    fn passed_values(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        let (mut before, mut now) = (conversions_of(self.old, old)?, conversions_of(self.new, node)?);
        // A receiver that has become the first argument, or the other way round, has nothing to be compared with.
        match (is_unbound(self.old, old), is_unbound(self.new, node)) {
            (true, false) if now.len() > 1 => drop(now.remove(1)),
            (false, true) if before.len() > 1 => drop(before.remove(1)),
            _ => {}
        }
        let differs = |(&(old_from, old_to), &(from, to)): (&(Type<'o>, Type<'o>), &(Type<'n>, Type<'n>))| {
            if old_to.is_primitive() && !old_from.is_primitive() && !from.is_primitive() && !to.is_primitive() {
                return Some("this throws if a value is null, but would no longer unbox it".to_owned());
            }
            let old_box = self.old.unboxed(old_to).or(self.old.unboxed(old_from))?;
            let new_box = self.new.unboxed(from).filter(|_| from != to && !to.is_primitive() && to != Type::Void)?;
            let [before, now] = [old_box, new_box].map(|it| self.new.boxed(Type::Primitive(it)));
            (before != now).then(|| format!("this passes a value on as `{before}`, but would as `{now}`"))
        };
        let message = before.iter().zip(&now).find_map(differs)?;
        let problem = Problem::risk(ProblemCode::TypeChanged, node, message).hint("write it as a lambda first");
        Some(Finding { problem: Some(problem), repair: None })
    }

    /// The compiler casts a generic value to the type that its place wants, which fails if the heap is polluted.
    fn implied_cast(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        if node.parent().and_then(|parent| self.origin(parent)) == old.parent() {
            return None;
        }
        let conversion = self.old.pollution_of(old)?;
        let before = self.old.target_type(old).unwrap_or_else(|| self.old.type_of(old));
        let now = self.new.target_type(node).unwrap_or_else(|| self.new.type_of(node));
        if self.is_same_erasure(before, now) {
            return None;
        }
        let message =
            format!("the compiler would cast this to `{now}` instead of `{before}`, and it may be of another class");
        let problem =
            Problem::risk(ProblemCode::TypeChanged, old, message).hint("if it cannot be, pass --allow type-changed");
        Some(Finding { problem: Some(problem.and_at(conversion, "nothing checks this conversion")), repair: None })
    }

    /// A nested pattern matches `null` only if it matches every value of its component's type (JLS 14.30.2).
    fn totality(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        let outermost = node.ancestors().take_while(|it| it.is(Kind::RecordPattern)).last()?;
        if is_total(self.old, old)? == is_total(self.new, node)? {
            return None;
        }
        let operand = outermost.ancestors().find_map(|it| it.get(Field::Operand).or(it.get(Field::Selector)));
        let message = "whether this pattern matches `null` would change".to_owned();
        Some(changed(node, message, operand.and_then(|it| self.restore_type(it))))
    }

    fn call_types(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        let now = self.new.invocation(node).ok().filter(|it| it.method.is_variable_arity())?;
        let before = self.old.invocation(old).ok()?;
        match (now.method.owner().package(), now.method.owner().name(), now.method.name()) {
            ("java.lang.invoke", "MethodHandle", "invokeExact") => {
                self.exact_arguments(node, old).or_else(|| self.polymorphic_result(node, old, true))
            }
            ("java.lang.invoke", "MethodHandle", "invoke") | ("java.lang.invoke", "VarHandle", _) => {
                self.polymorphic_result(node, old, false)
            }
            _ => self.gathered_array(node, before, now),
        }
    }

    /// The types of the arguments of `invokeExact` are part of its signature (JLS 15.12.3).
    fn exact_arguments(&self, node: Node<'n>, old: Node<'o>) -> Option<Finding> {
        node.list(Field::Arguments).zip(old.list(Field::Arguments)).find_map(|(argument, before)| {
            let (before, now) =
                (self.old.erasure(self.old.standalone_type(before)), self.new.standalone_type(argument));
            (before.is_known() && !self.is_same_erasure(before, now)).then(|| {
                let message = format!("the handle is given a `{before}` here, but would be given a `{now}`");
                changed(argument, message, self.cast_to(argument, before))
            })
        })
    }

    /// So is a cast around the call of any handle, and for `invokeExact` the lack of a use.
    fn polymorphic_result(&self, node: Node<'n>, old: Node<'o>, is_exact: bool) -> Option<Finding> {
        let (before, now) = (asked_result(self.old, old, is_exact)?, asked_result(self.new, node, is_exact)?);
        (!self.is_same_erasure(before, now)).then(|| {
            let repair = (before.is_lang("Object") && now != Type::Void).then(|| self.cast_to(node, before));
            changed(node, format!("the handle is asked for `{before}`, but would be for `{now}`"), repair.flatten())
        })
    }

    /// The array that a call makes for a `T...` has the class that is inferred for `T`.
    fn gathered_array(&self, node: Node<'n>, before: &Invocation<'o>, now: &Invocation<'n>) -> Option<Finding> {
        let (old_array, array) = (*before.parameters.last()?, *now.parameters.last()?);
        let signature = self.new.signature(now.method);
        let Type::Variable(variable) = signature.parameters.last()?.component()? else { return None };
        let is_other = old_array.is_known() && array.is_known() && !self.is_same_erasure(old_array, array);
        if !before.is_variable_arity || !now.is_variable_arity || !is_other || !shows_array(self.new, now.method) {
            return None;
        }
        let (old_array, array) = (self.old.erasure(old_array), self.new.erasure(array));
        let repair = || match node.list(Field::Arguments).nth(now.parameters.len() - 1) {
            _ if !signature.type_parameters.contains(&variable) => None,
            Some(first) if !self.is_same_erasure(old_array.component()?, self.new.type_of(first)) => {
                self.cast_to(first, old_array.component()?)
            }
            _ => self.restore_type(node),
        };
        Some(changed(node, format!("this call makes a `{old_array}`, but would make a `{array}`"), repair()))
    }
}

fn is_total<'p>(program: &Program<'p>, pattern: Node<'p>) -> Option<bool> {
    let (matched, tested) = (program.matched_type(pattern), program.type_of(pattern));
    (matched.is_known() && tested.is_known()).then(|| program.is_subtype(matched, program.erasure(tested)).is_yes())
}

/// The result in the signature of a handle's call, unless its method declares one.
fn asked_result<'p>(program: &Program<'p>, call: Node<'p>, is_exact: bool) -> Option<Type<'p>> {
    let declared = Some(program.invocation(call).ok()?.result).filter(|it| it.is_lang("Object"))?;
    Some(match call.parent()? {
        cast if cast.is(Kind::Cast) => program.erasure(program.type_of(cast)),
        statement if is_exact && statement.is(Kind::ExpressionStatement) => Type::Void,
        _ => declared,
    })
}

/// Whether a method may do more with its last parameter than read the elements.
fn shows_array<'p>(program: &Program<'p>, method: Method<'p>) -> bool {
    let gives_array = |it: Method<'p>| program.signature(it).result.component().is_some();
    let Some(node) = method.node() else { return gives_array(method) };
    let only_reads = |name: Node<'p>| match name.place() {
        Some((_, Field::Iterable)) => true,
        Some((element, Field::Array)) => element.role() != Some(Field::Target),
        Some((access, Field::Receiver)) => access.is(Kind::FieldAccess),
        Some((call, Field::Arguments)) => {
            program.invocation(call).is_ok_and(|it| it.method.node().is_none() && !gives_array(it.method))
        }
        Some((parent, _)) => parent.is(Kind::Binary),
        None => false,
    };
    let reads = |parameter| uses::find(program, &[Declaration::Local(parameter)]).code;
    node.get(Field::Body).is_none()
        || formal_parameters(node).last().is_some_and(|it| !reads(it).into_iter().all(only_reads))
}
