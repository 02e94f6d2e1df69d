//! The constructors of the concrete syntax tree. `java.lens` declares their fields, under the same names.

use retentive_lens::Tag;

macro_rules! kinds {
    ($($name:ident,)*) => {
        /// A constructor of the concrete syntax.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Kind { $($name,)* }

        impl Kind {
            /// Every kind, in the order of their tags.
            pub const ALL: &[Kind] = &[$(Kind::$name,)*];
        }
    };
}

kinds! {
    Unit, PackageClause, Package, Imports, TopLevel, TypeImport, OnDemandImport, StaticImport, StaticOnDemandImport,
    ModuleImport, Class, Interface, Enum, Record, AnnotationType, Field, Method, Constructor, CompactConstructor,
    Initializer, EmptyMember, Module, Members, Constants, EnumMembers, AnonymousBody, Superclass, Implements,
    Extends, Permits, Throws, DefaultValue, NoBody, Code, Directives, Requires, Exports, Opens, Uses, Provides, To,
    With, EnumConstant, ConstantArguments, Modifiers, Annotations, SomeAnnotations, Annotation, Public, Protected, Private, Abstract,
    Static, Final, Sealed, NonSealed, Default, Synchronized, Native, Strictfp, Transient, Volatile, Open,
    Transitive, NoValues, SingleValue, NamedValues, ElementValue, TypeParameters, LeadingTypeParameters,
    TypeParameter, Bounds, Declarators, Declarator, InitialValue, Dimensions, Dimension, Parameters,
    SingleParameter, ParameterList, Parameter, InferredParameter, ReceiverParameter, Qualifier, TypeName,
    QualifiedType, Parameterized, Primitive, ArrayType, VarargsType, Annotated, Wildcard, ExtendsWildcard,
    SuperWildcard, UnionType, IntersectionType, TypeArguments, ExplicitTypeArguments, Alternatives, Intersection,
    Block, LocalVariables, LocalType, ExpressionStatement, EmptyStatement, If, IfElse, For, While, ForEach, Do,
    Switch, Try, SynchronizedBlock, Labeled, Break, Continue, Return, Yield, Throw, Assert, Braced, Bare,
    ForDeclaration, ForVariables, Effects, ForCondition, ForUpdates, Resources, ResourceVariable, ResourceValue,
    Catches, Catch, Finally, JumpLabel, Result, Message, Cases, Group, ExpressionRule, StatementRule,
    CaseStatements, DefaultCase, CaseLabels, ConstantLabel, PatternLabel, DefaultLabel, When, TypePattern,
    RecordPattern, AnyPattern, Patterns, Parenthesized, Name, FieldAccess, Call, New, NewArray, ArrayAccess, This,
    ClassLiteral, MethodReference, ConstructorReference, IntegerLiteral, FloatLiteral, CharacterLiteral,
    StringLiteral, TextBlock, True, False, Null, Plus, Minus, Not, Complement, PreIncrement, PreDecrement,
    PostIncrement, PostDecrement, PrimitiveCast, Cast, Multiply, Divide, Remainder, Add, Subtract, ShiftLeft,
    ShiftRight, ShiftRightUnsigned, Less, Greater, LessOrEqual, GreaterOrEqual, InstanceOf, Matches, Equal,
    NotEqual, BitAnd, BitXor, BitOr, And, Or, Conditional, Assign, CompoundAssign, Lambda, SwitchExpression,
    ThisCall, SuperCall, Super, TypeReceiver, LambdaBlock, ArrayInitializer, AnnotationValue, Receiver, Outer,
    Arguments, Sizes, Size, ArrayValue, Elements, MultiplyAssign, DivideAssign, RemainderAssign, AddAssign,
    SubtractAssign, ShiftLeftAssign, ShiftRightAssign, ShiftRightUnsignedAssign, BitAndAssign, BitXorAssign,
    BitOrAssign, Doc, Description,
    BareMemberLink, InlineBareMemberLink, BareQualifier,
    InlineTypeLink, InlineMemberLink, TypeLink, MemberLink, ParameterTag, TypeParameterTag, ThrowsTag, DeprecatedTag,
    ReturnTag,
    LinkQualifier, LinkSignature, LinkTypes, Boolean, Byte, Short, Char, Int, Long, Float, Double, Void,
}

impl Kind {
    pub(crate) fn tag(self) -> Tag {
        Tag(Tag::FIRST_DECLARED.0 + self as u16)
    }

    /// The kind of a node in a tree as the parser built it; `None` for a leaf.
    pub fn of(tag: Tag) -> Option<Kind> {
        Kind::ALL.get(usize::from(tag.0.checked_sub(Tag::FIRST_DECLARED.0)?)).copied()
    }
}
