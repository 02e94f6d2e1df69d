//! An expression that is to get a name: whether it is a value, its type, and where else it occurs.

mod inference;
mod twins;

use jrefactor_java::{BinaryOperator, Code, Field, Kind, Node, NodeRef, Syntax};
use jrefactor_problems::ProblemCode;
use jrefactor_semantics::{Effects, Obstacle, Primitive, Program, Type, Wildcard, is_assigned};

use crate::steps::temporaries::nameable;
use crate::{Plan, Planned, Problem, Selection};

/// One place where a value is computed.
#[derive(Clone, Debug, PartialEq)]
pub enum Occurrence<'p> {
    Whole(Node<'p>),
    /// The last operands of a chain that may be regrouped: see [`Selection::Operands`].
    Operands(Vec<Node<'p>>),
}

impl<'p> Occurrence<'p> {
    /// The value that a selection is. An expression statement stands for its expression.
    pub fn selected(program: &Program<'p>, selection: &Selection<'p>) -> Planned<Self> {
        let refuse = |reason: &str| Err(Problem::wrong_target(selection.first(), format!("the selection {reason}")));
        let expression = match selection {
            Selection::Expression(expression) => Some(*expression),
            Selection::Statements(statements) => match statements[..] {
                [statement] if statement.is(Kind::ExpressionStatement) => statement.get(Field::Value),
                _ => None,
            },
            Selection::Operands(chain) if may_regroup(program, chain) => {
                return Ok(Occurrence::Operands(chain.clone()));
            }
            Selection::Operands(_) => return refuse("is not an expression: the operators before it are applied first"),
        };
        let Some(expression) = expression else { return refuse("is not an expression") };
        match flaw(program, expression) {
            Some(reason) => refuse(reason),
            None => Ok(Occurrence::Whole(expression)),
        }
    }

    /// The smallest expression that holds it.
    pub fn node(&self) -> Node<'p> {
        match self {
            Occurrence::Whole(expression) => *expression,
            Occurrence::Operands(chain) => chain[chain.len() - 1],
        }
    }

    /// The subtrees that it consists of. There is at least one.
    pub fn parts(&self) -> Vec<Node<'p>> {
        match self {
            Occurrence::Whole(expression) => vec![*expression],
            Occurrence::Operands(chain) => chain.iter().filter_map(|link| link.get(Field::Right)).collect(),
        }
    }

    /// The part that is evaluated first.
    pub fn first(&self) -> Node<'p> {
        self.parts()[0]
    }

    pub fn descendants(&self) -> impl Iterator<Item = Node<'p>> + use<'p> {
        self.parts().into_iter().flat_map(Node::descendants)
    }

    pub fn contains(&self, node: Node<'p>) -> bool {
        self.parts().iter().any(|part| part.contains(node))
    }

    pub fn is_constant(&self, program: &Program<'p>) -> bool {
        self.parts().iter().all(|&part| program.is_constant(part))
    }

    /// What it may do if it is evaluated just before `place`.
    pub fn effects_at(&self, program: &Program<'p>, place: Node<'p>) -> Effects<'p> {
        let Occurrence::Whole(expression) = *self else {
            let mut effects = Effects::default();
            self.parts().into_iter().for_each(|part| effects.include(&program.effects_of_step(part, place)));
            return effects;
        };
        program.effects_at(expression, place)
    }

    pub fn is_repeatable(&self, program: &Program<'p>) -> bool {
        match *self {
            Occurrence::Whole(expression) => program.is_repeatable(expression),
            Occurrence::Operands(_) => self.effects_at(program, self.first()).gives_equal_value(),
        }
    }

    /// What keeps it from being evaluated just before `place`.
    pub fn obstacle(&self, program: &Program<'p>, place: Node<'p>) -> Option<Obstacle<'p>> {
        match *self {
            Occurrence::Whole(expression) => program.obstacle(expression, place),
            Occurrence::Operands(_) => program.obstacle_with_conversions(&self.parts(), place),
        }
    }

    /// The type that a variable for it is declared with at `place`.
    pub fn declared_type(&self, program: &Program<'p>, place: Node<'p>) -> Planned<Type<'p>> {
        let node = self.node();
        let own = program.upward_projection(own_type(program, node));
        let inferred = inference::out_of_place(program, node);
        let has_gap = |type_: Type<'p>| type_.any(&mut |it| it == Type::Unknown);
        // A supertype would be a guess at what the place accepts.
        let is_open = has_gap(own) && inferred.is_none() && program.target_type(node).is_some_and(has_gap);
        if is_open || !own.is_known() && own.class().is_none() {
            let problem = Problem::refusal(ProblemCode::UnknownType, node, "cannot tell the type of the expression");
            return Err(problem.hint_at_classpath());
        }
        let is_writable = |type_: &Type<'p>| type_.is_denotable() && program.is_type_accessible(*type_, place);
        let target = program.target_type(node).map(|it| program.upward_projection(it));
        let supertypes = || supertypes(program, own).into_iter().filter(|it| !it.is_lang("Object"));
        let fits = |type_: &Type<'p>| target.is_none_or(|target| program.is_assignable(*type_, target).is_possible());
        // `List.of(1, 2.0)` is at least a `List<? extends Number>`.
        let widened = Some(nameable(program, own)).filter(|it| it.class().is_some() && it.class() == own.class());
        let or_wildcard = |it: &Type<'p>| {
            if program.is_type_accessible(*it, place) { *it } else { program.wildcard(Wildcard::Unbounded) }
        };
        let widened = widened.zip(own.class()).map(|(type_, class)| match type_.arguments() {
            arguments if arguments.iter().all(|&it| program.is_type_accessible(it, place)) => type_,
            arguments => program.parameterized(class, &arguments.iter().map(or_wildcard).collect::<Vec<_>>()),
        });
        let candidates = std::iter::once(own);
        let candidates = inferred
            .into_iter()
            .chain(candidates)
            .chain(widened.into_iter().chain(supertypes()).filter(fits))
            .chain(target);
        let found = candidates.chain((own != Type::Null).then(|| program.object_type())).find(is_writable);
        found.ok_or_else(|| {
            Problem::refusal(ProblemCode::UnnameableType, node, "the expression has no type that can be written")
        })
    }

    /// The value as an initialiser, with its comments and line breaks. Once that is in the draft, [`Self::trim`] it.
    pub fn code(&self) -> Code {
        Code::original(self.node())
    }

    /// Drops the operands before the selected ones from the copy in a new declaration.
    pub fn trim(&self, plan: &mut Plan<'_, 'p>, declaration: NodeRef) {
        let Occurrence::Operands(chain) = self else { return };
        let [link, first] = [chain[0], self.first()].map(|it| plan.counterpart(declaration, it));
        if let Some((link, first)) = link.zip(first) {
            let first = plan.replace(link, Code::moved(first));
            plan.allow_other_type(first);
        }
    }

    /// Puts a reference in its place.
    pub fn replace(&self, plan: &mut Plan<'_, 'p>, reference: Code) {
        let new = plan.replace(self.first(), reference);
        if let Occurrence::Operands(chain) = self {
            plan.allow_other_type(new);
            plan.replace(self.node(), Code::moved(chain[0]));
        }
    }
}

fn operator(link: Node<'_>) -> Option<BinaryOperator> {
    match link.syntax() {
        Syntax::Binary { operator, .. } => Some(operator),
        _ => None,
    }
}

/// Why an expression node is not a value that a variable could stand for.
fn flaw<'p>(program: &Program<'p>, expression: Node<'p>) -> Option<&'static str> {
    let parent = expression.parent().map(Node::kind);
    Some(match expression.kind() {
        Kind::Super | Kind::ThisCall | Kind::SuperCall | Kind::LambdaBlock | Kind::AnnotationValue => "is not a value",
        Kind::ArrayInitializer if parent == Some(Kind::NewArray) => "is only a part of an array creation",
        Kind::IntegerLiteral if is_only_valid_negated(program, expression) => "is too large without its minus sign",
        _ if program.names_type_or_package(expression) => "names a type or a package, not a value",
        _ if is_assigned(expression) => "is a variable that is being assigned, not a value",
        _ if program.type_of(expression) == Type::Void => "has no value: its type is `void`",
        _ if parent == Some(Kind::ConstantLabel) && !program.is_constant(expression) => {
            "must stay as it is in a case label"
        }
        _ if is_in_annotation(expression) && !program.is_constant(expression) => "must stay as it is in an annotation",
        _ => return None,
    })
}

pub fn is_in_annotation(expression: Node<'_>) -> bool {
    let mut lineage = std::iter::once(expression).chain(expression.ancestors());
    lineage.any(|it| it.is(Kind::Annotation) || it.role() == Some(Field::DefaultValue))
}

fn is_only_valid_negated<'p>(program: &Program<'p>, literal: Node<'p>) -> bool {
    let digits = literal.get(Field::Text).map_or("", Node::text).replace('_', "");
    let limit =
        if program.type_of(literal) == Type::Primitive(Primitive::Int) { "2147483648" } else { "9223372036854775808" };
    digits.trim_end_matches(['l', 'L']) == limit
}

/// Whether `a + b + c` is `a + (b + c)`. It is not for floating point, where types widen on the way, or where numbers
/// would be added that were joined to a string.
fn may_regroup<'p>(program: &Program<'p>, chain: &[Node<'p>]) -> bool {
    use BinaryOperator::{Add, And, BitAnd, BitOr, BitXor, Multiply, Or, Subtract};
    let [first, second, ..] = *chain else { return false };
    let type_ = program.type_of(first);
    let operand_type = |link: Node<'p>| link.get(Field::Right).map_or(Type::Unknown, |it| program.type_of(it));
    let operands = [operand_type(first), operand_type(second)];
    let Some(lead @ (Add | Multiply | BitAnd | BitOr | BitXor | And | Or)) = operator(first) else { return false };
    let is_uniform = chain.iter().all(|&link| {
        program.type_of(link) == type_
            && (operator(link) == Some(lead) || (lead, operator(link)) == (Add, Some(Subtract)))
    });
    is_uniform
        && match type_ {
            Type::Primitive(Primitive::Boolean) => true,
            Type::Primitive(Primitive::Int | Primitive::Long) => program.promoted(&operands) == type_,
            _ => type_.is_lang("String") && operands.iter().any(|it| it.is_lang("String")),
        }
}

/// A conditional or a switch takes the type of its target, which may say less than its results do.
fn own_type<'p>(program: &Program<'p>, expression: Node<'p>) -> Type<'p> {
    if !matches!(expression.kind(), Kind::Conditional | Kind::SwitchExpression) || !program.is_poly(expression) {
        return program.type_of(expression);
    }
    let results = program.result_expressions(expression);
    let types: Vec<_> = results.iter().map(|&it| jrefactor_java::deeper(|| own_type(program, it))).collect();
    let holds_all = |&wide: &Type<'p>| {
        types.iter().all(|&it| it == wide || !it.is_primitive() && program.is_subtype(it, wide).is_yes())
    };
    let widest = types.iter().copied().filter(|&it| it != Type::Null).find(holds_all);
    widest.unwrap_or_else(|| program.type_of(expression))
}

/// The supertypes of a type that has no name, nearest first.
fn supertypes<'p>(program: &Program<'p>, type_: Type<'p>) -> Vec<Type<'p>> {
    let classes = type_.parts().iter().filter_map(|part| part.class());
    let ancestors = classes.flat_map(|class| program.class_and_ancestors(class));
    ancestors.filter_map(|ancestor| program.as_super(type_, ancestor)).map(|it| program.upward_projection(it)).collect()
}
