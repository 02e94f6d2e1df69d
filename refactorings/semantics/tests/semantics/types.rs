use jrefactor_java::{Field, Kind};
use jrefactor_semantics::{Answer, Arena, Constant, Program};

use crate::markers::check;
use crate::sources::{InMemory, nodes, with_program};

const LIBRARY: &str = "interface F<A, R> { R apply(A a); } interface ToInt<A> { int apply(A a); }
    class Box<T> { Box(T t) {} T get() { return null; } static <T> Box<T> of(T t) { return null; }
        static <T> Box<T> empty() { return null; } static <T> T pick(T a, T b) { return a; }
        <R> Box<R> map(F<? super T, ? extends R> f) { return null; } }
    class Animal {} interface Pet {} class Cat extends Animal implements Pet {} class Dog extends Animal implements Pet {}";

#[test]
fn overloads_are_tried_in_three_phases() {
    check(&["class A { void /*@wide*/m(long l) {} void /*@box*/m(Integer i) {} void /*@object*/m(Object o) {} void /*@many*/m(int... is) {}
        <T extends Exception> T fail() { return null; } void n(String s) {} void /*@any*/n(Object o) {}
        void t(Integer i) { /*=wide*/m(1); /*=box*/m(i); /*=object*/m(1.0); /*=many*/m(); /*=many*/m(1, 2); /*=any*/n(fail()); } }"]);
}

#[test]
fn functions_choose_by_shape_and_result() {
    check(&[LIBRARY, "interface Run { void run(); } interface Get { Object get(); }
        class A { void /*@run*/m(Run r) {} void /*@get*/m(Get g) {} void /*@int*/n(ToInt<Cat> f) {} void /*@f*/n(F<Cat, Integer> f) {}
        void t(Integer i) { /*=run*/m(() -> {}); /*=get*/m(() -> i); /*=get*/m(this::toString); /*=int*/n((Cat c) -> 1);
            /*=f*/n((Cat c) -> i); /*!Ambiguous*/n(c -> 1); } }"]);
}

#[test]
fn type_arguments_are_inferred_through_nesting() {
    check(&[
        LIBRARY,
        "class A { void t(Box<? extends Animal> some, Box raw) {
        var /*:Box<Box<Integer>>*/a = Box.of(new Box<>(1));
        var /*:Animal & Pet*/b = Box.pick(new Cat(), new Dog());
        Box<Box<Pet>> c = Box.of(Box./*:Box<Pet>*/empty());
        var /*:Box<Cat>*/d = Box.of(1).map(/*:Integer*/x -> Box.of(new Cat())).map(Box::get);
        var /*:Box<Box<String>>*/e = Box.of(\"\").map(x -> { var /*:String*/y = x; return y; }).map(Box::new);
        var /*:Box<? extends Animal>*/f = some.map(x -> x);
        var /*:Object*/g = raw.get();
        F<Cat, F<Dog, Object>> h = cat -> /*:Dog*/dog -> cat;
    } }",
    ]);
}

#[test]
fn conditionals_and_switches_promote() {
    check(&["class A { void t(boolean b, int i, short s, Character c) {
        var /*:char*/u = b ? 'a' : 0; var /*:int*/v = b ? 'a' : i; var /*:int*/w = b ? s : c; var /*:Integer*/x = b ? 1 : null;
        var /*:long*/y = switch (i) { case 1 -> c; default -> { yield 1L; } }; var /*:String*/z = 1 + 2 + \"\"; } }"]);
}

#[test]
fn record_patterns_infer_their_type_arguments() {
    check(&["interface I<T> {} record R<T>(T t) implements I<T> {}
        class A { boolean t(I<String> i) { return i instanceof R(var /*:String*/t); } }"]);
}

#[test]
fn a_value_that_does_not_fit_its_target_is_seen() {
    let text = "class A { byte a = 127, b = 128; Box<Cat> c = Box.of(new Cat()), d = Box.of(new Dog()); F<Cat, Cat> e = x -> x, f = () -> null; }";
    with_program(&[text, LIBRARY], |program| {
        let fits: Vec<_> = nodes(program, Kind::Declarator)
            .map(|it| program.fits_target(it.get(Field::Initializer).unwrap()))
            .collect();
        assert_eq!(fits, [Answer::Yes, Answer::No].repeat(3));
    });
}

#[test]
fn casts_need_a_possible_common_subtype() {
    let text = "class A { Object[] all(Animal a, Box<Cat> b, Object o, Gone g) { return new Object[] {
        (Pet) a, (Box<? extends Pet>) b, (int) o, (String) a, (Box<Dog>) b, (boolean) 1, (Cat) g }; } }";
    with_program(&[text, LIBRARY], |program| {
        let answers: Vec<_> = nodes(program, Kind::Cast)
            .map(|cast| {
                let [from, to] = [Field::Operand, Field::Type].map(|it| program.type_of(cast.get(it).unwrap()));
                program.is_castable(from, to)
            })
            .collect();
        assert_eq!(answers, [[Answer::Yes; 3].as_slice(), &[Answer::No; 3], &[Answer::Unknown]].concat());
    });
}

#[test]
fn constants_fold_as_in_java() {
    let text = r#"interface A { int a = 0x7fff_ffff + 1, b = -7 >>> 28, c = 1 / 0; char d = 'a' + 1; long e = 1 << 33L;
        String f = "" + d + 1.0f + 1e7 + 0.001 + (byte) 200 + true + "\101\u0042\\u"; boolean g = "a" + "b" == "ab"; Object h = 1; }"#;
    with_program(&[text], |program| {
        let values: Vec<_> = nodes(program, Kind::Declarator).map(|it| program.constant(it)).collect();
        let number = |value| Some(Constant::Integer(value));
        let text = Some(Constant::String("b1.01.0E70.001-56trueAB\\u".encode_utf16().collect()));
        assert_eq!(
            values,
            [
                number(i32::MIN.into()),
                number(15),
                None,
                number(98),
                number(2),
                text,
                Some(Constant::Boolean(true)),
                None
            ]
        );
    });
}

#[test]
fn keys_mean_the_same_in_another_program() {
    let text = "enum E { X } class Self<T extends Self<T>> { T get() { return null; } }
        class A { void t(Self<?> s, Box<? super Cat[]> b) { s.get(); b.get(); E.values(); s.getClass(); Box.pick(new Cat(), new Dog()); } }";
    let (sources, arenas) = (InMemory::new(&[text, LIBRARY]), [Arena::default(), Arena::default()]);
    let (one, other) = (Program::new(&sources, &arenas[0]), Program::new(&sources, &arenas[1]));
    assert_eq!(nodes(&one, Kind::Call).count(), 5);
    for call in nodes(&one, Kind::Call) {
        assert_eq!(other.declaration(&one.referent(call).unwrap().key()), other.referent(call));
        let key = one.type_key(one.type_of(call));
        assert_eq!(other.type_key(other.type_of(call)), key);
        assert_eq!(other.type_key(other.type_by_key(&key)), key);
    }
}
