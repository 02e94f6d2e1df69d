//! Every problem code, with the row that the manual has for it.

use std::fmt;

/// Whether `--allow` turns an error with some code into a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allow {
    No,
    /// Only where the trouble cannot be ruled out, and not where it is certain.
    Some,
    Yes,
}

/// A code as `docs/problems.md` describes it.
pub struct Entry {
    pub code: ProblemCode,
    /// The exit statuses that it comes with. A warning has 0.
    pub exits: &'static [u8],
    pub allow: Allow,
    /// Markdown, with links from the manual's folder.
    pub meaning: &'static str,
}

macro_rules! codes {
    ($($heading:literal { $($(#[doc = $meaning:literal])+ $code:ident = $name:literal, $exits:expr, $allow:ident;)+ })+) => {
        /// What a problem is about. Its name stays from release to release.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum ProblemCode {
            $($($code,)+)+
        }

        impl ProblemCode {
            /// The name that users see.
            pub fn name(self) -> &'static str {
                match self {
                    $($(ProblemCode::$code => $name,)+)+
                }
            }
        }

        /// The codes under the manual's headings.
        pub const SECTIONS: &[(&str, &[Entry])] = &[$(($heading, &[$(
            Entry { code: ProblemCode::$code, exits: &$exits, allow: Allow::$allow, meaning: concat!($($meaning),+) },
        )+]),)+];
    };
}

impl ProblemCode {
    /// The code that users know by this name.
    pub fn named(name: &str) -> Option<ProblemCode> {
        SECTIONS.iter().flat_map(|(_, entries)| *entries).map(|entry| entry.code).find(|code| code.name() == name)
    }
}

impl fmt::Display for ProblemCode {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

codes! {
    "The request" {
        /// The command line makes no sense. As a warning, `--allow` names a code that does not exist.
        Usage = "usage", [0, 2], No;
        /// Nothing has that name or place. Near names are suggested.
        NoSuchTarget = "no-such-target", [2], No;
        /// The target fits several things, which are listed.
        AmbiguousTarget = "ambiguous-target", [2], No;
        /// A path names no Java file of the project.
        NoSuchFile = "no-such-file", [2], No;
        /// A new name is not one identifier, or not a package name.
        InvalidName = "invalid-name", [2], No;
        /// The list of `--params` cannot be read, or names no parameter.
        InvalidParameters = "invalid-parameters", [2], No;
        /// The value for a new parameter is not one expression.
        InvalidExpression = "invalid-expression", [2], No;
        /// A [pattern](patterns.md), its replacement or a `--where` is malformed.
        BadPattern = "bad-pattern", [2], No;
        /// A line of a [recipe](batch.md) is no refactoring.
        BadRecipe = "bad-recipe", [2], No;
        /// The project's [`jrefactor.toml`](applications.md#your-own-annotations) is malformed.
        BadConfiguration = "bad-configuration", [2], No;
        /// An [edit script](edit-scripts.md) cannot be read or run, or its result is not Java.
        BadScript = "bad-script", [2], No;
        /// A file has changed since the edit script was written.
        StaleScript = "stale-script", [2], No;
    }
    "The target" {
        /// The refactoring does not fit this kind of target.
        WrongTarget = "wrong-target", [1], No;
        /// The selection is neither one expression nor a run of whole statements.
        BadSelection = "bad-selection", [1], No;
        /// The change would reach a library or a generated source, lead out of the project, or move a symbolic link.
        NotEditable = "not-editable", [1], No;
        /// The target has that name already.
        NoChange = "no-change", [1], No;
        /// There is no subclass to push down into.
        NoSubclass = "no-subclass", [1], No;
        /// There is no superclass to pull up into.
        NoSuperclass = "no-superclass", [1], No;
        /// The classes that are to get one superclass do not extend the same class.
        DifferentSuperclasses = "different-superclasses", [1], No;
        /// The destination cannot have such a member.
        UnfitDestination = "unfit-destination", [1], No;
        /// Nothing calls the method to inline.
        Unused = "unused", [1], No;
        /// The method to inline calls itself.
        Recursive = "recursive", [1], No;
        /// The local to inline has more than one value.
        Reassigned = "reassigned", [1], No;
    }
    "The result would not compile" {
        /// The name or signature is taken.
        NameClash = "name-clash", [1], No;
        /// Something that would be gone is still used.
        StillUsed = "still-used", [1], No;
        /// A name would refer to nothing, or to several things.
        UnresolvedName = "unresolved-name", [1], No;
        /// A declaration would be out of reach, and cannot be made visible enough.
        Inaccessible = "inaccessible", [1], No;
        /// The method cannot have the visibility that was asked for.
        Visibility = "visibility", [1], No;
        /// A variable would be used outside its scope.
        OutOfScope = "out-of-scope", [1], No;
        /// A field would be read before its declaration.
        ForwardReference = "forward-reference", [1], No;
        /// A value would not fit the type that it needs.
        TypeMismatch = "type-mismatch", [1], No;
        /// A type would be illegal in its place. With 2, a type in the request is not one.
        InvalidType = "invalid-type", [1, 2], No;
        /// New code needs a type that Java cannot write.
        UnnameableType = "unnameable-type", [1], No;
        /// A statement or expression would be illegal in its place.
        InvalidCode = "invalid-code", [1], No;
        /// A declaration would be illegal, as with modifiers that conflict.
        InvalidDeclaration = "invalid-declaration", [1], No;
        /// A method would override or hide one that it may not.
        InvalidOverride = "invalid-override", [1], No;
        /// A class would lack a body for an abstract method.
        MissingImplementation = "missing-implementation", [1], No;
        /// The class would become abstract, but is instantiated.
        Instantiated = "instantiated", [1], No;
        /// A `new` would name an abstract type.
        AbstractInstantiated = "abstract-instantiated", [1], No;
        /// A sealed type and its subtypes would be in different packages.
        SealedHierarchy = "sealed-hierarchy", [1], No;
        /// A checked exception would be neither caught nor declared.
        UnhandledException = "unhandled-exception", [1], No;
        /// A statement or a `catch` could not be reached.
        UnreachableCode = "unreachable-code", [1], No;
        /// A variable might have no value where it needs one.
        UnassignedVariable = "unassigned-variable", [1], No;
        /// A final variable would be assigned where it may not be.
        FinalAssigned = "final-assigned", [1], No;
        /// A final field would move away from the code that sets it. As a warning, a moved field loses `final`.
        FinalAssignment = "final-assignment", [0, 1], No;
        /// A lambda or inner class would capture a local that changes.
        NotEffectivelyFinal = "not-effectively-final", [1], No;
        /// Java needs a constant here, or the expression cannot become one.
        NotConstant = "not-constant", [1], Some;
        /// A `...` parameter would not be last.
        VarargsNotLast = "varargs-not-last", [1], No;
    }
    "The code cannot go there" {
        /// A statement is needed where none fits.
        NoRoom = "no-room", [1], No;
        /// The selection is left in more ways than a call can stand for.
        JumpOut = "jump-out", [1], No;
        /// Later code needs more than one value from the selection.
        SeveralResults = "several-results", [1], No;
        /// A local's new value would not get back to the code that reads it.
        LostAssignment = "lost-assignment", [1], No;
        /// A local class and a use of it would be in different methods.
        LocalClass = "local-class", [1], No;
        /// The code needs something that only the subclass has.
        NeedsSubclass = "needs-subclass", [1], No;
        /// A `super` would lead elsewhere.
        SuperReference = "super-reference", [1], No;
        /// The code needs an enclosing instance that its new place lacks.
        OuterInstance = "outer-instance", [1], No;
        /// The body to inline uses something that the call cannot reach.
        OutOfReach = "out-of-reach", [1], No;
        /// The parameter that is to become `this` is assigned.
        AssignedVariable = "assigned-variable", [1], No;
    }
    "The program might behave differently" {
        /// A name would mean something else, and no qualifier helps.
        NameCapture = "name-capture", [1], No;
        /// A call would choose another overload, and no cast helps.
        OverloadChanged = "overload-changed", [1], No;
        /// A call would run another body.
        DispatchChanged = "dispatch-changed", [1], No;
        /// The method to move or inline overrides another, or is overridden.
        Overridden = "overridden", [1], No;
        /// With its new type, a value would be converted or calculated differently. For an `int` that is to become a
        /// `long`, a warning.
        TypeChanged = "type-changed", [0, 1], Some;
        /// An unchecked cast would become one that can fail.
        UncheckedCast = "unchecked-cast", [1], Some;
        /// [Effects](effects.md) would be dropped, repeated or reordered.
        OrderOfEffects = "order-of-effects", [1], Some;
        /// An expression might have another value in its new place.
        ValueMayChange = "value-may-change", [1], Some;
        /// One object would become several, or several one.
        SharedObject = "shared-object", [1], Yes;
        /// One static variable would become several.
        SharedState = "shared-state", [1], No;
        /// A field would get its value, or a class be initialised, at another moment. For a moved initialiser that may
        /// throw, a warning.
        InitializationOrder = "initialization-order", [0, 1], Some;
        /// An initialiser with effects would run for more objects, or for fewer.
        InitializerEffects = "initializer-effects", [1], Yes;
        /// The variable that is to become `this` may be null.
        NullReceiver = "null-receiver", [1], Some;
        /// A value that may be null would go into a primitive type.
        NullValue = "null-value", [1], Yes;
        /// A class that becomes a record would get another `equals`, `hashCode` or `toString`.
        ObjectMethods = "object-methods", [1], Yes;
        /// Moved code would come to mean a member of its new class that has the same name.
        ReboundMember = "rebound-member", [1], Yes;
    }
    "Something is missing, or lies outside the source" {
        /// What a name refers to, or what a method overrides, depends on a [missing
        /// class](projects.md#the-classpath). From `references` and with `--assume-uses`, a warning.
        UnknownReference = "unknown-reference", [0, 1], Some;
        /// A type that new code needs is not found. Where the result of a missing method may be inferred from its place, a
        /// risk or a warning.
        UnknownType = "unknown-type", [0, 1], Some;
        /// Serialization finds the member by its name and class.
        SerializationHook = "serialization-hook", [1], Yes;
        /// Serialized objects in a file of the project (`.ser`, `.obj`, `.bin`, `.dat`) need the old name of the
        /// class or field. For a package, a warning.
        StoredObject = "stored-object", [0, 1], Yes;
        /// A field, or what a lambda captures, would no longer be serialized, would come to be, or would be read back
        /// with another value.
        NotSerialized = "not-serialized", [1], Yes;
        /// Native code knows the method by its name, class and package.
        NativeMethod = "native-method", [1], Yes;
        /// The launcher finds `main` by its class, name and signature.
        EntryPoint = "entry-point", [1], Yes;
        /// `ServiceLoader` makes the class by its `provider()` or its constructor without parameters, as
        /// `module-info.java` or `META-INF/services` says.
        ServiceProvider = "service-provider", [1], Some;
        /// [The code that Lombok generates](generated-code.md#lombok) would do something else.
        Lombok = "lombok", [1], Yes;
        /// Code would leave or enter [a proxy](applications.md#what-is-refused) that runs code around it, as for
        /// `@Transactional`.
        Intercepted = "intercepted", [1], Yes;
        /// An annotation, XML or reflection names something that it would no longer find or could no longer call.
        NamedInText = "named-in-text", [1], Yes;
        /// A name that the world outside knows would change, and cannot be written out, as that of a stored constant.
        OutsideName = "outside-name", [1], Yes;
        /// Spring Data makes a query from the name of a method.
        DerivedQuery = "derived-query", [1], Yes;
        /// A class would leave or enter the packages that a framework scans.
        ComponentScan = "component-scan", [1], Yes;
        /// A framework calls or fills the member because of its annotation or its name.
        CalledByFramework = "called-by-framework", [1], Yes;
        /// Kotlin, Groovy or Scala seems to use a member that is removed, hidden or given other parameters.
        UsedByOtherLanguage = "used-by-other-language", [1], Yes;
        /// Code would use a class that [it is not compiled against](projects.md#what-code-may-use).
        UnavailableClass = "unavailable-class", [1], Yes;
        /// Two named modules would have the same package. For other modules, a warning that the type stays in its own.
        SplitPackage = "split-package", [0, 1], No;
        /// The new package is available to fewer modules than the old. A warning if no other module of the project
        /// uses the type.
        ModuleAccess = "module-access", [0, 1], Yes;
    }
    "Files" {
        /// A file or folder cannot be read or written, or is past a [limit](limits.md).
        Io = "io", [2], No;
        /// A file that matters cannot be parsed. From `check`, 1.
        SyntaxError = "syntax-error", [1, 2], No;
        /// `--jdk` names no JDK. As a warning, none is found.
        NoJdk = "no-jdk", [0, 2], No;
        /// A file has bytes that its [encoding](projects.md#encodings) cannot give back, or would get a character whose
        /// bytes are in doubt. As a warning, a file could not be searched.
        WrongEncoding = "wrong-encoding", [0, 1], Some;
        /// A file is no longer as it was read, or as the write to undo left it.
        FileChanged = "file-changed", [1], No;
        /// A new or renamed file would replace another.
        FileExists = "file-exists", [1], No;
        /// The command of `--verify` failed, and the change is taken back.
        VerifyFailed = "verify-failed", [1], No;
        /// The command of [`--formatter`](layout.md#your-own-formatter) failed, gave no answer, or changed the program.
        FormatterFailed = "formatter-failed", [1], No;
        /// The project's [journal](writing.md#the-journal) is empty.
        NothingToUndo = "nothing-to-undo", [2], No;
        /// An entry of the journal is damaged, or from a later release.
        BadJournal = "bad-journal", [2], No;
        /// Maven or Gradle failed under `project --from-build`.
        BuildFailed = "build-failed", [2], No;
    }
    "Warnings" {
        /// The old name appears in a string.
        NameInString = "name-in-string", [0], No;
        /// The old name appears in configuration, a template, `META-INF`, another JVM language, or a Java file that
        /// is [left out](projects.md#what-is-left-out).
        NameOutsideJava = "name-outside-java", [0], No;
        /// Code that may use the target cannot be read, or lies outside a sparse checkout.
        UnseenCode = "unseen-code", [0], No;
        /// Git ignores the place of a new or moved file.
        IgnoredByGit = "ignored-by-git", [0], No;
        /// XML, JPQL or SpEL that has the old name cannot be read.
        MalformedText = "malformed-text", [0], No;
        /// A file other than Java stays in the folder of a renamed package, or bears the name of a renamed or moved
        /// class, or is loaded by a moved one.
        ResourceLeftBehind = "resource-left-behind", [0], No;
        /// A moved type is no longer under an annotation of its old package, such as `@NullMarked`.
        AnnotationLeftBehind = "annotation-left-behind", [0], No;
        /// The module has another version of the class, as for a multi-release jar, which keeps the old name.
        DeclaredTwice = "declared-twice", [0], No;
        /// Serialization stores the field or class under its name.
        BoundByName = "bound-by-name", [0], No;
        /// A doc comment links to something that is gone.
        DanglingLink = "dangling-link", [0], No;
        /// Something stays that you may expect to change: an occurrence under `--all`, a sub-package, or, as a note, a
        /// renamed field's accessors.
        OccurrenceLeft = "occurrence-left", [0], No;
        /// A declaration gets more access because the change needs that, or a new method is public, as those of an
        /// interface must be in Java 8.
        VisibilityWidened = "visibility-widened", [0], No;
        /// Pulled-up code casts `this`, and so works only on the subclass.
        CastToSubclass = "cast-to-subclass", [0], No;
        /// A method reference became a lambda, which notices a null receiver only when it is called.
        LaterNullCheck = "later-null-check", [0], No;
        /// A local became a field, which the threads that run its method share.
        SharedByThreads = "shared-by-threads", [0], No;
        /// The new code needs a recent Java, and neither a build file nor `--release` says which the project has.
        UnknownRelease = "unknown-release", [0], No;
        /// A library, parent or BOM that the build names is not on the machine.
        MissingDependency = "missing-dependency", [0], No;
        /// A build file is damaged or past a limit, and is passed over.
        UnreadableBuildFile = "unreadable-build-file", [0], No;
        /// The same for a jar or a class file.
        UnreadableLibrary = "unreadable-library", [0], No;
        /// An earlier run was interrupted, and its write is taken back.
        InterruptedWrite = "interrupted-write", [0], No;
        /// A write that was not verified stays, since one of its files has been edited.
        WriteKept = "write-kept", [0], No;
        /// A build file has changed since `project --from-build`, or what that stored cannot be read.
        StaleBuildModel = "stale-build-model", [0], No;
        /// From `lens check`: there are views or links on which `put` fails.
        LensPartial = "lens-partial", [0], No;
    }
    "Notes" {
        /// A name in a string or in another file means the declaration, and changes with it.
        NameFollowed = "name-followed", [0], No;
        /// From `change-type` without `--to`: a supertype that the declaration can have.
        FittingType = "fitting-type", [0], No;
        /// An annotation is given the old name, so that nothing outside sees the change.
        NamePinned = "name-pinned", [0], No;
    }
    "The `lens` commands" {
        /// The [`.lens` file](lens-language.md) is at fault.
        LensSpec = "lens-spec", [2], No;
        /// `--relation` names no relation, or the lens of `--then` does not fit.
        LensRelation = "lens-relation", [2], No;
        /// A term cannot be read, or has the wrong type.
        LensTerm = "lens-term", [2], No;
        /// An edit cannot be read or made.
        LensScript = "lens-script", [2], No;
        /// A link is invalid.
        LensLink = "lens-link", [2], No;
        /// The view has no source. The message gives the path in the view.
        LensPut = "lens-put", [2], No;
    }
    "Bugs in jrefactor" {
        /// The new text does not read back as the edited tree, or has lost a comment.
        SelfCheck = "self-check", [3], No;
        /// A lens law does not hold for a Java file. From `check`, 1.
        LensLaw = "lens-law", [1, 3], No;
        /// The tool stopped where it never should.
        InternalError = "internal-error", [3], No;
    }
}
