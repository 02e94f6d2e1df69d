use super::signature::{BaseType, ClassSignature, MethodSignature, TypeArgument, TypeSignature};
use super::*;

const SAMPLE: &[u8] = include_bytes!("samples/Sample.class");
const PAIR: &[u8] = include_bytes!("samples/Pair.class");
const MARK: &[u8] = include_bytes!("samples/Mark.class");
const MODULE: &[u8] = include_bytes!("samples/module-info.class");

#[test]
fn reads_constants_members_and_permitted_subclasses() {
    let class = ClassFile::parse(SAMPLE).unwrap();
    assert_eq!(&*class.name, "p/Sample");
    assert!(class.flags.has(Flags::INTERFACE) && class.own_entry().is_none());
    let constants: Vec<_> = class.fields.iter().filter_map(|field| field.constant.clone()).collect();
    assert_eq!(
        constants,
        [ConstantValue::Long(1 << 40), ConstantValue::Int(97), ConstantValue::String("\0é😀".into())]
    );
    assert_eq!(class.permitted_subclasses, ["p/Sample$Pair".into()]);
    assert_eq!(class.member_classes().count(), 2);
}

#[test]
fn reads_generic_signatures() {
    let class = ClassFile::parse(SAMPLE).unwrap();
    let signature = ClassSignature::parse(class.signature.as_ref().unwrap()).unwrap();
    assert_eq!(signature.type_parameters[0].bounds, [TypeSignature::parse("Ljava/lang/Comparable<TT;>;").unwrap()]);

    let method = &class.methods[0];
    assert!(method.flags.has(Flags::VARARGS));
    assert_eq!(method.exceptions, ["java/lang/Exception".into(), "java/io/IOException".into()]);
    let signature = MethodSignature::parse(method.signature.as_ref().unwrap()).unwrap();
    let TypeSignature::Class(list) = &signature.parameters[0] else { panic!("not a class") };
    assert_eq!(list.segments[0].arguments, [TypeArgument::Super(TypeSignature::Variable("T"))]);
    assert_eq!(signature.parameters[1], TypeSignature::Array(Box::new(TypeSignature::Base(BaseType::Int))));
    assert_eq!(signature.throws[0], TypeSignature::Variable("E"));
    assert_eq!(MethodSignature::parse(&method.descriptor).unwrap().parameters.len(), 2);
}

#[test]
fn an_inner_class_of_a_generic_class_has_two_segments() {
    let Ok(TypeSignature::Class(inner)) = TypeSignature::parse("Lp/Outer<TT;>.Inner<*>;") else { panic!("no class") };
    assert_eq!((inner.segments.len(), inner.binary_name().as_str()), (2, "p/Outer$Inner"));
}

#[test]
fn reads_records_annotations_and_modules() {
    let pair = ClassFile::parse(PAIR).unwrap();
    assert!(pair.own_entry().unwrap().flags.has(Flags::STATIC));
    assert_eq!(pair.methods.iter().filter(|method| method.flags.has(Flags::BRIDGE)).count(), 1);
    assert_eq!(pair.record_components.unwrap()[1].signature.as_deref(), Some("Ljava/util/List<*>;"));

    let mark = ClassFile::parse(MARK).unwrap();
    assert_eq!(mark.methods.iter().map(|method| method.has_default).collect::<Vec<_>>(), [true, false]);

    let module = ClassFile::parse(MODULE).unwrap().module.unwrap();
    assert_eq!(&*module.name, "m.sample");
    assert_eq!(module.requires[1], Requires { module: "java.sql".into(), is_transitive: true });
    assert_eq!(module.exports, [Exports { package: "p".into(), to: vec!["java.logging".into()] }]);
}

#[test]
fn damaged_input_is_an_error_and_never_a_panic() {
    for bytes in [SAMPLE, PAIR, MARK, MODULE] {
        for position in 0..bytes.len() {
            assert!(ClassFile::parse(&bytes[..position]).is_err());
            let mut damaged = bytes.to_vec();
            damaged[position] ^= 0xff;
            let result = ClassFile::parse(&damaged);
            assert!(position >= 4 || result.is_err());
        }
    }
    for text in ["", "L;", "Lp/A", "Lp/A<>", "TT", "II", "é", &format!("{}I", "[".repeat(60_000))] {
        assert!(TypeSignature::parse(text).is_err());
    }
}
