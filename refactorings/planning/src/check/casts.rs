//! Repairs that give an expression its old type back: a suffix, explicit type arguments, or a cast.

use jrefactor_java::{Code, Field, Kind, Node, Place, Syntax, UnaryOperator};
use jrefactor_semantics::{Constant, Declaration, Primitive, Type};
use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use super::repair::{Edit, Repair, Tier};

impl<'o, 'n> Comparison<'_, 'o, 'n> {
    /// Gives an expression the type of the one whose place it has.
    pub fn restore_type(&self, node: Node<'n>) -> Option<Repair> {
        let mut repair = Repair::new(Tier::Types);
        self.restore_into(&mut repair, node)?;
        repair.finished()
    }

    /// Gives an expression the erasure of its old type, where that was a type variable whose argument is now known.
    pub fn restore_erasure(&self, node: Node<'n>) -> Option<Repair> {
        let wanted = self.type_at(self.old.erasure(self.old.type_of(self.value_before(node)?)), node)?;
        let (now, mut repair) = (self.new.type_of(node), Repair::new(Tier::Types));
        self.cast(&mut repair, node, Some(wanted).filter(|&it| it != now && self.new.is_subtype(now, it).is_yes())?)?;
        repair.finished()
    }

    fn restore_into(&self, repair: &mut Repair, node: Node<'n>) -> Option<()> {
        let old = self.value_before(node)?;
        if self.write_type_arguments(repair, node).is_some() {
            return Some(());
        }
        let old_type = self.old.type_of(old);
        let wanted = self
            .type_at(old_type, node)
            .or_else(|| self.new.target_type(node).filter(|_| node.kind().is_function()))?;
        // A cast that can fail, or lose digits, would hide a real difference.
        let now = self.new.type_of(node);
        let is_safe = node.kind().is_function()
            || !now.is_known()
            || self.new.is_assignable_expression(node, wanted).is_yes()
            || self.is_unchanged_value(node, old, wanted);
        self.cast(
            repair,
            node,
            Some(wanted)
                .filter(|&wanted| is_safe && (wanted != now || node.kind().is_function() || self.new.is_poly(node)))?,
        )
    }

    /// Whether an expression gives the value that the old one did, so that a cast to that one's type cannot fail.
    fn is_unchanged_value(&self, node: Node<'n>, old: Node<'o>, wanted: Type<'n>) -> bool {
        let is_numeric = self.new.unboxed(wanted).is_some() && self.new.type_of(node).is_primitive();
        (self.origin(node) == Some(old) || self.is_replacement(node))
            && (is_numeric || self.new.is_castable(self.new.type_of(node), wanted).is_yes())
    }

    pub fn cast(&self, repair: &mut Repair, node: Node<'n>, wanted: Type<'n>) -> Option<()> {
        let edit = match self.suffixed(node, wanted) {
            Some(edit) => edit,
            None => {
                let mut operand = Code::moved(node);
                // `(Byte) 1` does not compile, though `Byte b = 1` does.
                let is_narrowed = |&it: &Primitive| {
                    it != Primitive::Int && !wanted.is_primitive() && self.new.type_of(node) == Type::INT
                };
                if let Some(primitive) = self.new.unboxed(wanted).filter(is_narrowed) {
                    operand = Code::cast(repair.type_code(Type::Primitive(primitive))?, operand);
                }
                Edit::Replace(node.into(), Code::cast(self.cast_type(repair, wanted)?, operand))
            }
        };
        repair.push(edit);
        Some(())
    }

    /// `1L` for `1`, and `-1.0` for `-1`. Not for `0xFFFFFFFF` or `-0`, whose values would change.
    fn suffixed(&self, node: Node<'n>, wanted: Type<'n>) -> Option<Edit> {
        let literal = match node.syntax() {
            Syntax::Unary { operator: UnaryOperator::Minus, operand } => operand,
            _ => node,
        };
        let digits = literal
            .get(Field::Text)
            .filter(|_| literal.is(Kind::IntegerLiteral) && self.new.type_of(node) == Type::INT)?
            .text();
        let Constant::Integer(value) = self.new.constant(literal)? else { return None };
        let is_decimal = digits == "0" || !digits.starts_with('0');
        let (kind, suffix) = match wanted {
            _ if value < i64::from(literal != node) => return None,
            Type::Primitive(Primitive::Long) => (Kind::IntegerLiteral, "L"),
            Type::Primitive(Primitive::Float) if is_decimal => (Kind::FloatLiteral, "f"),
            Type::Primitive(Primitive::Double) if is_decimal => (Kind::FloatLiteral, ".0"),
            _ => return None,
        };
        let code = Code::of(kind).with(Field::Text, format!("{digits}{suffix}"));
        Some(Edit::Replace(node.into(), if literal == node { code } else { Code::unary(UnaryOperator::Minus, code) }))
    }

    /// Writes out the type arguments that a generic call or a diamond had inferred, if it now infers others.
    fn write_type_arguments(&self, repair: &mut Repair, node: Node<'n>) -> Option<()> {
        let old = self.origin(node).filter(|old| matches!(old.kind(), Kind::Call | Kind::New))?;
        let holder = if node.is(Kind::New) { node.get(Field::Type)? } else { node };
        let list = holder.get(Field::TypeArguments).filter(|list| list.is_empty())?;
        let before = self.old.invocation(old).ok().filter(|call| !call.is_unchecked)?;
        let inferred = if node.is(Kind::New) { before.result.arguments() } else { before.type_arguments };
        let is_plain = |type_: Type<'o>| type_.is_denotable() && !matches!(type_, Type::Wildcard(_));
        let types = inferred
            .iter()
            .map(|&type_| self.type_at(type_, node).filter(|_| is_plain(type_)))
            .collect::<Option<Vec<Type<'n>>>>()?;
        let now = self.new.invocation(node).ok();
        if types.is_empty() || now.is_some_and(|now| now.is_well_typed && now.type_arguments.starts_with(&types)) {
            return None;
        }
        if node.is(Kind::Call) && node.get(Field::Receiver).is_none() {
            let binding = self.new.resolve(node)?.ok()?;
            let owner = binding
                .through
                .or(binding.declaration.owner())
                .filter(|owner| !owner.is_anonymous() || !binding.declaration.is_static())?;
            let name = |repair: &mut Repair, kind: Kind| {
                repair.denoting(Declaration::Class(owner), Code::of(kind).with(Field::Name, owner.name()))
            };
            let receiver = match self.new.enclosing_class(node) == Some(owner) {
                _ if binding.declaration.is_static() => name(repair, Kind::Name),
                true => Code::this(),
                false => Code::this().with(Field::Qualifier, name(repair, Kind::TypeName)),
            };
            repair.push(Edit::Insert(Place::Last(node.slot(Field::Receiver)?.into()), receiver));
        }
        let written = types.into_iter().map(|type_| repair.type_code(type_)).collect::<Option<Vec<Code>>>()?;
        repair.push(Edit::Replace(list.into(), Code::list(written)));
        Some(())
    }

    /// The last resort for a finding: every expression of its statement that took another's place gets that one's type.
    /// `hopeless` has the statements and members in which none was found before.
    pub fn restore_types_near(&self, node: Node<'n>, hopeless: &mut FxHashSet<Node<'n>>) -> Option<Repair> {
        let is_whole = |node: &Node<'n>| node.kind().is_statement() || node.kind().is_member();
        let mut wholes = std::iter::once(node).chain(node.ancestors()).filter(is_whole);
        wholes.find_map(|whole| {
            if hopeless.contains(&whole) {
                return None;
            }
            let is_retyped = |&inner: &Node<'n>| {
                inner.kind().is_expression() && (self.is_replacement(inner) || self.has_other_context(inner))
            };
            // One at a time, so that no more is cast than must be.
            let mut candidates = whole.descendants().filter(is_retyped).filter(|&inner| self.has_other_type(inner));
            let repair = candidates.find_map(|inner| Some(self.restore_type(inner)?.at_tier(Tier::LastResort)));
            hopeless.extend(repair.is_none().then_some(whole));
            repair
        })
    }

    fn has_other_context(&self, node: Node<'n>) -> bool {
        self.new.has_poly_form(node)
            && self.origin(node).is_some_and(|old| node.parent().and_then(|parent| self.origin(parent)) != old.parent())
    }

    fn has_other_type(&self, node: Node<'n>) -> bool {
        let before = self.predecessor(node).and_then(|old| self.type_at(self.old.type_of(old), node));
        node.kind().is_function()
            || before.is_some_and(|before| before != self.new.upward_projection(self.new.type_of(node)))
            || self.write_type_arguments(&mut Repair::new(Tier::Types), node).is_some()
    }
}
