use jrefactor_java::Kind;
use jrefactor_semantics::{Declaration, Unresolved, Visibility};

use crate::markers::check;
use crate::sources::{class, method, nodes, with_program};

#[test]
fn the_nearest_declaration_wins() {
    check(&["class A { int /*@field*/x; static class B { int /*@inherited*/y; private int x; }
        void m(int /*@parameter*/y) {
            int z = /*=field*/x + /*=parameter*/y;
            new B() { int f() { return /*=inherited*/y + /*=field*/x; } };
            int /*@local*/x = /*=local*/x = 1;
            switch (z) { case 1: int /*@early*/w; case 2: /*=early*/w = 1; }
        } }"]);
}

#[test]
fn pattern_variables_follow_the_flow() {
    check(&["class A { Object /*@field*/s; void m(Object o) {
        boolean b = o instanceof A /*@and*/s && /*=and*/s == o || /*=field*/s == o;
        { while (!(o instanceof A s)) { break; } o = /*=field*/s; }
        switch (o) { case A /*@case*/s when /*=case*/s != o -> o = /*=case*/s; default -> o = /*=field*/s; }
        if (!(o instanceof A /*@after*/s)) { o = /*=field*/s; return; }
        o = /*=after*/s;
    } }"]);
}

#[test]
fn imports_rank_as_in_javac() {
    check(&[
        "package p; import q.*; import r.*; import q.Single; import q.Sub.*; import static q.Sub.count;
        class A { /*=single*/Single a; /*=own*/Own b; /*!Ambiguous*/Twice c; /*!NotFound*/Nested d; int e = /*=count*/count; }",
        "package p; class /*@own*/Own {} class Single {}",
        "package q; public class /*@single*/Single { public static int /*@count*/count; public static class Nested {} }",
        "package q; public class Sub extends Single {} public class Own {} public class Twice {}",
        "package r; public class Twice {}",
    ]);
}

#[test]
fn of_two_classes_with_one_name_a_file_sees_the_nearer() {
    check(&[
        "package p; class /*@a*/T {}",
        "package p; class A { /*=a*/T t; }",
        "",
        "package p; class /*@b*/T { /*=b*/T t; }",
    ]);
}

#[test]
fn errors_are_told_apart() {
    check(&[
        "package p; class A<T> extends q.B implements I, J { int f; void g(int i) {} A(int i) { this(/*!StaticContext*/f); }
            static void m(q.B b, A<A<?>> a) {
                /*!StaticContext*/T t; /*!StaticContext*/g(/*!StaticContext*/f); a./*!NotApplicable*/g(a); a./*!NotFound*/h();
                b./*!Inaccessible*/guarded(); a./*=guarded*/guarded(); a./*!Inaccessible*/hidden++; a.f = /*!Ambiguous*/K;
                b.secret()./*!Inaccessible*/toString(); a./*!Ambiguous*/both(null); /*!NotFound*/nothing.f++;
            }
            void both(I i) {} void both(J j) {} }
        interface I { int K = 1; } interface J { int K = 2; }",
        "package q; public class B { protected void /*@guarded*/guarded() {} int hidden; public C secret() { return null; } } class C {}",
    ]);
}

#[test]
fn what_a_missing_class_could_change_is_unknown() {
    check(&["import lib.Gone; class A { int /*@f*/f;
        void /*@one*/one(A a) {} void two(A a) {} void two(String s) {} void /*@same*/same(Gone g) {} void same(Object o) {}
        <T> T id(T t) { return t; }
        void m(Gone g) { /*=one*/one(g.x()); /*!Unknown*/two(g.x()); /*=same*/same(g); g./*!Unknown*/one(this); id(g.x())./*!Unknown*/toString(); }
        class B extends /*!Unknown*/Gone { void /*@own*/own(int i) {} void wide(long l) {}
            void m() { /*=own*/own(1); /*!Unknown*/wide(1); /*!Unknown*/one(null); /*!Unknown*/h++;
                /*=f*/f++; } } }"]);
}

#[test]
fn cycles_leave_the_rest_alone() {
    check(&["class A extends B { int /*@f*/f = /*=f*/f + /*!Unknown*/g; } class B extends A.C {} class D extends D {
        static final int P = Q, Q = P;
        <T extends U, U extends T> void m(T t) { t./*!Unknown*/f(); var /*:(unknown)*/v = v.f; while (P > 0) {} } }"]);
}

#[test]
fn enums_records_and_annotations_have_implicit_members() {
    check(&["enum E { /*@a*/A } record R(E /*@e*/e) { R { /*=e*/e = E.values()[0]; } } @interface N { E /*@v*/v(); }
        class C { @N(/*=v*/v = E.A) void m(R r) { switch (r./*=e*/e()) { case /*=a*/A: } var /*:E*/x = E.valueOf(\"\"); } }"]);
}

#[test]
fn doc_comments_link_to_members_and_parameters() {
    let text = "class A { /** {@link #f} {@link #m(Object)} {@link A#m(int[])} {@link #A()} {@link #gone}
        * @param <T> t
        * @param x x */ static <T> void m(T x) {} void m(int... xs) {} private int f; }";
    with_program(&[text], |program| {
        let names =
            |kind| nodes(program, kind).map(|it| program.referent(it).map(Declaration::name)).collect::<Vec<_>>();
        assert_eq!(names(Kind::MemberLink), [Some("f"), Some("m"), Some("m"), Some("<init>"), None]);
        assert_eq!([names(Kind::TypeParameterTag), names(Kind::ParameterTag)], [[Some("T")], [Some("x")]]);
        let linked: Vec<_> = nodes(program, Kind::MemberLink)
            .skip(1)
            .take(2)
            .map(|it| program.referent(it).unwrap().node().unwrap())
            .collect();
        assert_eq!(linked, nodes(program, Kind::Method).collect::<Vec<_>>());
    });
}

#[test]
fn a_simple_name_knows_its_implicit_this() {
    with_program(
        &["class A { void m() {} class B extends A { void n() { m(); } } class C { void n() { m(); } } }"],
        |program| {
            let through: Vec<_> =
                nodes(program, Kind::Call).map(|it| program.resolve(it).unwrap().unwrap().through).collect();
            assert_eq!(through, [Some(class(program, "A.B")), Some(class(program, "A"))]);
        },
    );
}

#[test]
fn implicit_super_calls_resolve() {
    let texts = [
        "package p; public class A { protected A() {} } ",
        "package q; class B extends p.A { B(int i) {} } class C extends B {}",
    ];
    with_program(&texts, |program| {
        let call = |node| program.implicit_call(node).unwrap().map(|invocation| invocation.method);
        assert_eq!(call(nodes(program, Kind::Constructor).nth(1).unwrap()), Ok(method(program, "p.A.<init>")));
        assert_eq!(call(class(program, "q.C").node().unwrap()), Err(Unresolved::NotApplicable));
    });
}

#[test]
fn each_place_needs_its_own_visibility() {
    let texts = [
        "package p; class A { void m() { a(); } } class B { { b(); } }",
        "package q; class C extends p.A { { c(); } } class D { { d(); } }",
    ];
    with_program(&texts, |program| {
        let target = Declaration::Method(method(program, "p.A.m"));
        let needed: Vec<_> = nodes(program, Kind::Call).map(|at| program.visibility_needed(target, at, None)).collect();
        assert_eq!(needed, [Visibility::Private, Visibility::Package, Visibility::Protected, Visibility::Public]);
    });
}
