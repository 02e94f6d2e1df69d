//! Each rule fires on a program that `javac` rejects, and not on its twin that compiles. `«a¦b»` marks where they differ.

use jrefactor_java::{Field, FileId};
use jrefactor_semantics::{ErrorKind, is_type_declaration};

use crate::sources::with_program;

const LANG: &str = "package java.lang;
    public class Object { public native String toString(); public native int hashCode(); public native boolean equals(Object o); }
    public final class String {} public final class Integer {} public final class Class<T> {}
    public abstract class Enum<E> {} public abstract class Record {}
    public class Throwable {} public class Error extends Throwable {} public class Exception extends Throwable {}
    public class RuntimeException extends Exception {} public class InterruptedException extends Exception {}
    public interface Iterable<T> {} public interface AutoCloseable { void close() throws Exception; }
    public interface Runnable { void run(); } public @interface Override {} public @interface FunctionalInterface {}";
const ANNOTATION: &str = "package java.lang.annotation; public interface Annotation {}";

fn errors(text: &str) -> Vec<(ErrorKind, String)> {
    let mut found = Vec::new();
    with_program(&[text, LANG, ANNOTATION], |program| {
        let mut pending: Vec<_> = program.sources().ast(FileId(0)).unwrap().root().list(Field::Members).collect();
        while let Some(member) = pending.pop() {
            let errors = if is_type_declaration(member) {
                pending.extend(member.list(Field::Constants).chain(member.list(Field::Members)));
                program.errors_of_class(program.class_of(member).unwrap(), None)
            } else {
                program.errors_in_member(member)
            };
            found.extend(errors.into_iter().map(|error| (error.kind, error.message)));
        }
    });
    found
}

/// One program a line: the body of a method, unless it starts with `:` for members or `::` for a whole file.
fn check(kind: ErrorKind, lines: &str) {
    let mut failures = Vec::new();
    for line in lines.lines().map(str::trim).filter(|line| !line.is_empty()) {
        let text = match (line.strip_prefix("::"), line.strip_prefix(':')) {
            (Some(file), _) => file.to_owned(),
            (_, Some(members)) => format!("class A {{ {members} }}"),
            _ => format!("class A {{ void m(boolean c, int n, Object o) {{ {line} }} }}"),
        };
        let [before, wrong, right, after] = text.split(['«', '¦', '»']).collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let (wrong, right) = (errors(&[before, wrong, after].concat()), errors(&[before, right, after].concat()));
        if wrong.is_empty() || wrong.iter().any(|error| error.0 != kind) || !right.is_empty() {
            failures.push(format!("{line}\n  wrong: {wrong:?}\n  right: {right:?}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn name_clashes() {
    check(
        ErrorKind::NameClash,
        "int «n¦k» = 0;
        :: class A { class B {} } class «A$B¦A$C» {}
        :: class A<T> { void m(T t) {} void m(String s) {} } class B extends A<«String¦Integer»> {}
        int a, «a¦b»;
        «int k; { int k; }¦{ int k; } int k;»
        for (int «n¦k» : new int[0]) {}
        if (o instanceof String «n¦s») {}
        if (o instanceof String s && o instanceof String «s¦t») {}
        try {} catch (Error «o¦e») {}
        Runnable r = «() -> { int n; }¦new Runnable() { public void run() { int n; } }»;
        a: for (;;) { «a¦b»: for (;;) {} }
        class L {} class «L¦M» {}
        switch (n) { case 1: case «0 + 1¦2»: }
        : interface F { void f(int x); } void m(int n) { F f = «n¦k» -> {}; }
        : record R(int a, int b) {} boolean m(Object o) { return o instanceof R(int a, int «a¦b»); }
        : record R(int a) { R { int «a¦b»; } }
        : void m(int a, int «a¦b») {}
        : <T, «T¦U»> void m() {}
        : int f, «f¦g»;
        : void m(int a) {} void m(«int¦long» b) {}
        : A(int a) {} A(«int¦long» b) {}
        : void m(Class<String> a) {} void «m¦n»(Class<Integer> b) {}
        : class B {} interface «B¦C» {}
        : class B { class «A¦C» {} }
        : enum E { X; static void «values¦all»() {} }
        :: class A {} class «A¦B» {}
        :: class A { void m(Class<String> c) {} } class B extends A { void m(Class«<Integer>¦» c) {} }
        :: class A<T> { void m(T t) {} } class B extends A<String> { void m(«Object¦String» o) {} }
        :: interface I<T> { void m(T t); } class A { public void «m¦n»(Object o) {} } class B extends A implements I<String> { public void m(String s) {} }",
    );
}

#[test]
fn type_mismatches() {
    check(
        ErrorKind::TypeMismatch,
        "int k = «1L¦1»;
        switch («\"a\"¦o») { case String s -> {} default -> {} }
        if («\"a\"¦o» instanceof String s) {}
        byte b = «n¦1»;
        String s = c ? «1¦null» : null;
        int[] a = { «o¦n» };
        if («n¦c») {}
        n = -«c¦n»;
        n = ~«1.0¦1»;
        n = n << «1.0¦1L»;
        n += «o¦1.5»;
        c = c & «n¦c»;
        c = n == «c¦1.0»;
        c = «n¦o» == null;
        o = (String) «this¦o»;
        c = «this¦o» instanceof String;
        n = new int[«1L¦'a'»].length;
        n = «o¦(new int[1])»[0];
        o = «n¦o».toString();
        for (String s : «o¦new String[0]») {}
        for («String¦long» k : new int[0]) {}
        synchronized («n¦o») {}
        throw «o¦new Error()»;
        switch («1L¦n») { default: }
        switch (n) { case «\"a\"¦'a'»: }
        try («Object¦AutoCloseable» r = null) {} catch (Exception e) {}
        Runnable r = «x¦()» -> {};
        Runnable r = () -> «n¦o.toString()»;
        «Object¦Runnable» r = () -> {};
        : «void¦int» f() { throw null; } String m() { return \"\" + f(); }
        : interface F { int f(); } F f = () -> «\"\"¦1»;
        : interface F { int f(int x); } F f = («long¦int» x) -> 1;
        : interface F { int f(); } F f = this::«toString¦hashCode»;
        : <T extends String> T f() { return null; } «Integer¦String» s = f();
        : int m() { return «1.0¦1»; }",
    );
}

#[test]
fn invalid_types() {
    check(
        ErrorKind::InvalidType,
        "var k = «null¦1»;
        Class<«int¦int[]»> k;
        Class<String«, String¦»> k;
        «String¦Class»<String> k;
        o = new Class<«String¦?»>[1];
        Class<«String¦?»>[] a = {};
        c = o instanceof Class<«String¦?»>;
        : class B<T extends String> {} B<«Integer¦String»> b;
        : <T> Object m() { return «T¦A».class; }
        : <T> Object m() { return new «T¦A»[1]; }
        : <T> Object m() { return new «T¦A»(); }",
    );
}

#[test]
fn invalid_code() {
    check(
        ErrorKind::InvalidCode,
        "«if (c)¦while (c)» break;
        :: class A { int f; } class B extends A { «¦int f;» B() { this.f = 1; super(); } }
        :: class A { int f«= 0¦»; A() { f = 1; super(); } }
        a: «if¦while» (c) continue a;
        return «1¦»;
        n = switch (n) { default -> { «return¦yield 1»; } };
        n = switch (n) { default -> { «n++¦yield 1»; } };
        n = switch (n) { «case 1¦default» -> 1; };
        «(n + 1)¦n»++;
        : int m(boolean c) { while («c¦true») {} }
        : int m() { return «¦1»; }
        : { if (true) «return¦»; }
        : A() {} «void m¦A»(int a) { this(); }
        : enum E { X, Y } int m(E e) { return switch (e) { case X«¦, Y» -> 1; }; }
        : sealed interface S {} record P() implements S {} record Q() implements S {} void m(S s) { switch (s) { case «P¦S» p -> {} } }
        : @interface N { int value(); } @N«¦(1)» int f;",
    );
}

#[test]
fn invalid_declarations() {
    check(
        ErrorKind::InvalidDeclaration,
        ": void m()«;¦{}»
        :: class A «implements A.I¦» { interface I {} }
        :: class A extends B.C {} class B «extends A¦» { static class C {} }
        :: class A<T> { «¦static» class E extends Error {} }
        :: class A<T> { «¦static» Object o = new Error() {}; }
        :: class A { void m(«B¦A» this) {} } class B extends A {}
        : «default¦» void m() {}
        : «public¦static» private int f;
        : void m(int«...¦[]» a, int b) {}
        :: abstract class A { «private¦protected» abstract void m(); }
        :: interface I { «¦default» void m() {} }
        :: interface I { «protected¦public» void m(); }
        :: interface I { int f«¦ = 1»; }
        :: «private¦final» class A {}
        :: class A extends B {} class B «extends A¦» {}
        :: «final¦» class A {} class B extends A {}
        :: interface I {} class B «extends¦implements» I {}
        :: sealed interface I permits A«¦, B» {} final class A implements I {} final class B implements I {}
        :: sealed interface I {} «¦non-sealed» class A implements I {}
        :: sealed interface I permits A, B {} final class A implements I {} final class B «¦implements I» {}
        :: interface I<T> {} class A implements I<String> {} class B extends A implements I<«Integer¦String»> {}
        :: @FunctionalInterface interface I { void a(); «void b();¦» }
        :: record R() { «¦static» int f; }
        :: record R(int «hashCode¦code») {}
        :: record R(int a) { «¦public» int a() { return a; } }
        :: record R(int a) { R(int «b¦a») { this.a = 1; } }
        :: enum E { ; «public¦private» E() {} }
        :: @interface N { int «hashCode¦code»(); }
        :: @interface N { «Object¦String» a(); }",
    );
}

#[test]
fn invalid_overrides() {
    check(
        ErrorKind::InvalidOverride,
        ":: class A { «final¦» void m() {} } class B extends A { void m() {} }
        :: class A<T> { A<String> a = new A<«¦String»>() { void m() {} }; }
        :: class A { «static¦» void m() {} } class B extends A { void m() {} }
        :: class A { void m() {} } class B extends A { «static¦» void m() {} }
        :: class A { «public¦private» void m() {} } class B extends A { void m() {} }
        :: class A { native «String¦Object» m(); } class B extends A { native A m(); }
        :: class A { void m() {} } class B extends A { void m() throws «Exception¦Error» {} }
        :: class A { void m() {} } class B extends A { @Override void «n¦m»() {} }
        :: interface I { void m(); } class A { «¦public» void m() {} } class B extends A implements I {}
        :: interface I { default void m() {} } interface J «¦extends I» { default void m() {} } class A implements I, J {}
        :: interface I { int m(); } interface J { «long¦int» m(); } interface K extends I, J {}
        :: interface I { default String «toString¦show»() { return null; } }",
    );
}

#[test]
fn missing_implementations() {
    check(
        ErrorKind::MissingImplementation,
        "o = new Runnable() { public void «go¦run»() {} };
        :: «¦abstract» class A { abstract void m(); }
        :: «¦abstract» class A implements Runnable {}
        :: enum E { X { void m() {} }«, Y¦»; abstract void m(); }
        :: enum E { X { void «n¦m»() {} }; abstract void m(); }",
    );
    check(ErrorKind::AbstractInstantiated, ":: «abstract¦» class A { Object o = new A(); }");
}

#[test]
fn unhandled_exceptions() {
    check(
        ErrorKind::UnhandledException,
        "throw new «Exception¦Error»();
        try { throw new Exception(); } catch («Error¦Throwable» e) {}
        try { «throw new Exception();¦» } catch (Exception e) { throw e; }
        try { throw new Exception(); } finally { «¦return;» }
        try (AutoCloseable r = null) {} catch («Error¦Exception» e) {}
        : void f() throws Exception {} void m() «¦throws Exception» { f(); }
        : void f() «throws Exception¦» {} void m() throws Exception { Runnable r = () -> f(); }
        : void f() «throws Exception¦» {} Runnable r = this::f;
        : native int f() throws Exception; int g = f(); A() «¦throws Exception» {}
        :: class A { A() «throws Exception¦» {} } class B extends A {}
        :: class A { A() throws Exception {} } class B extends A { B() «¦throws Exception» {} }",
    );
}

#[test]
fn unreachable_code() {
    check(
        ErrorKind::UnreachableCode,
        "«¦if (true)» return; n++;
        switch (o) { case String s when «false¦c» -> {} default -> {} }
        while («true¦c») {} n++;
        «while¦if» (false) n++;
        try {} catch («InterruptedException¦Exception» e) {}
        try {} catch («Throwable¦Exception» e) {} catch (Error e) {}
        : { «¦if (true)» throw null; }",
    );
}

#[test]
fn unassigned_variables() {
    check(
        ErrorKind::UnassignedVariable,
        "int k; if («c¦true») k = 1; n = k;
        int k = «k¦n» + 1;
        int k; if (c «||¦&&» (k = 1) > 0) n = k;
        int k; if (!(c && (k = 1) > 0)) «{}¦return;» n = k;
        int k; while («c¦true») { k = 1; break; } n = k;
        int k; try { k = 1; } catch (Error e) { «¦throw e;» } n = k;
        int k; a: try { break a; } finally { «n¦k» = 1; } n = k;
        int k; switch (n) { «case 0¦default»: k = 1; } n = k;
        switch (n) { case 0: int k = 1; case 1: «n = k¦k = n»; }
        int k; if (switch (n) { case 0 -> «true¦false»; default -> (k = 1) > 0; }) n = k;
        int k; «assert¦c =» (k = 1) > 0; n = k;
        int k«¦ = 0»; Runnable r = () -> m(c, k, o);
        int k«¦ = 0»; o = new Object() { int f = k; };
        : final int f; A() { «¦f = 1;» }
        : final int f; A(boolean c) { if (c) «return¦throw null»; f = 1; }
        : final int f; { «int k = this.f;¦» } A() { f = 1; }
        : static final int F; «¦static { F = 1; }»
        : final int f«¦ = 1»;",
    );
}

#[test]
fn assigned_finals() {
    check(
        ErrorKind::FinalAssigned,
        "«final¦» int k = 0; k++;
        final int k; k = 1; «k¦n» = 2;
        final int k; «while¦if» (c) k = 1;
        final int k; try { k = 1; } catch (Error e) { «k¦n» = 2; }
        try {} catch (Error «| RuntimeException¦» e) { e = null; }
        int[] a = {}; a«.length¦[0]» = 1;
        : final int f; A() { f = 1; } void m() { «f = 2;¦» }
        : final int f; A() { f = 1; } A(int a) { «this();¦» f = a; }
        : final int f; «{ f = 1; }¦» A() { this.f = 2; }",
    );
    check(
        ErrorKind::NotEffectivelyFinal,
        "«n++;¦» Runnable r = () -> m(c, n, o);
        int k; if (c) k = 1; «¦else» k = 2; o = new Object() { int f = k; };
        switch (o) { case String s when c -> {} default -> {} } «c = true;¦»
        AutoCloseable r = null; «r = null;¦» try (r) {} catch (Exception e) {}",
    );
}

#[test]
fn constants_and_their_order() {
    check(
        ErrorKind::NotConstant,
        "«¦final» int k = 1; switch (n) { case k: }
        : @interface N { int[] value(); } static «¦final» int K = 1; @N({K}) int f;
        : enum E { X } @interface N { E value(); } static final E K = E.X; @N(«K¦E.X») int f;",
    );
    check(
        ErrorKind::ForwardReference,
        ": int a = «¦this.»b, b = 1;
        : static int a = «¦A.»a + 1;
        : { «b++¦b = 1»; } int b;
        : enum E { X; static «¦final» int count = 0; int own = count; }
        : enum E { X(«Y¦null»), Y(X); E(E other) {} }",
    );
}

#[test]
fn the_unknown_is_no_error() {
    let text = "class A extends lib.Base { @Override int f(lib.Key key) { int n = key.size() + g(); for (int k : key) {}
        try { if (key.is()) throw key; } catch (InterruptedException e) {} switch (n) { case LIMIT: } return key.code; } }";
    assert_eq!(errors(text), []);
}
